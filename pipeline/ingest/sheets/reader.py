"""From a sheet's bytes to validated rows, with all of its faults at once."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from pipeline.ingest.logger.cells import TOTAL_LABEL
from pipeline.ingest.numbers import decimal_votes
from pipeline.ingest.sheets import checks
from pipeline.ingest.sheets.dates import settle_day_first
from pipeline.ingest.sheets.grid import Grid, read_grid
from pipeline.ingest.sheets.headings import Heading, read_heading, suggest
from pipeline.ingest.sheets.values import Habits, read_value
from pipeline.notes import Note, Refusal
from pipeline.wording import Message
from schemas.declare import Row
from schemas.sheets import SPECIMENS, Sheet
from schemas.validation import Fault, find_faults, to_frame


@dataclass
class SheetRow:
    """`values` has every declared column. A cell at fault is None, and its note is an error."""

    line: int
    values: Row
    notes: list[Note] = field(default_factory=list)

    @property
    def is_rejected(self) -> bool:
        return any(note.severity == "error" for note in self.notes)


@dataclass
class SheetContent:
    """The rows have distinct ids. Faults of the headings, and of rows without a usable id, are in `notes`."""

    rows: list[SheetRow]
    notes: list[Note]


def read_sheet(data: bytes, sheet: Sheet) -> SheetContent:
    """Raises Refusal where the sheet as a whole cannot be read."""
    grid = read_grid(data, sheet)
    headings, notes = _headings(grid, sheet)
    habits = _habits(grid, headings)
    memo: dict[tuple[int, Any], Any] = {}
    required = [column.name for column in sheet.columns if column.required]
    rows = []
    for line, cells in grid.rows:
        row = _row(line, cells, sheet, headings, habits, memo)
        if grid.separator and any(cells[len(grid.headings) :]):
            row.notes.append(Note("error", "extra_cells", separator=grid.separator))
        # A signature or a mean under the table is no test.
        if _is_remark(row, cells, required):
            notes.append(Note("warning", "row_skipped", column=required[1]).at(line))
        else:
            rows.append(row)
    _validate(rows, sheet, headings)
    return SheetContent(_distinct(rows, sheet, notes), notes)


def _headings(grid: Grid, sheet: Sheet) -> tuple[dict[int, Heading], list[Note]]:
    headings: dict[int, Heading] = {}
    line = grid.heading_line
    notes = [Note("error", "tab_not_read", tab=tab, sheet=sheet.name) for tab in grid.other_tabs]
    for index, text in enumerate(grid.headings):
        used = any(cells[index : index + 1] not in ([], [""]) for _, cells in grid.rows)
        heading = read_heading(text, sheet, "".join(grid.units[index : index + 1]))
        if heading and (used or heading.column.required):
            if heading.column.name == "notes" and any(h.column is heading.column for h in headings.values()):
                continue
            if twin := next((h for h in headings.values() if h.column is heading.column), None):
                raise Refusal("duplicate_column", first=twin.written, second=text, column=heading.column.name).at(line)
            headings[index] = heading
        elif used and text and (meant := suggest(text, sheet)):
            notes.append(Note("error", "misspelt_column", text=text, column=meant.name).at(line))
        elif used and text.lower().strip(".") not in ("no", "nomor", "#"):
            notes.append(Note("info", "unknown_column", text=text or index + 1).at(line))
    present = [heading.column for heading in headings.values()]
    if missing := [column.name for column in sheet.columns if column.required and column not in present]:
        raise _missing_columns(missing, [note.text for note in notes if note.code == "misspelt_column"]).at(line)
    return headings, notes


def _missing_columns(names: list[Any], hints: list[Message]) -> Refusal:
    columns = reduce(lambda a, b: Message("sheet.or", first=a, second=b), names)
    if not hints:
        return Refusal("missing_column.absent", columns=columns)
    all_hints = reduce(lambda a, b: Message("sheet.next_hint", first=a, second=b), hints)
    return Refusal("missing_column.misspelt", columns=columns, hints=all_hints)


def _habits(grid: Grid, headings: dict[int, Heading]) -> Habits:
    def cells(kind: str) -> set[Any]:
        columns = [index for index, heading in headings.items() if heading.column.type == kind]
        return {row[index] for _, row in grid.rows for index in columns if index < len(row)}

    numbers = [cell for cell in cells("float") if isinstance(cell, str)]
    votes = decimal_votes(numbers)
    decimal = next(iter(votes)) if len(votes) == 1 else None
    if not votes and grid.separator == "," and not any("," in cell for cell in numbers):
        decimal = "."
    return Habits(decimal, settle_day_first(cells("date")))


def _row(
    line: int, cells: list[Any], sheet: Sheet, headings: dict[int, Heading], habits: Habits, memo: dict[Any, Any]
) -> SheetRow:
    row = SheetRow(line, {column.name: None for column in sheet.columns})
    for index, heading in headings.items():
        cell = cells[index] if index < len(cells) else ""
        key = (index, cell, type(cell))
        if key not in memo:
            memo[key] = _cell(cell, heading, habits)
        row.values[heading.column.name], notes = memo[key]
        row.notes += notes
    return row


def _cell(cell: Any, heading: Heading, habits: Habits) -> tuple[Any, list[Note]]:
    doubts: list[Note] = []
    try:
        return read_value(cell, heading, habits, doubts), doubts
    except Refusal as refusal:
        return None, [refusal.note]


def _is_remark(row: SheetRow, cells: list[Any], required: list[str]) -> bool:
    if any(row.values[name] for name in required[1:]) or row.values["file"]:
        return False
    if any(TOTAL_LABEL.fullmatch(str(cell)) for cell in cells):
        return True
    return sum(cell != "" for cell in cells) <= 2 and not (row.values[required[0]] and row.notes)


def _validate(rows: list[SheetRow], sheet: Sheet, headings: dict[int, Heading]) -> None:
    by_name = {heading.column.name: heading for heading in headings.values()}
    columns = tuple(heading.column for heading in headings.values())
    for fault in find_faults(columns, to_frame(columns, [row.values for row in rows])):
        row, heading = rows[fault.index], by_name[fault.column]
        if not any(note.text.values.get("heading") == heading.written for note in row.notes):
            row.notes.append(_explain(fault, heading))
        row.values[fault.column] = None
    across = checks.specimen_faults if sheet is SPECIMENS else checks.frame_faults
    written = {c.name: by_name[c.name].written if c.name in by_name else c.name for c in sheet.columns}
    for index, note in across([row.values for row in rows], written):
        rows[index].notes.append(note)


def _explain(fault: Fault, heading: Heading) -> Note:
    column = heading.column
    if fault.check == "not_nullable":
        return Note("error", "missing_value.cell", heading=heading.written)
    factor = heading.factor or 1.0
    low, high = ((bound or 0) / factor for bound in (column.minimum, column.maximum))
    value = float(fault.value) / factor
    return Note("error", "out_of_range.cell", heading=heading.written, value=value, low=low, high=high)


def _distinct(rows: list[SheetRow], sheet: Sheet, notes: list[Note]) -> list[SheetRow]:
    """Neither of two rows with one id can be trusted, so the first is rejected and the others are only reported."""
    by_id: dict[str | None, list[SheetRow]] = defaultdict(list)
    for row in rows:
        name = row.values[sheet.id]
        # A frame's id names its exported files, and Windows does not tell IF from if.
        by_id[name.casefold() if name and sheet is not SPECIMENS else name].append(row)
    dropped = by_id.pop(None, [])
    for same in by_id.values():
        if len(same) > 1:
            lines = [row.line for row in same]
            for row in same:
                row.notes.append(
                    Note("error", "duplicate_id.rows", column=sheet.id, id=row.values[sheet.id], lines=lines)
                )
            dropped += same[1:]
    notes += [note.at(row.line) for row in dropped for note in row.notes]
    return [same[0] for same in by_id.values()]
