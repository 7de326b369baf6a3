"""The first stage: from a file's bytes to the cells of its tabs."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from pipeline.ingest import decoding, limits, workbook
from pipeline.notes import Refusal

# The separator is told from the headings, and no letterhead is longer.
_TITLE_ROWS = 40
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,\s]*([eE][-+]?\d+)?")


@dataclass
class Line:
    """A cell merged down stands in each of its rows, and is `carried` in all but the first.

    `spans` has the last place of each cell that is merged across.
    """

    number: int
    cells: list[Any]
    carried: set[int] = field(default_factory=set)
    spans: dict[int, int] = field(default_factory=dict)

    @cached_property
    def own(self) -> dict[int, Any]:
        """The cells that were typed on this line, by their place."""
        return {place: cell for place, cell in enumerate(self.cells) if cell != "" and place not in self.carried}

    @property
    def text(self) -> str:
        return " ".join(map(as_text, self.own.values()))

    def at(self, place: int) -> Any:
        return self.cells[place] if place < len(self.cells) else ""


@dataclass
class Tab:
    """A text file is one tab, with a separator and no name. `garbled` is a word that its code page seems to spoil."""

    name: str
    lines: list[Line]
    separator: str | None = None
    is_hidden: bool = False
    garbled: str | None = None


def as_text(cell: Any) -> str:
    return cell if isinstance(cell, str) else str(cell).removesuffix(".0")


@lru_cache(maxsize=4096, typed=True)
def is_number(cell: Any) -> bool:
    return _NUMBER.fullmatch(cell) is not None if isinstance(cell, str) else isinstance(cell, int | float)


def column_letter(place: int) -> str:
    return (column_letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def read_cells(data: bytes, count_headings: Callable[[Line], int]) -> list[Tab]:
    """Empty lines are left out. A text file's separator is the one that gives a line the most headings."""
    limits.check_size(len(data), limits.MAX_SHEET_BYTES)
    if workbook.is_workbook(data):
        return [_merged(tab) for tab in workbook.read_workbook(data)]
    data, codec, _ = decoding.normalise(data)
    text = data.decode(codec, "replace")
    present = [separator for separator in ",;\t|" if separator in text] or [","]
    separator = max(present, key=lambda s: max(map(count_headings, _csv_lines(text, s, _TITLE_ROWS)), default=0))
    return [Tab("", _csv_lines(text, separator), separator, garbled=decoding.garbled_word(text, codec))]


def _stripped(cells: list[Any]) -> list[Any]:
    return [cell.strip() if isinstance(cell, str) else cell for cell in cells]


def _merged(tab: workbook.WorkbookTab) -> Tab:
    lines = [Line(number, _stripped(cells)) for number, cells in enumerate(tab.rows, start=1)]
    for (top, left), (bottom, right) in tab.merged:
        for line in lines[top : bottom + 1]:
            line.spans[left] = right
        for line in lines[top + 1 : bottom + 1]:
            line.cells[left : left + 1] = lines[top].cells[left : left + 1]
            line.carried.add(left)
    return Tab(tab.name, [line for line in lines if line.own], is_hidden=tab.is_hidden)


def _csv_lines(text: str, separator: str, most: int | None = None) -> list[Line]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    lines: list[Line] = []
    start = 1
    try:
        for cells in reader:
            limits.check_columns(len(cells), start)
            if (
                most is None
                and reader.line_num > start
                and any(cell.count(separator) >= 2 and cell.count("\n") for cell in cells)
            ):
                _check_quotes(cells, separator, start)
            if (line := Line(start, _stripped(cells))).own:
                lines.append(line)
            start = reader.line_num + 1
            if len(lines) == most:
                break
    except csv.Error as error:
        if most is None:
            raise Refusal("bad_sheet.row", error=str(error)).at(start) from error
    return lines


def _check_quotes(cells: list[str], separator: str, line: int) -> None:
    """A quotation mark that is never closed takes the rows after it into one cell."""
    swallowed = [part for cell in cells for part in cell.splitlines()[1:]]
    if any(part.count(separator) >= max(2, len(cells) - 1) for part in swallowed):
        raise Refusal("bad_sheet.open_quote").at(line)
