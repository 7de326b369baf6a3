"""A table's rows with every cell that applies to them: their own, repeated ones, and those of titles and keys."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import Line, as_text
from pipeline.ingest.sheets.columns import Columns
from pipeline.ingest.sheets.grades import grade_in
from pipeline.ingest.sheets.headings import Heading, column_named, in_unit
from pipeline.ingest.sheets.lines import is_ditto
from pipeline.ingest.sheets.phrases import mentions
from pipeline.ingest.sheets.sizes import IN_ONE_CELL, split_sizes
from pipeline.ingest.sheets.titles import Fact
from pipeline.ingest.units import parse_unit
from pipeline.notes import Note
from schemas.sheets import SPECIMENS, Sheet

# What a form types once for a set of specimens. No measurement of one specimen is among them.
_ONCE_A_SET = ("group", "material", "test", "cast_date", "test_date", "age_days", "size_mm", "specimen_id")
_SIZES = {"length_mm", "width_mm", "diameter_mm", "side_mm", "size_mm"}
_OF_ONE_SPECIMEN = ("reported_strength_mpa", "mass_g")
_NOTHING = ("", "-", "–", "—")


@dataclass
class Entry:
    """One specimen or frame, before its cells are read. A column may have several cells."""

    line: int
    cells: list[Fact]
    notes: list[Note] = field(default_factory=list)
    replicate: int | None = None


def fill_down(rows: list[Line], columns: Columns, sheet: Sheet) -> tuple[list[dict[int, Any]], list[Heading]]:
    """Each row's cells with ditto marks replaced, and the columns whose empty cells were taken for such marks."""
    filled = [{place: row.at(place) for place in columns.read} for row in rows]
    for above, row in pairwise(filled):
        for place, cell in row.items():
            if not is_ditto(cell):
                continue
            # DO and ID are names as good as any.
            if not (columns.read[place].name == sheet.id and cell.isalpha()) and not (
                cell.isupper() and len(cell) == 2
            ):
                row[place] = above[place]
    once = _typed_once(filled, columns) if sheet is SPECIMENS else []
    starts = next((p for p in once if columns.read[p].name in ("group", "specimen_id")), None)
    is_start = [starts is not None and row[starts] != "" for row in filled]
    material, load = columns.place_of("material"), columns.place_of("max_load_kn")
    for index, (above, row) in enumerate(pairwise(filled), start=1):
        if material is not None and row[material] not in ("", above[material]):
            continue
        for place in once:
            name = columns.read[place].name
            is_waiting = name == "test_date" and (load is None or row[load] == "")
            if row[place] == "" and not is_waiting and (columns.read[place].column.choices or not is_start[index]):
                row[place] = above[place]
    return filled, [columns.read[place] for place in once]


def _typed_once(rows: list[dict[int, Any]], columns: Columns) -> list[int]:
    """The columns that are filled on the first row of each set and on no other, as merged cells are once unmerged."""

    def is_sparse(place: int) -> bool:
        cells = [row[place] for row in rows]
        is_repeated = any(above == cell != "" for above, cell in pairwise(cells))
        return cells[0] != "" and 2 * cells.count("") >= len(cells) and not is_repeated

    sparse = [place for place, h in columns.read.items() if h.name in _ONCE_A_SET and rows and is_sparse(place)]
    if "serial" not in columns.names:
        sparse = [place for place in sparse if columns.read[place].name != "specimen_id"]
    has_sets = any(columns.read[place].name in ("group", "specimen_id", "material") for place in sparse)
    # Without sets, an empty date may as well be one that nobody knows.
    group = columns.place_of("group")
    if not has_sets and group is not None:
        return [
            p
            for p in sparse
            if columns.read[p].column.choices
            or all((row[p] != "") == (row[group] != above[group]) for above, row in pairwise(rows))
        ]
    return [place for place in sparse if has_sets or columns.read[place].column.choices]


def make_entries(
    rows: Iterable[tuple[Line, dict[int, Any], dict[str, Fact]]], columns: Columns, sheet: Sheet
) -> Iterator[list[Entry]]:
    """For each line with its cells and its facts, one entry, or one for each load where it has those of a whole set."""
    names, has_loads_at_ages = columns.names, columns.has_loads_at_ages
    numbers = [h.number for h in columns.read.values() if h.number and h.name == "max_load_kn"]
    for line, cells, facts in rows:
        headings = columns.read | {
            place: in_unit(columns.read[place], parse_unit(as_text(line.at(beside))))
            for place, beside in columns.units.items()
        }
        own = [Fact(headings[place], cell) for place, cell in cells.items() if cell != ""]
        entry = _entry(line, own, facts, names, sheet)
        if has_loads_at_ages:
            yield _one_for_each_age(entry, columns, sheet)
        else:
            yield _one_for_each_load(entry, numbers) if len(numbers) > 1 else [entry]


