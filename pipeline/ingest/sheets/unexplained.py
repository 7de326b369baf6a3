"""What is not read: a warning where it could change a result, and otherwise a remark."""

from collections import Counter, defaultdict
from typing import Any

from pipeline.ingest import vocabulary
from pipeline.ingest.numbers import readings
from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.account import Item
from pipeline.ingest.sheets.cells import Line, Tab, as_text, column_letter, is_number
from pipeline.ingest.sheets.columns import Columns
from pipeline.ingest.sheets.dates import date_readings
from pipeline.ingest.sheets.headings import (
    IGNORE,
    Named,
    heading_for,
    is_indonesian,
    name_and_unit,
    setting_for,
    suggest,
)
from pipeline.ingest.sheets.phrases import choice_of, mentions
from pipeline.ingest.sheets.sets import parts_into_sets
from pipeline.ingest.sheets.tables import Table, count_headings
from pipeline.notes import Note
from pipeline.wording import Message
from schemas.sheets import SPECIMENS, SheetColumn

# A calibration or correction is near one; a bare number further off is a count or a reading.
_FACTOR_RANGE = (0.7, 1.5)
# No header of a logger or letterhead of a form is longer.
_HEADER_LINES = 100


def explain_columns(
    table: Table, columns: Columns, rows: list[Line], cells: dict[int, list[Any]], given: set[str], named: Named
) -> tuple[list[Note], list[Item]]:
    """`given` are the columns that the rows have, from a heading or from a line above."""
    notes, items = [], []
    width = max(len(line.cells) for line in table.band)
    for place in sorted(cells):
        text = table.labels[place].text if place in table.labels else ""
        where = ("column", table.tab.name, table.line, column_letter(place), text)
        if heading := columns.read.get(place):
            items.append(Item(*where, heading.name, heading.unit.symbol if heading.unit else None))
            continue
        if place in columns.units.values():
            items.append(Item(*where, "unit"))
            continue
        note = None
        if setting_for(text, named) == IGNORE:
            why = Message("sheet.why.ignored")
        elif not cells[place]:
            why = Message("sheet.why.empty")
        elif place in columns.passed and not _parts_a_group(table, columns, rows, place):
            why = columns.passed[place]
            note = Note("info", "unknown_column.passed", text=text, why=why)
        else:
            parts_group = place in columns.passed or _hides_groups(table, rows, place, given)
            note = _judge(text or column_letter(place), table, cells[place], given, bool(text), parts_group)
            why = Message("sheet.why.harmless") if note.severity == "info" else Message("sheet.why.unexplained")
        notes += [note.at(table.line)] if note and not (table.tab.separator and place >= width) else []
        items.append(Item(*where, why=why))
    return notes, items


def _parts_a_group(table: Table, columns: Columns, rows: list[Line], place: int) -> bool:
    """Variasi beside Kelompok matters only if one group holds several."""
    heading, group = table.labels[place].heading, columns.place_of("group")
    if heading is None or heading.name != "group" or group is None:
        return False
    within: dict[Any, set[Any]] = defaultdict(set)
    for row in rows:
        within[row.at(group)] |= {row.at(place)} - {""}
    return any(len(values) > 1 for name, values in within.items() if name != "")


def _hides_groups(table: Table, rows: list[Line], place: int, given: set[str]) -> bool:
    """With no groups, sets that only an unknown column tells apart would share one mean."""
    if table.sheet is not SPECIMENS or "group" in given or place not in table.labels:
        return False
    text = table.labels[place].text
    is_known = mentions(text, f"{words.HARMLESS}, {words.CORRECTING}, date, no, strength, area, mass")
    return not is_known and parts_into_sets(rows, place)


def _is_harmless(text: str) -> bool:
    """Mesin is, and Faktor Mesin is not; nor is a load at failure, though its heading speaks of a crack."""
    unit = name_and_unit(text)[1]
    is_load = unit is not None and unit.quantity == "force" and mentions(text, "load failure")
    is_failure_load = is_load and not mentions(text, words.NOT_MEASURED)
    return mentions(text, words.HARMLESS) and not (is_failure_load or mentions(text, words.CORRECTING))


def _judge(text: str, table: Table, cells: list[Any], given: set[str], has_heading: bool, parts_group: bool) -> Note:
    is_harmless = _is_harmless(text)
    meant = suggest(text, table.sheet) if has_heading and not is_harmless else None
    if (
        meant
        and meant.name not in given
        and meant.name not in ("notes", "reported_strength_mpa", "specified")
        and _fit(cells, meant)
    ):
        indonesian = is_indonesian([label.text for label in table.labels.values()])
        return Note(
            "error", "misspelt_column", text=text, column=heading_for(meant, indonesian, name_and_unit(text)[1])
        )
    is_void = any(mentions(cell, words.VOID) for cell in set(cells) if isinstance(cell, str))
    if is_void or parts_group or (not is_harmless and _could_matter(text, table, cells, given)):
        if has_heading:
            return Note("warning", "unread_column", text=text)
        return Note("warning", "unread_column.no_heading", letter=text)
    return Note("info", "unknown_column", text=text)


