"""Which of a table's columns are read, and as what. Each of the others gets its reason."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import as_text, is_number
from pipeline.ingest.sheets.dates import date_readings
from pipeline.ingest.sheets.grades import holds_grades
from pipeline.ingest.sheets.headings import Heading, Rank, column_named, in_unit, read_heading
from pipeline.ingest.sheets.lines import is_ditto
from pipeline.ingest.sheets.phrases import choice_of, is_one_of, mentions, tokens
from pipeline.ingest.sheets.sizes import IN_ONE_CELL, size_in
from pipeline.ingest.sheets.tables import Table
from pipeline.ingest.units import Unit, parse_unit
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Refusal
from pipeline.wording import Message
from schemas.sheets import SPECIMENS

# Forms give these in two units, side by side or each row in its own.
_SAID_TWICE = ("max_load_kn", "peak_load_kn", "yield_load_kn", "area_mm2", "mass_g")
_NEVER_IN_CONFLICT = (
    "notes",
    "serial",
    "reported_strength_mpa",
    "any_date",
    "specimen_id",
    "frame_id",
    "group",
    "specified",
)


@dataclass
class Columns:
    """By place: the headings that are read, and the reasons for known ones that are not.

    `units` leads from a column to the one beside it that has each row's unit.
    """

    read: dict[int, Heading] = field(default_factory=dict)
    passed: dict[int, Message] = field(default_factory=dict)
    units: dict[int, int] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        return {heading.name for heading in self.read.values()}

    @property
    def has_loads_at_ages(self) -> bool:
        return any(heading.is_at_age for heading in self.read.values())

    def place_of(self, name: str) -> int | None:
        return next((place for place, heading in self.read.items() if heading.name == name), None)


def choose_columns(table: Table, cells: dict[int, list[Any]], units: dict[str, Unit]) -> Columns:
    """`cells` are those of the table's rows that are filled, and `units` those that a line gives for the table."""
    columns = Columns()
    for place, label in table.labels.items():
        heading = label.heading and _with_unit(label.heading, table, units)
        # Tested, or Uji, over dates.
        if heading and heading.name == "test" and cells[place] and any(date_readings(cells[place][0])):
            heading = replace(heading, column=column_named("test_date", table.sheet))
        if heading and (cells.get(place) or heading.column.required or heading.name == "max_load_kn"):
            if heading.name == "reported_strength_mpa" and not _is_own_strength(heading, cells[place], table):
                columns.passed[place] = Message("sheet.why.other_strength")
            elif _is_meant(heading, cells.get(place, [])):
                columns.read[place] = heading
    _drop_doubtful(columns)
    _find_sizes(columns, table, cells)
    _settle_letters(columns, table)
    by_name: dict[str, list[int]] = defaultdict(list)
    for place, heading in columns.read.items():
        by_name[heading.name].append(place)
    for places in by_name.values():
        if len(places) > 1:
            _settle_twins(columns, places, cells, table)
    # The days of curing stand for the age only where no date gives it.
    age = columns.place_of("age_days")
    if age is not None and columns.read[age].rank == Rank.VAGUE and "cast_date" in columns.names:
        del columns.read[age]
    for place, heading in columns.read.items():
        if heading.factor is None and heading.unit is None and _has_units(table, cells, place + 1):
            columns.units[place] = place + 1
    return columns


def _drop_doubtful(columns: Columns) -> None:
    """A loose heading beside a plainer one is left unexplained, and so is a load at an age beside the rows' own age."""
    plain = {heading.name for heading in columns.read.values() if heading.rank > Rank.LOOSE}
    for place, heading in list(columns.read.items()):
        if (heading.rank == Rank.LOOSE and heading.name in plain) or (heading.is_at_age and "age_days" in plain):
            del columns.read[place]


def _find_sizes(columns: Columns, table: Table, cells: dict[int, list[Any]]) -> None:
    """Where no heading names a size, Jenis Benda Uji may hold Kubus 15 x 15 x 15 cm."""
    if table.sheet is not SPECIMENS or any(name.endswith("_mm") for name in columns.names):
        return
    for place, label in table.labels.items():
        if place in columns.read or not is_one_of(label.text, words.DESCRIBING):
            continue
        if cells[place] and all(size_in(as_text(cell)) or is_ditto(cell) for cell in set(cells[place])):
            columns.read[place] = Heading(column_named("size_mm", table.sheet), label.text, None, rank=Rank.LOOSE)
            return


def _has_units(table: Table, cells: dict[int, list[Any]], place: int) -> bool:
    text = table.labels[place].text if place in table.labels else ""
    is_headed_so = not text or is_one_of(text, words.UNIT_KEYS)
    return is_headed_so and bool(cells.get(place)) and all(parse_unit(as_text(cell)) for cell in cells[place])


def _with_unit(heading: Heading, table: Table, units: dict[str, Unit]) -> Heading:
    if heading.factor is not None or heading.unit or "(" in heading.written:
        return heading
    for unit in units.values():
        if (meant := read_heading(f"{heading.written} ({unit.symbol})", table.sheet)) and meant.factor:
            return replace(meant, written=heading.written)
    return heading