def _entry(line: Line, own: list[Fact], facts: dict[str, Fact], names: set[str], sheet: Sheet) -> Entry:
    """`names` are those of the table's columns."""
    if "specified" not in names:
        own += _grade_beside_material(own, sheet)
    has = {fact.heading.name for fact in own}
    has_sizes = bool(has & _SIZES)
    shared = [
        fact
        for name, fact in facts.items()
        if name not in has
        and fact.cell != ""
        and not (name in IN_ONE_CELL[:2] and has_sizes)
        # A column that is there and empty says that this row has no such value yet.
        and (name not in names or fact.heading.column.required or name.endswith("_mm"))
    ]
    entry = Entry(line.number, [])
    for fact in own + shared:
        if fact.heading.name not in IN_ONE_CELL:
            entry.cells.append(fact)
        elif as_text(fact.cell) not in _NOTHING:
            _add_sizes(entry, fact, _context(line, [*facts.values(), *own]), has, sheet)
    return entry


def _one_for_each_load(entry: Entry, numbers: list[int]) -> list[Entry]:
    loaded = [f.heading.number for f in entry.cells if f.heading.name == "max_load_kn" and f.cell not in _NOTHING]
    return [
        Entry(entry.line, [fact for fact in entry.cells if _belongs(fact, number)], list(entry.notes), number)
        for number in loaded or numbers
    ]


def _one_for_each_age(entry: Entry, columns: Columns, sheet: Sheet) -> list[Entry]:
    """Loads under 7 hari and 28 hari are those of two specimens. One that has no load yet waits."""
    loads = [heading for heading in columns.read.values() if heading.is_at_age]
    unshared = ("max_load_kn", "age_days", *(_OF_ONE_SPECIMEN if len(loads) > 1 else ()))
    entries = []
    for load in loads:
        cells = [f for f in entry.cells if f.heading.written == load.written or f.heading.name not in unshared]
        age = Fact(Heading(column_named("age_days", sheet), load.written, 1.0), load.number)
        if len(loads) > 1:
            # The group's own name comes first, and no mean is taken across ages.
            cells.append(Fact(Heading(column_named("group", sheet), load.written, 1.0), f"{load.number}d"))
        entries.append(Entry(entry.line, [*cells, age], list(entry.notes)))
    return entries


def _grade_beside_material(own: list[Fact], sheet: Sheet) -> list[Fact]:
    """Beton K-250 gives both."""
    return [
        Fact(replace(fact.heading, column=column_named("specified", sheet)), grade)
        for fact in own
        if fact.heading.name == "material" and (grade := grade_in(as_text(fact.cell)))
    ]


def _belongs(fact: Fact, number: int | None) -> bool:
    """A row's one strength or mass is the set's mean."""
    is_shared = fact.heading.number is None and fact.heading.name not in _OF_ONE_SPECIMEN
    return is_shared or fact.heading.number == number


def _context(line: Line, facts: list[Fact]) -> str:
    """What may name a specimen's shape."""
    naming = [fact.heading.written for fact in facts if fact.heading.name in ("material", "test", *IN_ONE_CELL)]
    return " ".join([line.text, *naming])


def _add_sizes(entry: Entry, fact: Fact, context: str, has: set[str], sheet: Sheet) -> None:
    heading, text = fact.heading, as_text(fact.cell)
    if heading.name == "opening_size_mm" and (text == "0" or mentions(text, words.NONE)):
        return
    sizes = split_sizes(fact.cell, heading.name, context)
    if sizes is None:
        if not has & (_SIZES - set(IN_ONE_CELL) | {"area_mm2"}):
            entry.notes.append(
                Note(
                    "error",
                    "not_a_number.sizes" if sheet is SPECIMENS else "not_a_number.section",
                    heading=heading.written,
                    text=text,
                )
            )
        return
    if heading.name == "column_size_mm" and len(set(sizes.values())) > 1:
        entry.notes.append(Note("warning", "ambiguous_size", heading=heading.written, text=text))
    # A measured size wins over the nominal one.
    entry.cells += [
        Fact(replace(heading, column=column_named(name, sheet)), size)
        for name, size in sizes.items()
        if name not in has
    ]
