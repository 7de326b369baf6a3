"""The compiled reader, for stretches of a block in which every line is a plain row of samples."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeline.ingest.logger.cells import SPACES
from pipeline.ingest.logger.dialect import Dialect


def parse_stretch(
    stretch: memoryview, dialect: Dialect, width: int, text_columns: Collection[int], missing: Collection[str]
) -> pa.Table | None:
    """One row a line, or None where any line is something else and must be looked at more closely."""
    source = _single_spaced(bytes(stretch)) if dialect.separator == SPACES else stretch
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            _arrows_own(source),
            # With threads however short it is. Without them, Arrow starts and ends a new thread for each call.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=True),
            pyarrow.csv.ParseOptions(delimiter=dialect.separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types={name: pa.binary() if int(name) in text_columns else pa.float64() for name in names},
                null_values=["", *missing],
                decimal_point=dialect.decimal,
            ),
        )
    except pa.ArrowInvalid:
        return None
    # A stray quote in a text swallows line ends without an error. In a number it would have been one.
    return None if text_columns and table.num_rows != bytes(stretch).count(b"\n") else table


def _arrows_own(data: memoryview) -> pa.BufferReader:
    """A copy. Arrow's threads let go of their input late, and one that does so while Python ends would abort it."""
    copy = pa.allocate_buffer(len(data))
    memoryview(copy).cast("B")[:] = data
    return pa.BufferReader(copy)


def any_match(column: pa.ChunkedArray, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(column, pattern)).as_py())


def changes(column: pa.ChunkedArray, most: int) -> list[tuple[int, bytes]]:
    """The first row, and the first `most` rows that differ from the one before, each with its text."""
    differs = pc.not_equal(column.slice(1), column.slice(0, len(column) - 1)).to_numpy(zero_copy_only=False)
    rows = [0, *map(int, np.flatnonzero(differs)[:most] + 1)]
    return list(zip(rows, column.take(rows).to_pylist(), strict=True))


def _single_spaced(stretch: bytes) -> memoryview:
    """Without the padding that lines up columns."""
    codes = np.frombuffer(stretch.translate(bytes.maketrans(b"\t\r", b"  ")), np.uint8)
    space = codes == ord(" ")
    codes = codes[~(space & np.roll(space | (codes == ord("\n")), 1))]
    return codes[~((codes == ord(" ")) & np.roll(codes == ord("\n"), -1))].data
