"""The second stage: where a tab's tables are, and what stands over each of their columns."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import Line, Tab, as_text, is_number
from pipeline.ingest.sheets.dates import date_readings
from pipeline.ingest.sheets.headings import (
    IGNORE,
    Heading,
    Named,
    heading_words,
    name_and_unit,
    read_heading,
    setting_for,
)
from pipeline.ingest.sheets.phrases import choice_of, is_one_of, mentions, tokens
from pipeline.ingest.units import parse_unit
from schemas.sheets import SHEETS, Sheet

# A parent, a heading, a symbol, a unit, and the columns' numbers.
_MOST_HEADING_ROWS = 5
# Headings down the side: fewer may be keys with their values, and more lines than any sheet has columns are readings.
_FEWEST_TURNED, _MOST_TURNED, _MOST_TITLES = 4, 100, 40
_TIMES = ("x", "X", "×")
_NAMING = {"specimen_id", "frame_id", "serial", "group", "max_load_kn"}


@dataclass(frozen=True)
class Label:
    """What stands over a column, from the top down, as one text."""

    text: str
    heading: Heading | None


@dataclass
class Table:
    """`above` are the lines over a tab's first table. `body` runs to the next headings, or to the tab's end."""

    tab: Tab
    sheet: Sheet
    band: list[Line]
    labels: dict[int, Label]
    above: list[Line] = field(default_factory=list)
    body: list[Line] = field(default_factory=list)

    @property
    def line(self) -> int:
        return self.band[0].number

    @property
    def names(self) -> set[str]:
        return _names(self.labels)


def count_headings(line: Line, named: Named = ()) -> int:
    return max(len(_names(_labels([line], sheet, named))) for sheet in SHEETS)


def find_tables(tab: Tab, preferred: Sheet, named: Named = ()) -> list[Table]:
    """The tables of either sheet. One whose headings fit both alike is taken for the `preferred`."""
    tables: list[Table] = []
    above: list[Line] = []
    index = 0
    while index < len(tab.lines):
        if table := _table_at(tab, index, preferred, named):
            tables.append(table)
            index += len(table.band)
        else:
            (tables[-1].body if tables else above).append(tab.lines[index])
            index += 1
    if not tables:
        return _turned(tab, preferred, named)
    # Keys without colons look like the headings of a table that has nothing to measure.
    while (
        len(tables) > 1
        and len(tables[0].names) < 3
        and len(tables[0].body) < 3
        and "max_load_kn" not in tables[0].names
    ):
        keys = tables.pop(0)
        above += keys.band + keys.body
    tables[0].above = above
    for table in tables:
        _join_sizes(table)
    return [part for table in tables for part in _side_by_side(table)]


def _join_sizes(table: Table) -> None:
    """Forms type 15 x 15 x 15 over five cells, under one heading."""
    for place, label in table.labels.items():
        if not (label.heading and label.heading.name == "size_mm"):
            continue
        for index, line in enumerate(table.body):
            last = place
            while line.at(last + 1) in _TIMES and is_number(line.at(last + 2)):
                last += 2
            if last > place:
                cells = line.cells.copy()
                cells[place : last + 1] = [" ".join(map(as_text, cells[place : last + 1])), *[""] * (last - place)]
                table.body[index] = replace(line, cells=cells)


def _names(labels: dict[int, Label]) -> set[str]:
    """A letter without a unit is as likely a specimen's name."""
    headings = [label.heading for label in labels.values() if label.heading]
    return {heading.name for heading in headings if heading.factor or not heading.is_symbol}


def _score(labels: dict[int, Label]) -> int:
    with_unit = {label.heading.name for label in labels.values() if label.heading and label.heading.unit}
    return len(_names(labels)) + len(with_unit)


def _is_date(cell: Any) -> bool:
    is_typed = isinstance(cell, str) and re.fullmatch(r"\d\d?[-/ ]\w+[-/ ]\d{2,4}", cell) is not None
    return isinstance(cell, date) or (is_typed and any(date_readings(cell)))


def _is_wordy(line: Line) -> bool:
    """Headings are words; a key and its value have a colon between them."""
    cells = list(line.own.values())
    texts = [cell for cell in cells if isinstance(cell, str)]
    values = len(cells) - len(texts) + sum(map(is_number, texts))
    if 4 * values > len(cells):
        return False
    if any(map(_is_date, cells)) or 0 < sum(str(c).endswith(":") for c in cells) < len(cells):
        return False
    return not any(re.match(r":|[^(\d]*:\s*\S", c) for c in cells[:2] if isinstance(c, str))


