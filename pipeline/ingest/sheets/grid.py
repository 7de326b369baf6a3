"""From a sheet's bytes to its heading row and the rows under it."""

import csv
import io
import re
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from pipeline.ingest import decoding, limits, workbook
from pipeline.ingest.sheets.headings import read_heading
from pipeline.ingest.units import bracketed_unit, parse_unit
from pipeline.notes import Refusal
from schemas.sheets import Sheet

_TITLE_ROWS = 40

Line = tuple[int, list[Any]]


@dataclass(frozen=True)
class Grid:
    """`separator` is None for a workbook. `other_tabs` look like this sheet too, and were not read."""

    heading_line: int
    headings: list[str]
    units: list[str]
    rows: list[Line]
    separator: str | None
    other_tabs: tuple[str, ...] = ()


def read_grid(data: bytes, sheet: Sheet) -> Grid:
    limits.check_size(len(data), limits.MAX_SHEET_BYTES)
    if not workbook.is_workbook(data):
        data, codec, _ = decoding.normalise(data)
        text = data.decode(codec, "replace")
        separator = max(",;\t|", key=lambda s: _find_headings(_csv_lines(text, s, _TITLE_ROWS), sheet)[0])
        return _grid(_csv_lines(text, separator), sheet, separator)
    tabs = {name: list(enumerate(rows, start=1)) for name, rows in workbook.read_tabs(data, fill_merged=True).items()}
    fitting = {name: _grid(lines, sheet, None) for name, lines in tabs.items() if _find_headings(lines, sheet)[0] >= 2}
    if not fitting:
        raise _no_headings(sheet)
    filled = [name for name, grid in fitting.items() if grid.rows] or list(fitting)
    name = max(filled, key=lambda name: _find_headings(tabs[name], sheet)[0])
    return replace(fitting[name], other_tabs=tuple(other for other in filled if other != name))


def _csv_lines(text: str, separator: str, most: int | None = None) -> list[Line]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    lines: list[Line] = []
    start = 1
    try:
        for cells in reader:
            if most is None and any(cell.count(separator) >= 2 and cell.count("\n") for cell in cells):
                _check_quotes(cells, separator, start)
            lines.append((start, cells))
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


def _find_headings(lines: list[Line], sheet: Sheet) -> tuple[int, int]:
    """How many declared columns the best row names, and which row it is."""
    best = (0, 0)
    for index, (line, cells) in enumerate(lines[:_TITLE_ROWS]):
        limits.check_columns(len(cells), line)
        count = _count_headings(cells, sheet)
        best = max(best, (count, index), key=lambda found: found[0])
        if 2 * count > len(cells) and count >= 3:
            break
    return best


def _grid(lines: list[Line], sheet: Sheet, separator: str | None) -> Grid:
    count, index = _find_headings(lines, sheet)
    if count < 2:
        raise _no_headings(sheet)
    rows = [(number, [cell.strip() if isinstance(cell, str) else cell for cell in cells]) for number, cells in lines]
    if index and _count_headings(rows[index - 1][1], sheet) >= 2 and "" in rows[index][1]:
        index -= 1
    line, top = rows[index]
    headings = [str(cell) for cell in top]
    rows = [row for row in rows[index + 1 :] if any(cell != "" for cell in row[1]) and row[1] != top]
    # A heading merged down two rows is filled into both.
    below = [
        ["" if cell in top[place : place + 1] else str(cell) for place, cell in enumerate(cells)]
        for _, cells in rows[:3]
    ]
    if below and _count_headings(below[0], sheet) >= 2:
        headings, rows = _with_subheadings(headings, below.pop(0), sheet), rows[1:]
    units: list[str] = []
    if (
        below
        and any(map(parse_unit, below[0]))
        and all(parse_unit(c) or re.fullmatch(r"-?|[(\[].*[)\]]", c) for c in below[0])
    ):
        units, rows = below.pop(0), rows[1:]
    if (
        below
        and len(top) >= 3
        and [cell.removesuffix(".0") for cell in below[0]] == [str(n + 1) for n in range(len(top))]
    ):
        rows = rows[1:]
    for number, cells in rows:
        if sum(cell in top for cell in cells[:4] if cell != "") >= 2 and _count_headings(cells, sheet) >= 3:
            raise Refusal("second_table").at(number)
    return Grid(line, headings, units, rows, separator)


def _no_headings(sheet: Sheet) -> Refusal:
    return Refusal("no_headings", required=[column.name for column in sheet.columns if column.required])


def _count_headings(cells: list[Any], sheet: Sheet) -> int:
    headings = [read_heading(cell, sheet) for cell in cells if isinstance(cell, str) and cell]
    return len({heading.column.name for heading in headings if heading})


def _with_subheadings(top: list[str], under: list[str], sheet: Sheet) -> list[str]:
    """Panjang, Lebar and Tinggi under one Dimensi (cm) each take its unit."""
    headings, parent = [], ""
    for above, below in zip_longest(top, under, fillvalue=""):
        parent = above or parent
        unit = bracketed_unit(parent)
        if read_heading(below, sheet):
            headings.append(f"{below} ({unit[1].symbol})" if unit and not bracketed_unit(below) else below)
        else:
            headings.append(f"{above} {below}".strip())
    return headings
