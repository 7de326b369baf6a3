"""The last stage: each value against its declaration, and the rows against each other."""

from pipeline.ingest.sheets import checks
from pipeline.ingest.sheets.headings import Heading, heading_for
from pipeline.ingest.sheets.rows import NEVER_REJECTING, SheetRow
from pipeline.notes import Note
from schemas.sheets import SPECIMENS, Sheet
from schemas.validation import Fault, find_faults, to_frame


def validate(rows: list[SheetRow], sheet: Sheet, headings: dict[str, Heading], indonesian: bool) -> None:
    """For the rows of one table, whose `headings` name the columns in what is said."""
    headings = {name: heading for row in rows for name, heading in row.headings.items()} | headings
    written = {
        c.name: headings[c.name].written if c.name in headings else heading_for(c, indonesian) for c in sheet.columns
    }
    columns = tuple(column for column in sheet.columns if column.required or column.name in headings)
    for fault in find_faults(columns, to_frame(columns, [row.values for row in rows])):
        row = rows[fault.index]
        heading = row.headings.get(fault.column)
        text = heading.written if heading else written[fault.column]
        row.values[fault.column] = None
        # Both are mostly formulas, which give nonsense until their row is filled in.
        is_formula = fault.column == "reported_strength_mpa" or (
            fault.column == "age_days" and not row.values["max_load_kn"]
        )
        if not is_formula and not any(note.text.values.get("heading") == text for note in row.notes):
            row.notes.append(_explain(fault, text, heading))
    across = checks.specimen_faults if sheet is SPECIMENS else checks.frame_faults
    for index, note in across([row.values for row in rows], written):
        rows[index].notes.append(note)


def _explain(fault: Fault, written: str, heading: Heading | None) -> Note:
    if fault.check == "not_nullable" or heading is None:
        return Note("error", "missing_value.cell", heading=written)
    column, factor = heading.column, heading.factor or 1.0
    low, high = ((bound or 0) / factor for bound in (column.minimum, column.maximum))
    note = Note("error", "out_of_range.cell", heading=written, value=float(fault.value) / factor, low=low, high=high)
    return note.but(severity="warning") if fault.column in NEVER_REJECTING else note
