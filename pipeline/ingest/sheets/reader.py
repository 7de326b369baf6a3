"""From a sheet's bytes to validated rows, with all of its faults at once."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.ingest.logger.cells import TOTAL_LABEL
from pipeline.ingest.numbers import decimal_votes
from pipeline.ingest.sheets import checks
from pipeline.ingest.sheets.dates import settle_day_first
from pipeline.ingest.sheets.grid import Grid, read_grid
from pipeline.ingest.sheets.headings import Heading, read_heading, suggest
from pipeline.ingest.sheets.values import Habits, read_value
from pipeline.notes import Note, Refusal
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
    rows = [_row(line, cells, sheet, headings, habits, memo) for line, cells in grid.rows]
    for row, (_, cells) in zip(rows, grid.rows, strict=True):
        if grid.separator and any(cells[len(grid.headings) :]):
            message = f'The row has more cells than there are headings. Is there a "{grid.separator}" within a value?'
            row.notes.append(Note("error", "extra_cells", message))
    # A signature or a mean under the table is no test.
    required = [column.name for column in sheet.columns if column.required]
    remarks = {row.line for row, (_, cells) in zip(rows, grid.rows, strict=True) if _is_remark(row, cells, required)}
    notes += [
        Note("warning", "row_skipped", f"The row has no {required[1]}, and was taken for a remark.", n)
        for n in sorted(remarks)
    ]
    rows = [row for row in rows if row.line not in remarks]
    _validate(rows, sheet, headings)
    return SheetContent(_distinct(rows, sheet, notes), notes)


def _headings(grid: Grid, sheet: Sheet) -> tuple[dict[int, Heading], list[Note]]:
    headings: dict[int, Heading] = {}
    line = grid.heading_line
    notes = [
        Note(
            "error",
            "tab_not_read",
            f"The tab {tab} also holds {sheet.name}, and was not read. Move its rows to the first.",
        )
        for tab in grid.other_tabs
    ]
    for index, text in enumerate(grid.headings):
        used = any(cells[index : index + 1] not in ([], [""]) for _, cells in grid.rows)
        heading = read_heading(text, sheet, "".join(grid.units[index : index + 1]))
        if heading and (used or heading.column.required):
            if heading.column.name == "notes" and any(h.column is heading.column for h in headings.values()):
                continue
            if twin := next((h for h in headings.values() if h.column is heading.column), None):
                message = (
                    f"The columns {twin.written} and {text} both mean {heading.column.name}. Rename or remove one."
                )
                raise Refusal("duplicate_column", message, line)
            headings[index] = heading
        elif used and text and (meant := suggest(text, sheet)):
            notes.append(
                Note("error", "misspelt_column", f"The column {text} was not read. Did you mean {meant.name}?", line)
            )
        elif used and text.lower().strip(".") not in ("no", "nomor", "#"):
            notes.append(
                Note("info", "unknown_column", f"The column {text or index + 1} is not one that is read.", line)
            )
    present = [heading.column for heading in headings.values()]
    if missing := [column.name for column in sheet.columns if column.required and column not in present]:
        hints = " ".join(note.message for note in notes if note.code == "misspelt_column")
        raise Refusal("missing_column", f"The sheet has no column {' or '.join(missing)}. {hints or 'Add it.'}", line)
    return headings, notes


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
    doubts: list[str] = []
    try:
        value = read_value(cell, heading, habits, doubts)
    except Refusal as refusal:
        return None, [replace(refusal.note, message=f"{heading.written} {refusal}")]
    return value, [Note("warning", "ambiguous_date", f"{heading.written} {doubt}.") for doubt in doubts]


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
        if not any(note.message.startswith(f"{heading.written} is") for note in row.notes):
            row.notes.append(_explain(fault, heading))
        row.values[fault.column] = None
    across = checks.specimen_faults if sheet is SPECIMENS else checks.frame_faults
    for index, note in across([row.values for row in rows]):
        # In the sheet's own words.
        message = re.sub(
            r"\b[a-z]+(_[a-z0-9]+)+\b",
            lambda name: by_name[name[0]].written if name[0] in by_name else name[0],
            note.message,
        )
        rows[index].notes.append(replace(note, message=message))


def _explain(fault: Fault, heading: Heading) -> Note:
    column = heading.column
    if fault.check == "not_nullable":
        return Note("error", "missing_value", f"{heading.written} is empty. Every row needs it.")
    factor = heading.factor or 1.0
    low, high = ((bound or 0) / factor for bound in (column.minimum, column.maximum))
    message = (
        f"{heading.written} is {float(fault.value) / factor:g}, outside the plausible {low:g} to {high:g}. "
        "Check the value, and the unit in the heading."
    )
    return Note("error", "out_of_range", message)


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
            lines = ", ".join(str(row.line) for row in same)
            for row in same:
                row.notes.append(
                    Note(
                        "error",
                        "duplicate_id",
                        f"{sheet.id} {row.values[sheet.id]} is on lines {lines}. Give each its own.",
                    )
                )
            dropped += same[1:]
    notes += [replace(note, line=row.line) for row in dropped for note in row.notes]
    return [same[0] for same in by_id.values()]