def _is_own_strength(heading: Heading, cells: list[Any], table: Table) -> bool:
    """Not that of another shape, nor the grade that was ordered, which is one round number in many rows."""
    is_round, is_square = "diameter_mm" in table.names, bool(table.names & {"width_mm", "side_mm", "l_mm"})
    for shape, is_only_shape in (("cylinder", is_round and not is_square), ("cube", is_square and not is_round)):
        if shape in tokens(heading.written) and not is_only_shape:
            return False
    is_grade = heading.rank < Rank.DECLARED and len(cells) >= 3 and 2 * len(set(cells)) <= len(cells)
    return bool(heading.factor) and not (is_grade and all(len(as_text(cell)) <= 4 for cell in cells))


def _is_meant(heading: Heading, cells: list[Any]) -> bool:
    """A heading from the wider vocabulary must be borne out by its cells, so that no harmless column rejects a row."""
    if heading.name == "specified" and heading.rank < Rank.NAMED:
        return holds_grades(heading, cells)
    if heading.rank >= Rank.DECLARED or not cells:
        return True
    if is_one_of(heading.written, words.UNIT_KEYS):
        return not any(parse_unit(as_text(cell)) for cell in set(cells) if len(as_text(cell)) > 1)
    if heading.column.choices:
        return any(choice_of(as_text(cell), heading.name) for cell in cells)
    if heading.column.type == "float" and heading.factor is None and all(map(is_number, cells)):
        return not heading.is_symbol and heading.name.endswith(("_kn", "_mm"))
    if heading.column.type == "float" and heading.name not in IN_ONE_CELL:
        return any(as_text(cell)[:1].isdigit() for cell in cells)
    return heading.column.type == "text" or any(char.isdigit() for cell in cells for char in as_text(cell))


def _settle_letters(columns: Columns, table: Table) -> None:
    """L is Lebar beside P, and Length beside W. A thickness is whichever size is left."""

    def rename(old: str, new: str | None) -> None:
        for place, heading in list(columns.read.items()):
            if heading.name == old and new:
                columns.read[place] = in_unit(replace(heading, column=column_named(new, table.sheet)), heading.unit)
            elif heading.name == old:
                del columns.read[place]

    def free(*names: str) -> str | None:
        return next((name for name in names if name not in columns.names), None)

    def is_round() -> bool:
        return "diameter_mm" in columns.names and not columns.names & {"length_mm", "width_mm"}

    has_thickness = "thickness_mm" in columns.names
    rename("l_mm", free("height_mm") if is_round() and not has_thickness else free("length_mm", "width_mm"))
    diameter = columns.place_of("diameter_mm")
    # b and d are the sides of a section.
    is_d = diameter is not None and tokens(columns.read[diameter].written)[0] == "d"
    if "span_mm" in columns.names and "width_mm" in columns.names and free("height_mm"):
        # A beam's d, or its thickness, lies along the load.
        rename("diameter_mm" if is_d else "thickness_mm", "height_mm")
    elif is_d and "width_mm" in columns.names:
        rename("diameter_mm", free("length_mm") or "diameter_mm")
    rename("thickness_mm", free("height_mm") if is_round() else free("width_mm", "length_mm", "height_mm"))
    rename("any_date", free("test_date"))
    if columns.names & {"length_mm", "width_mm"} or sum(h.name == "side_mm" for h in columns.read.values()) > 1:
        for place in [place for place, heading in columns.read.items() if heading.name == "side_mm"]:
            heading = columns.read.pop(place)
            if name := free("length_mm", "width_mm", "height_mm"):
                columns.read[place] = replace(heading, column=column_named(name, table.sheet), number=None)


def _settle_twins(columns: Columns, places: list[int], cells: dict[int, list[Any]], table: Table) -> None:
    headings = {place: columns.read[place] for place in places}
    name = headings[places[0]].name
    if len({heading.number for heading in headings.values()} - {None}) == len(places):
        return

    def rank(place: int) -> tuple[bool, bool, int, bool, bool]:
        heading = headings[place]
        # Beban Maks and Beban Hancur are equally plain, and must agree.
        level = Rank.SYNONYM if name in _SAID_TWICE and heading.rank == Rank.DECLARED else heading.rank
        is_net = name == "area_mm2" and "clear" in tokens(heading.written)
        is_final = is_net or (name == "max_load_kn" and not mentions(heading.written, words.READING))
        is_peak = set(fold(heading.written).split()).isdisjoint(words.AFTER_THE_PEAK.split(", "))
        is_usable = heading.factor is not None and heading.number is None
        return bool(cells.get(place)), is_usable, level, is_final, is_peak or "diameter_mm" not in columns.names

    best = [place for place in places if rank(place) == max(map(rank, places))]
    if len(best) > 1 and name not in (*_SAID_TWICE, *_NEVER_IN_CONFLICT):
        first, second = (headings[place].written for place in best[:2])
        raise Refusal("duplicate_column", first=first, second=second, column=name).at(table.line)
    kept = best if name in _SAID_TWICE or (name == "group" and rank(best[0])[2] < Rank.DECLARED) else best[:1]
    if name == "group" and len(kept) > 1:
        kept = [
            p
            for p in kept
            if p == kept[0]
            or (
                len(set(cells[p])) > 1
                and len(set(zip(cells[p], cells[kept[0]], strict=False))) > len(set(cells[kept[0]]))
            )
        ]
    for place in set(places) - set(kept):
        heading = columns.read.pop(place)
        if name == table.sheet.id and "serial" not in columns.names and all(map(is_number, cells.get(place, []))):
            columns.read[place] = replace(heading, column=column_named("serial", table.sheet))
        else:
            columns.passed[place] = Message("sheet.why.plainer", heading=headings[best[0]].written)
