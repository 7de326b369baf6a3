"""How a sheet was understood, as `strutlab inspect` shows it."""

from dataclasses import asdict, replace

from pipeline.ingest.sheets.reader import SheetContent
from pipeline.wording import Wording
from schemas.declare import Row
from schemas.sheets import Sheet


def describe_sheet(content: SheetContent, sheet: Sheet, wording: Wording | None = None) -> Row:
    w = wording or Wording("en")
    notes = [*content.notes, *(note.at(row.line) for row in content.rows for note in row.notes)]
    return {
        "sheet": sheet.name,
        "parts": [asdict(replace(item, why=None)) | {"why": item.why and w(item.why)} for item in content.account],
        "rows": [
            {"tab": row.tab, "line": row.line}
            | {name: value for name, value in row.values.items() if value is not None}
            for row in content.rows
        ],
        "problems": [{"severity": n.severity, "code": n.code, "line": n.line, "message": w(n.text)} for n in notes],
    }