def _table_at(tab: Tab, index: int, preferred: Sheet, named: Named) -> Table | None:
    if not _is_wordy(tab.lines[index]):
        return None
    found = [table for sheet in SHEETS if (table := _table_of(tab, index, sheet, named))]

    def fit(table: Table) -> tuple[bool, int, bool]:
        is_whole = all(column.name in table.names for column in table.sheet.columns if column.required)
        return (
            is_whole and table.sheet is preferred and "material" in table.names,
            len(table.names) + is_whole,
            table.sheet is preferred,
        )

    return max(found, key=fit, default=None)


def _table_of(tab: Tab, index: int, sheet: Sheet, named: Named) -> Table | None:
    first = tab.lines[index]
    if not any(read_heading(as_text(cell), sheet, named) for cell in first.own.values()):
        return None
    band = _band(tab.lines[index : index + _MOST_HEADING_ROWS], sheet, named)
    labels = _labels(band, sheet, named)
    names = _names(labels)
    # A title that happens to be a heading adds nothing to the headings under it.
    is_parent = len(band) > 1 and len(_names(_labels([first], sheet, named))) < 2
    if is_parent and (list(first.own) == [min(labels)] or _score(labels) <= _score(_labels(band[1:], sheet, named))):
        return None
    values = sum(_is_choice(cell) and not read_heading(cell, sheet) for cell in first.own.values())
    if len(names) < (2 if names & _NAMING else 3) + 2 * values:
        return None
    return Table(tab, sheet, band, labels)


def _is_choice(cell: Any) -> bool:
    return isinstance(cell, str) and any(choice_of(cell, column) for column in ("material", "test", "kind"))


def _band(lines: list[Line], sheet: Sheet, named: Named) -> list[Line]:
    band = lines[:1]
    for line in lines[1:]:
        if not (_is_units(line) or _is_numbering(line) or _continues(band, line, sheet, named)):
            break
        band.append(line)
    return band


def _is_unit(text: str) -> bool:
    return bool(parse_unit(text)) or any(is_one_of(text, units) for units in words.AGE_UNITS.values())


def _is_units(line: Line) -> bool:
    texts = [as_text(cell) for cell in line.own.values()]
    return any(map(_is_unit, texts)) and all(_is_unit(text) or re.fullmatch(r"-|[(\[].*[)\]]", text) for text in texts)


def _is_numbering(line: Line) -> bool:
    """Forms number or letter their columns, and may add the formula: (7) = (6)/(5)."""
    marks = [as_text(cell).partition("=")[0].strip("()[]- ").lower() for cell in line.own.values()]
    counts = ([str(n + 1) for n in range(len(marks))], [chr(ord("a") + n) for n in range(len(marks))])
    return len(marks) >= 3 and marks in counts and len(marks) > max(line.own) - 1


def _continues(band: list[Line], line: Line, sheet: Sheet, named: Named) -> bool:
    before = _labels(band, sheet, named)
    texts = [as_text(cell) for cell in line.own.values()]
    naming = [p for p, label in before.items() if label.heading and label.heading.name in _NAMING - {"max_load_kn"}]
    is_nameless = bool(naming) and not any(place in line.own for place in naming)
    numbers = [as_text(cell) for cell in line.own.values() if not isinstance(cell, str) or is_number(cell)]
    # Only 1, 2, 3 under one heading are no measurements.
    if numbers and not (is_nameless and numbers[:2] == ["1", "2"] and all(len(number) == 1 for number in numbers)):
        return False
    if _score(_labels([*band, line], sheet, named)) > _score(before):
        return not any(before.get(p) and before[p].heading and _is_value(c, before[p]) for p, c in line.own.items())
    if any(_is_value(cell, before[place]) for place, cell in line.own.items() if place in before):
        return False
    known = sum(_is_unit(text) or heading_words(sheet).issuperset(tokens(text)) for text in texts)
    return (bool(line.carried) and is_nameless) or (len(texts) >= 2 and (is_nameless or 2 * known > len(texts)))


def _is_value(cell: Any, label: Label) -> bool:
    return bool(label.heading and label.heading.column.choices and choice_of(as_text(cell), label.heading.name))


def _labels(band: list[Line], sheet: Sheet, named: Named) -> dict[int, Label]:
    band = band[:1] + [line for line in band[1:] if not _is_numbering(line)]
    stacks: dict[int, list[str]] = {place: [] for line in band for place in line.own}
    for depth, line in enumerate(band):
        parent = None
        for place in sorted(stacks):
            if place in line.own:
                parent = place
            elif parent is not None and not _reaches(band, depth, parent, place):
                parent = None
            if parent is not None and (text := " ".join(as_text(line.own[parent]).split())) != "-":
                stacks[place].append(text)
    return {place: _label(stacks[place], sheet, named) for place in sorted(stacks)}


