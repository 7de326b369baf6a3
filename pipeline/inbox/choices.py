"""Choices about one row's record, kept in campaign.toml under [frames."ID"] or [specimens."ID"].

They stand in for cells that the sheet leaves empty, so that choosing a channel or a zero never rewrites a workbook.
"""

from typing import Any

from pipeline.notes import Refusal
from schemas.declare import Row
from schemas.sheets import FRAMES, SHEETS, SPECIMENS

CHOOSABLE = {
    FRAMES.name: (
        *("record", "load_channel", "displacement_channel", "base_slip_channel"),
        *("first_line", "last_line", "load_zero_kn", "displacement_zero_mm"),
    ),
    SPECIMENS.name: ("record", "load_channel", "deformation_channels"),
}
COLUMNS = {sheet.name: {c.name: c for c in sheet.columns if c.name in CHOOSABLE[sheet.name]} for sheet in SHEETS}
Choices = dict[str, dict[str, Row]]
"""By sheet, and by the row's id."""


def read_choices(content: Row) -> Choices:
    """Takes its sections out of campaign.toml's `content`."""
    choices: Choices = {}
    for sheet in CHOOSABLE:
        rows = content.pop(sheet, {})
        if not isinstance(rows, dict) or not all(isinstance(row, dict) for row in rows.values()):
            raise Refusal("bad_settings.choices", sheet=sheet)
        choices[sheet] = {
            name: {key: _checked(sheet, name, key, value) for key, value in row.items()} for name, row in rows.items()
        }
    return choices


def _checked(sheet: str, name: str, key: str, value: Any) -> Any:
    section = f'{sheet}."{name}"'
    if not (column := COLUMNS[sheet].get(key)):
        raise Refusal("bad_settings.not_choosable", section=section, key=key, keys=CHOOSABLE[sheet])
    if column.type == "text":
        if not isinstance(value, str) or not value.strip():
            raise Refusal("bad_settings.choice_not_text", section=section, key=key)
        return value
    low, high = column.minimum or 0, column.maximum or 0
    if type(value) not in ((int,) if column.type == "int" else (int, float)) or not low <= value <= high:
        raise Refusal("bad_settings.choice_not_number", section=section, key=key, value=str(value), low=low, high=high)
    return value if column.type == "int" else float(value)