def _fit(cells: list[Any], column: SheetColumn) -> bool:
    if column.choices:
        return any(choice_of(as_text(cell), column.name) for cell in cells)
    if column.type == "date":
        return any(any(date_readings(cell)) for cell in cells)
    return column.type == "text" or any(as_text(cell)[:1].isdigit() for cell in cells)


def _could_matter(text: str, table: Table, cells: list[Any], given: set[str]) -> bool:
    if all(not is_number(cell) and any(date_readings(cell)) for cell in cells):
        has_age = given >= {"cast_date", "test_date"} or "age_days" in given
        return table.sheet is SPECIMENS and not has_age and not mentions(text, words.CALIBRATION)
    values = {next(filter(None, readings(as_text(cell))), 0.0) for cell in cells if is_number(cell)}
    if mentions(text, "opening") and given & {"opening_width_mm", "opening_size_mm"} and "%" in text:
        return False
    if mentions(text, words.CORRECTING):
        is_idle = values <= {0.0, 1.0} and all(
            is_number(c) or c == "-" or mentions(as_text(c), words.NONE) for c in cells
        )
        is_of_strength = mentions(text, words.HARMLESS_FACTORS) and not mentions(text, words.INSTRUMENT)
        is_paperwork = mentions(text, words.CALIBRATION) and mentions(text, words.PAPERWORK)
        return not (is_idle or is_of_strength or is_paperwork)
    unit = name_and_unit(text)[1]
    if table.sheet is not SPECIMENS:
        is_result = mentions(text, words.FRAME_RESULTS)
        return (
            bool(values)
            and not is_result
            and unit is not None
            and unit.quantity in ("length", "force", "stress", "area")
        )
    has_load = bool(given & {"max_load_kn", "file"})
    has_face = bool(given & {"area_mm2", "diameter_mm", "size_mm", "side_mm"}) or given >= {"length_mm", "width_mm"}
    if not values:
        counts = Counter(cells)
        return "group" not in given and len(counts) > 1 and min(counts.values()) > 1
    if unit is None or not unit.is_physical:
        low, high = _FACTOR_RANGE
        is_factor = len(values) <= 2 and values != {1.0} and all(low <= value <= high for value in values)
        is_age = mentions(text, f"age, {words.AGE_UNITS[1]}") and not given & {"age_days", "cast_date"}
        return (
            not (has_load and has_face)
            or is_factor
            or (is_age and not mentions(text, "strength"))
            or mentions(text, "load")
        )
    if unit.quantity == "force":
        is_weight = mentions(text, "mass") and "mass_g" in given
        return not is_weight and not (has_load and mentions(text, "leleh, yield") and "file" in given)
    if unit.quantity in ("length", "area"):
        return not (has_face and given & {"height_mm", "size_mm", "side_mm"})
    return unit.quantity == "mass" and "mass_g" not in given


def is_record(tab: Tab) -> bool:
    """Whether it has the headings of a logger's readings: a load, against time or travel."""
    for line in tab.lines[:_HEADER_LINES]:
        texts = [cell for cell in line.own.values() if isinstance(cell, str) and not is_number(cell)]
        has_axis = any(
            vocabulary.DISPLACEMENT(t) or vocabulary.STRAIN(t) or (vocabulary.TIME(t) and len(name_and_unit(t)[0]) > 1)
            for t in texts
        )
        if has_axis and any(map(vocabulary.LOAD, texts)) and count_headings(line) < 3:
            return True
    return False


def may_hold_tests(tab: Tab) -> bool:
    """Whether a tab with no known table has loads all the same, and is neither a record nor a calibration."""
    texts = {cell for line in tab.lines[:_HEADER_LINES] for cell in line.own.values() if isinstance(cell, str)}
    # A recap has only the means of loads.
    single = [text for text in texts if not mentions(text, "mean")]
    units = [name_and_unit(text)[1] for text in single]
    has_load = any(unit and unit.quantity == "force" and unit.symbol.lower() != "kg" for unit in units) or any(
        mentions(text, "load") for text in single
    )
    has_numbers = sum(any(map(is_number, line.own.values())) for line in tab.lines) >= 2
    return (
        has_load
        and has_numbers
        and not is_record(tab)
        and not any(mentions(text, words.CALIBRATION) for text in (tab.name, *texts))
    )
