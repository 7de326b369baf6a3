"""A block: consecutive rows of samples of one shape, gathered column by column."""

import re
from array import array
from collections import defaultdict

import numpy as np
import pyarrow as pa

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger import bulk
from pipeline.ingest.logger.cells import (
    CLOCK,
    FOOTER_WORDS,
    MISSING,
    NUMBER,
    SPACES,
    SUMMARY_LABEL,
    TEXT,
    TOTAL_LABEL,
    is_footer_label,
)
from pipeline.ingest.logger.column import GrowingColumn
from pipeline.ingest.logger.dialect import Dialect
from pipeline.ingest.numbers import parse_number
from pipeline.ingest.signals import Array
from pipeline.ingest.units import Unit
from pipeline.notes import Note

_MAX_MARKS = 30
# A block of so many rows most likely runs to the file's end. Its later lines may be shorter, so it gets room to spare.
_LONG_ROWS, _SPARE_ROOM = 100_000, 1.25
# A column of text that changes more often holds remarks or states, and no specimens' names.
_MOST_NAMES = 500
# A footer has no more rows than this. More rows marked "max" are a logger's peaks and valleys.
MOST_FOOTER_ROWS = 12


class Block:
    """`above` holds the lines before it, among which its header is. `gaps` are the rows that follow an empty line."""

    def __init__(self, shapes: list[str], dialect: Dialect, first_line: int, above: list[str]) -> None:
        self.dialect, self.first_line, self.above = dialect, first_line, above
        closed_up = {kinds.replace(MISSING, "") for kinds in shapes}
        if dialect.separator == "\t" and len(closed_up) == 1 and len({len(k.rstrip(MISSING)) for k in shapes}) > 1:
            # As many tabs as line the values up, unless each row has its every cell.
            shapes = list(closed_up) if len(set(map(len, shapes))) > 1 else shapes
        widths = [len(kinds) for kinds in shapes]
        self.width = max(widths, key=widths.count)
        columns = ["".join(kinds[index : index + 1] for kinds in shapes) for index in range(max(widths))]
        self.numeric = {index for index, kinds in enumerate(columns) if NUMBER in kinds}
        self.clocks = {index for index, kinds in enumerate(columns) if CLOCK in kinds} - self.numeric
        self.texts = {index for index, kinds in enumerate(columns) if TEXT in kinds} - self.numeric - self.clocks
        self.lead = min(self.numeric | self.clocks)
        self.rows = self.last_line = 0
        self.gaps: list[int] = []
        self.notes: list[Note] = []
        self.misfits: list[int] = []
        self.short_rows = self.marked_rows = 0
        self.footer: list[int] = []
        self.units: dict[int, dict[int, Unit]] = defaultdict(dict)
        self.remarks: dict[int, str] = {}
        # For each column of text, the rows at which it changes and what it changes to.
        self.names: dict[int, list[tuple[int, str]]] = {index: [] for index in self.texts}
        self.unreadable_lines: dict[int, array[int]] = defaultdict(lambda: array("q"))
        self.first_unreadable: dict[int, str] = {}
        self._run_rows, self._run_lines = array("q", [0]), array("q", [first_line])
        self._marks: set[str] = set()
        self._pending: list[list[str]] = []
        self._values: dict[int, GrowingColumn] = {}
        self._stamps: dict[int, list[pa.Array]] = defaultdict(list)

    @property
    def may_have_footer(self) -> bool:
        return self.rows >= 3 and self.marked_rows < min(MOST_FOOTER_ROWS, self.rows / 3)

    def under_columns(self, cells: list[str], kinds: str | None = None) -> list[str]:
        """A line that has a cell for each column but another count of tabs, with each cell in its column."""
        if self.dialect.separator != "\t":
            return cells
        columns, filled = sorted(self.numeric | self.clocks | self.texts), [i for i, cell in enumerate(cells) if cell]
        if len(filled) != len(columns) or filled[0] > columns[0]:
            return cells
        # In a line of the usual length, a last name over an empty column is a column of remarks.
        if len(cells) == self.width and (filled[0], filled[-1]) != (columns[0], columns[-1]):
            return cells
        if kinds and any((kinds[i] == NUMBER) != (to in self.numeric) for i, to in zip(filled, columns, strict=True)):
            return cells
        placed = dict(zip(columns, filled, strict=True))
        return [cells[placed[index]] if index in placed else "" for index in range(max(self.width, columns[-1] + 1))]

    def spans(self, cells: list[str]) -> bool:
        """Whether each of the row's numbers lies within its column's range so far, as a summary's do."""
        self._flush()
        for index in self.numeric & set(range(len(cells))):
            value = parse_number(cells[index], self.dialect.decimal, self.dialect.thousands)
            values = self._values[index].values if index in self._values else np.zeros(1)
            is_row_number = len(self.numeric) > 2 and index == self.lead and value == self.rows + 1
            if value is not None and not is_row_number and abs(value) > np.fmax.reduce(np.abs(values)):
                return False
        return True

    def accepts(self, cells: list[str], kinds: str) -> bool:
        """Whether the row is a sample, and not a footer or the start of something else."""
        if any(re.match(SUMMARY_LABEL, cell) for cell in cells[: self.lead]):
            return False
        if TEXT in kinds and any(map(TOTAL_LABEL.fullmatch, cells)):
            return False
        if 0 in self.texts and kinds[0] == NUMBER and len(kinds) != self.width:
            return False
        mine = "".join(kinds[index : index + 1] for index in self.numeric)
        if kinds[self.lead : self.lead + 1] == TEXT:
            return False
        if NUMBER not in mine:
            return TEXT not in kinds and (NUMBER in kinds or len(kinds) == self.width)
        return mine.count(NUMBER) >= min(
            mine.count(TEXT), 2 if len(kinds) == self.width and self.rows >= 8 else len(mine)
        )

    def add_row(self, cells: list[str], kinds: str, line: int) -> None:
        separator = self.dialect.separator
        # Where the separator can also stand within a value, one cell more or less shifts all the others.
        overlong = NUMBER in kinds[self.width :] and separator in (",", SPACES) and kinds[self.width] != TEXT
        if (overlong and self.rows >= 8) or (separator == SPACES and len(cells) <= max(self.numeric)):
            self.misfits.append(line)
            return
        self.short_rows += len(cells) <= max(self.numeric)
        for index, (cell, kind) in enumerate(zip(cells, kinds, strict=True)):
            if kind == NUMBER and index not in self.clocks and index not in self.texts:
                self.numeric.add(index)
                if parse_number(cell, self.dialect.decimal, self.dialect.thousands) is None:
                    self.unreadable_lines[index].append(line)
                    self.first_unreadable.setdefault(index, cell)
            elif len(self._marks) < _MAX_MARKS and self._is_mark(index, cell, kind):
                self._marks.add(cell)
        self.marked_rows += TEXT in kinds and any(map(is_footer_label, cells))
        for index in list(self.names):
            self._name(index, self.rows, "".join(cells[index : index + 1]))
        self._pending.append(cells)
        self._next_row_is_on(line)
        self.rows += 1
        if len(self._pending) >= 10_000:
            self._flush()

    def _is_mark(self, index: int, cell: str, kind: str) -> bool:
        """Whether the compiled reader may take this text for a missing value from now on."""
        return kind == MISSING or (
            kind == TEXT and index in self.numeric and index > self.lead and not is_footer_label(cell)
        )

    def add_stretch(self, stretch: memoryview, line: int, bytes_after: int) -> int:
        """Add many lines at once and say how many, or none if any of them needs a closer look."""
        table = bulk.parse_stretch(stretch, self.dialect, self.width, self.texts | self.clocks, self._marks)
        if table is None or max(self.numeric | self.clocks) >= self.width:
            return 0
        if any(bulk.any_match(table.column(i), SUMMARY_LABEL) for i in self.texts | self.clocks if i <= self.lead):
            return 0
        last_rows = table.slice(max(0, table.num_rows - MOST_FOOTER_ROWS))
        labels = self.texts | self.clocks if self.marked_rows < MOST_FOOTER_ROWS else ()
        if any(bulk.any_match(last_rows.column(i), FOOTER_WORDS) for i in labels if i < self.width):
            return 0
        lead = table.column(self.lead)
        if self.clocks and 0 < lead.null_count <= MOST_FOOTER_ROWS and last_rows.column(self.lead).null_count:
            return 0  # A footer's label may stand in the clock's column, which is read as text.
        found = {i for i, column in enumerate(table.columns) if pa.types.is_floating(column.type)}
        filled = {i for i in found if table.column(i).null_count < table.num_rows}
        values = {index: table.column(index) for index in self.numeric | filled}
        gappy = all(table.column(index).null_count for index in self.numeric)
        if gappy and np.isnan([column.to_numpy() for column in values.values()]).all(axis=0).any():
            return 0
        self._flush()
        self.numeric |= filled
        rows = self.rows + table.num_rows
        to_come = int(_SPARE_ROOM * table.num_rows * bytes_after / len(stretch)) if rows >= _LONG_ROWS else 0
        parts = {i: [chunk.to_numpy(zero_copy_only=False) for chunk in c.chunks] for i, c in values.items()}
        self._append(parts, self.rows, rows + to_come)
        for index in self.clocks:
            self._stamps[index].extend(table.column(index).chunks)
        for index in [index for index in self.names if index < self.width]:
            for row, text in bulk.changes(table.column(index), 2 * _MOST_NAMES + 2):
                self._name(index, self.rows + row, text.decode(self.dialect.codec, "replace").strip())
        self._next_row_is_on(line)
        self.rows += table.num_rows
        return int(table.num_rows)

    def _name(self, index: int, row: int, text: str) -> None:
        """An empty cell goes on with the name above it."""
        names = self.names.get(index)
        if names is not None and text and (not names or names[-1][1] != text):
            names.append((row, text))
            if len(names) > _MOST_NAMES:
                del self.names[index]

    def _next_row_is_on(self, line: int) -> None:
        if line - self._run_lines[-1] != self.rows - self._run_rows[-1]:
            self._run_rows.append(self.rows)
            self._run_lines.append(line)

    def lines(self) -> Lines:
        return Lines.of_runs(self._run_rows, self._run_lines)

    def take_numbers(self) -> dict[int, Array]:
        """Each numeric column, with NaN for all that is no finite number. The block gives up its memory."""
        self._flush()
        if self.rows >= _LONG_ROWS:
            pa.default_memory_pool().release_unused()
        return {index: self._values.pop(index).finished() for index in sorted(self._values)}

    def stamps(self) -> dict[int, pa.ChunkedArray]:
        self._flush()
        return {index: pa.chunked_array(self._stamps[index], pa.binary()) for index in sorted(self.clocks)}

    def _flush(self) -> None:
        rows, self._pending = self._pending, []
        if not rows:
            return
        cells = {i: [row[i] if i < len(row) else "" for row in rows] for i in self.numeric | self.clocks}
        decimal, thousands = self.dialect.decimal, self.dialect.thousands
        values = {i: [np.array([parse_number(c, decimal, thousands) for c in cells[i]], float)] for i in self.numeric}
        self._append(values, self.rows - len(rows))
        for index in self.clocks:
            self._stamps[index].append(pa.array([cell.encode() for cell in cells[index]], pa.binary()))

    def _append(self, values: dict[int, list[Array]], earlier_rows: int, expected_rows: int = 0) -> None:
        for index, parts in values.items():
            if index not in self._values:
                self._values[index] = GrowingColumn(earlier_rows)
            self._values[index].extend(parts, expected_rows)