def _reaches(band: list[Line], depth: int, parent: int, place: int) -> bool:
    """A parent covers what it is merged over. Unmerged, it covers the headings to its right that have none."""
    line, lower = band[depth], band[depth + 1 :]
    if parent in line.spans:
        return place <= line.spans[parent]
    if any(place in upper.own for upper in band[:depth]):
        return False
    children = [[as_text(low.own[p]) for low in lower if p in low.own] for p in (parent, place)]
    return all(
        (own and not parse_unit(own[0])) or own[:1] in (["T"], ["t"], ["h"], ["H"], ["d"], ["D"]) for own in children
    )


def _label(stack: list[str], sheet: Sheet, named: Named) -> Label:
    """Beban (ton) over Maks is Beban Maks (ton), and Dimensi (cm) over Lebar is Lebar (cm)."""
    text = " ".join(stack)
    if len(stack) < 2:
        return Label(text, read_heading(text, sheet, named))
    names, units = _names_and_units(stack, sheet)
    unit = f" ({units[-1]})" if units else ""
    text = " ".join(names) + unit
    if any(setting_for(part, named) == IGNORE for part in (text, *stack)):
        return Label(next(part for part in (text, *stack) if setting_for(part, named) == IGNORE), None)
    whole = read_heading(text, sheet, named)
    parent, child = " ".join(names[:-1]), "".join(names[-1:])
    above = read_heading(parent, sheet)
    # Under a parent with a meaning of its own, such as Kuat Tekan, a heading is only a part of that.
    is_apart = (above and above.name != "size_mm" and above.column.type != "text") or mentions(
        parent, f"{words.HARMLESS}, {words.CORRECTING}"
    )
    alone = None if is_apart and not setting_for(child, named) else read_heading(child + unit, sheet, named)
    heading = (
        alone
        if alone
        and (whole is None or whole.name == "size_mm" or (alone.rank > whole.rank and alone.name == whole.name))
        else whole
    )
    factors = {parsed.factor for symbol in units if (parsed := parse_unit(symbol))}
    if heading and len(factors) > 1 and len(names) == 1:
        heading = replace(heading, factor=None)
    return Label(text, heading and replace(heading, written=text))


def _names_and_units(stack: list[str], sheet: Sheet) -> tuple[list[str], list[str]]:
    names: list[str] = []
    units: list[str] = []
    for part in stack:
        # Under Ukuran, T is the height and no tonne.
        over = read_heading(" ".join(names), sheet)
        is_symbol = len(part) == 1 and part != "m" and (over is None or over.name.endswith("_mm"))
        if names and _is_unit(part) and not is_symbol:
            units.append(part.strip("()[] "))
            continue
        name, unit = name_and_unit(part)
        names.append(name)
        units += [unit.symbol] if unit else []
    return names, units


def _side_by_side(table: Table) -> list[Table]:
    """Where the first heading and the load come again, another table starts."""
    places = sorted(table.labels)
    starts = [place for place in places if table.labels[place].text == table.labels[places[0]].text]
    parts = [
        replace(table, labels={place: label for place, label in table.labels.items() if left <= place < right})
        for left, right in pairwise([*starts, places[-1] + 1])
    ]
    if len(parts) < 2 or not all("max_load_kn" in part.names for part in parts):
        return [table]
    for part, (left, right) in zip(parts, pairwise([0, *starts[1:], 2**20]), strict=True):
        is_shared = not any(place >= starts[1] for line in table.above for place in line.own)
        part.above = [
            cut
            for line in table.above
            if (cut := _cut(line, left, right) if not is_shared and line is table.above[-1] else line).own
        ]
        part.body = [cut for line in table.body if (cut := _cut(line, left, right)).own]
    return parts


def _cut(line: Line, left: int, right: int) -> Line:
    return Line(line.number, [""] * left + line.cells[left:right], line.carried, line.spans)


def _turned(tab: Tab, preferred: Sheet, named: Named) -> list[Table]:
    """A table with its headings down the side, and a specimen or frame in each column."""
    for index, line in enumerate(tab.lines[:_MOST_TITLES]):
        if len(line.own) < 2:
            continue
        rows = [row for row in tab.lines[index:] if len(row.own) >= 2]
        places = sorted({place for row in rows for place in row.own})
        if len(rows) > _MOST_TURNED:
            return []
        lines = [Line(line.number, [row.at(place) for row in rows]) for place in places]
        if is_one_of(as_text(lines[0].cells[0]), words.CORNERS):
            lines[0].cells[0] = "id"
        if len(lines) > 1 and is_one_of(as_text(lines[1].cells[0]), words.UNIT_KEYS):
            lines[1].cells[0] = ""
        table = _table_at(Tab(tab.name, lines), 0, preferred, named)
        # A guide to the headings has them down the side too, but no numbers.
        has_numbers = sum(map(is_number, lines[-1].cells)) >= 2
        if table and has_numbers and table.sheet.id in table.names and len(table.names) >= _FEWEST_TURNED:
            return [replace(table, above=tab.lines[:index], body=lines[len(table.band) :])]
        return []
    return []
