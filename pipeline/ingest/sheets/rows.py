"""From an entry's cells to a row's values."""

import statistics
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from pipeline.ingest.numbers import decimal_votes
from pipeline.ingest.sheets.dates import settle_day_first
from pipeline.ingest.sheets.entries import Entry
from pipeline.ingest.sheets.headings import Heading
from pipeline.ingest.sheets.swapped_dates import mend_swapped, swap_signs
from pipeline.ingest.sheets.values import Habits, read_value
from pipeline.notes import Note, Refusal
from schemas.declare import Row
from schemas.sheets import SPECIMENS, Sheet

# Forms take a kilogram for 10 N, which is 2 % off, and round.
_SAME_VALUE = 0.03
# Measurements of one size differ by a per cent or two; a brick's by some more.
_SAME_SIZE = 0.15
# A fault in one of these leaves empty only what depends on it.
NEVER_REJECTING = ("age_days", "span_mm", "yield_load_kn")


@dataclass
class SheetRow:
    """`values` has every declared column. A cell at fault is None, and its note is an error.

    `serial` is its number in the form, and `headings` are those that its values stood under. `group_lost_row`: a row of
    its group was dropped for want of an id of its own.
    """

    line: int
    values: Row
    notes: list[Note] = field(default_factory=list)
    tab: str = ""
    serial: str | None = None
    headings: dict[str, Heading] = field(default_factory=dict)
    group_lost_row: bool = False

    @property
    def is_rejected(self) -> bool:
        return any(note.severity == "error" for note in self.notes)


class RowReader:
    """Reads entries by the habits that all of a file's entries show."""

    def __init__(self, entries: list[Entry], sheet: Sheet, separator: str | None) -> None:
        cells: dict[str, set[Any]] = defaultdict(set)
        for entry in entries:
            for heading, cell in entry.cells:
                cells[heading.column.type].add(cell)
        numbers = [cell for cell in cells["float"] if isinstance(cell, str)]
        votes = decimal_votes(numbers)
        decimal = next(iter(votes)) if len(votes) == 1 else None
        if not votes and separator == "," and not any("," in cell for cell in numbers):
            decimal = "."
        self.sheet, self.habits = sheet, Habits(decimal, settle_day_first(cells["date"]))
        self._empty: Row = {column.name: None for column in sheet.columns}
        self._swap_signs = swap_signs(cells["date"])
        self._memo: dict[tuple[str, str, float | None, Any, type], tuple[Any, list[Note]]] = {}

    def read(self, entry: Entry, tab: str) -> SheetRow:
        row = SheetRow(entry.line, self._empty.copy(), list(entry.notes), tab)
        found: dict[str, list[tuple[Heading, Any]]] = defaultdict(list)
        for heading, cell in entry.cells:
            key = (heading.name, heading.written, heading.factor, cell, type(cell))
            value, notes = self._memo.get(key) or self._memo.setdefault(key, self._cell(heading, cell))
            if notes:
                row.notes += [note for note in notes if note not in row.notes]
            row.headings.setdefault(heading.name, heading)
            if value is not None:
                found[heading.name].append((heading, value))
        row.serial = found.pop("serial", [(None, None)])[0][1]
        for name, readings in found.items():
            row.headings[name] = readings[0][0]
            row.values[name] = readings[0][1] if len(readings) == 1 else _one_of(readings, row.notes)
        if self.sheet is SPECIMENS:
            _complete_specimen(row, entry.replicate)
            row.notes += mend_swapped(row.values, entry.cells, *self._swap_signs)
        return row

    def _cell(self, heading: Heading, cell: Any) -> tuple[Any, list[Note]]:
        notes: list[Note] = []
        try:
            value = read_value(cell, heading, self.habits, notes)
        except Refusal as refusal:
            value, notes = None, [refusal.note]
        if heading.name in ("reported_strength_mpa", "serial"):
            return value, []
        return value, [note.but(severity="warning") for note in notes] if heading.name in NEVER_REJECTING else notes


def _one_of(readings: list[tuple[Heading, Any]], notes: list[Note]) -> Any:
    """Groups are joined, repeated measurements averaged, and one value in two units must agree."""
    (heading, first), values = readings[0], [value for _, value in readings]
    if heading.column.type != "float":
        return " ".join(values) if heading.name == "group" else first
    for other, value in readings[1:]:
        if abs(value - first) > (_SAME_SIZE if heading.number else _SAME_VALUE) * abs(first):
            notes.append(Note("error", "conflict.two_columns", first=heading.written, second=other.written))
            return None
    return statistics.fmean(values) if heading.number else first


def _complete_specimen(row: SheetRow, replicate: int | None) -> None:
    values = row.values
    if replicate:
        name = values["specimen_id"] or values["group"] or row.serial
        values["group"] = values["group"] or name
        values["specimen_id"] = name and f"{name}-{replicate}"
    # A cylinder's Panjang is its height.
    is_lying = values["diameter_mm"] and values["length_mm"] and not (values["width_mm"] or values["height_mm"])
    if is_lying and values["material"] != "steel" and row.headings["length_mm"].written != "length_mm":
        values["height_mm"], values["length_mm"] = values["length_mm"], None
        row.headings["height_mm"] = row.headings.pop("length_mm")
