"""A response spectrum as a table of periods and accelerations."""

from itertools import pairwise

from pipeline.ingest import decoding
from pipeline.ingest.logger.cells import split_cells
from pipeline.ingest.logger.dialect import detect_dialect
from pipeline.ingest.numbers import parse_number
from pipeline.notes import Refusal

_MOST_G = 5.0


def read_spectrum(data: bytes) -> list[list[float]]:
    """Two columns, the period in s and Sa in g, under any heading."""
    data, codec, _ = decoding.normalise(data)
    dialect, points = detect_dialect(data, codec, None), []
    for line, text in enumerate(data.decode(codec, "replace").splitlines(), start=1):
        cells = list(filter(None, split_cells(text, dialect.separator)))
        numbers = [
            value for cell in cells if (value := parse_number(cell, dialect.decimal, thousands=False)) is not None
        ]
        if len(numbers) == len(cells) == 2 and numbers[0] >= 0 and 0 <= numbers[1] <= _MOST_G:
            points.append(numbers)
        elif cells and (points or len(numbers) == len(cells)):
            raise Refusal("bad_spectrum.row", most_g=_MOST_G).at(line)
    if len(points) < 2 or any(later[0] <= earlier[0] for earlier, later in pairwise(points)):
        raise Refusal("bad_spectrum.rows")
    return points
