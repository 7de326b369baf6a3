"""What the lines outside a table's rows say about those rows: titles, and keys with their values."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import Line, as_text, is_number
from pipeline.ingest.sheets.dates import date_readings
from pipeline.ingest.sheets.grades import grade_in
from pipeline.ingest.sheets.headings import IGNORE, Heading, Named, Rank, column_named, read_heading, setting_for
from pipeline.ingest.sheets.phrases import choice_of, choices_in, is_one_of, listed, mentions, tokens
from pipeline.ingest.sheets.sizes import IN_ONE_CELL, size_in
from pipeline.ingest.units import Unit, parse_unit
from schemas.sheets import SPECIMENS, Sheet

# What belongs to one specimen, or is its result, is never said of all. A bare date is as likely the letter's.
_NEVER_SHARED = {
    *("specimen_id", "frame_id", "serial", "max_load_kn", "peak_load_kn", "reported_strength_mpa", "file"),
    "yield_load_kn",
    *("notes", "exclude", "any_date", "l_mm", "thickness_mm"),
}
_AGE = re.compile(
    r"\b(?:umur|usia|age)\s+(\d+\s*(?:hari|days?|minggu|weeks?))\b"
    r"|(?<![,&] )(?<!dan )(?<!and )\b(\d+)[ -](?:hari|days?)\b",
    re.IGNORECASE,
)
# The colon of 1 PC : 4 PS parts no key from its value.
_MIX_RATIO = re.compile(r"[^:=]*\b1\s*[A-Za-z]{1,6}\s*:\s*\d+\s*[A-Za-z]")
_UNITS_SAID = re.compile(r"\b(?:dalam|in|satuan|units?)\b\W*(?:satuan\W*)?(mm|cm|kN|kgf|ton)\b", re.IGNORECASE)


class Fact(NamedTuple):
    """A cell that stands in each row below. One with an empty cell only ends the fact before it."""

    heading: Heading
    cell: Any


@dataclass
class Said:
    """`units` are by quantity. `unread` are keys that correct a measurement."""

    facts: dict[str, Fact] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    has_keys: bool = False


def read_line(line: Line, sheet: Sheet, named: Named = ()) -> Said:
    said = Said()
    pairs = _pairs(line, sheet, named)
    for key, value in pairs:
        _read_pair(key, value, sheet, named, said)
    if not pairs:
        said.facts = read_title(line.text, sheet)
    is_remark = not pairs or is_one_of(pairs[0][0], words.NOTE_STARTS)
    if is_remark and _corrects_loads(line.text) and setting_for(line.text, named) != IGNORE:
        said.unread.append(line.text)
    said.has_keys = bool(pairs)
    said.units = {unit.quantity: unit for symbol in _UNITS_SAID.findall(line.text) if (unit := parse_unit(symbol))}
    return said


def read_title(text: str, sheet: Sheet) -> dict[str, Fact]:
    """Only what it leaves in no doubt: a title that names two materials gives none."""

    def fact(name: str, cell: Any) -> Fact:
        return Fact(Heading(column_named(name, sheet), text, None if name == "size_mm" else 1.0), cell)

    if sheet is not SPECIMENS:
        return {"kind": fact("kind", kind)} if (kind := choice_of(text, "kind")) and kind != "wall" else {}
    if mentions(text, words.LETTERHEAD):
        # Laboratorium Beton - Uji Tekan Mortar is a title from its second part on.
        parts = [
            part
            for part in re.split(r"\s[-–|]\s|\n|(?i:\b(?=proyek|project|pekerjaan))", text)
            if not mentions(part, words.LETTERHEAD)
        ]
        return read_title(" ".join(parts), sheet) if parts else {}
    facts = {}
    for name in ("material", "test"):
        if found := choices_in(text, name):
            facts[name] = fact(name, found.pop() if len(found) == 1 else "")
    if mentions(text, words.OTHER_TESTS) and not choices_in(text, "test") & {"shear", *words.LOADINGS}:
        facts["test"] = fact("test", "")
    if tokens(text)[1:] and tokens(text)[:1] in listed(words.GROUP_STARTS):
        facts["group"] = fact("group", text)
    if grade := grade_in(text):
        facts["specified"] = fact("specified", grade)
    if size := size_in(text):
        facts["size_mm"] = fact("size_mm", size)
    if len(ages := _AGE.findall(text)) == 1 and not mentions(text, words.CONVERTED):
        facts["age_days"] = fact("age_days", "".join(ages[0]))
    return facts


def _pairs(line: Line, sheet: Sheet, named: Named) -> list[tuple[str, Any]]:
    """The key, the colon and the value may share cells in any way, and a line may have several."""
    parts: list[Any] = []
    for cell in line.own.values():
        found = re.fullmatch(r"([^:=]*[^\d:=]|)[:=]\s*(.*)", cell, re.DOTALL) if isinstance(cell, str) else None
        if found and _MIX_RATIO.match(cell):
            found = None
        parts += [part for part in (found[1].strip(), ":", found[2]) if part] if found else [cell]
    pairs = []
    while len(parts) >= 2:
        key = as_text(parts.pop(0))
        has_colon = parts[0] == ":"
        parts = parts[has_colon:]
        is_key = has_colon or read_heading(key, sheet, named) or mentions(key, f"{words.CORRECTING}, {words.HARMLESS}")
        if not (is_key and parts):
            continue
        value = parts.pop(0) if parts[1:2] != [":"] else ""
        if (
            parts
            and is_number(value)
            and (parse_unit(as_text(parts[0])) or is_one_of(as_text(parts[0]), words.AGE_UNITS[1]))
        ):
            key += f" ({parts.pop(0)})"
        pairs.append((key, value))
    return pairs


def _read_pair(key: str, value: Any, sheet: Sheet, named: Named, said: Said) -> None:
    text = as_text(value)
    heading = read_heading(key, sheet, named)
    name = heading.name if heading else ""
    if setting_for(key, named) == IGNORE or not text.strip(" ._-…"):
        return
    if heading is None and mentions(key, words.CORRECTING) and not mentions(key, words.HARMLESS_FACTORS):
        said.unread += [key] if _has_factor(text) and "date" not in tokens(key) else []
    elif (
        name in ("material", "test") or is_one_of(key, words.DESCRIBING) or tokens(key)[:1] in (("tabel",), ("table",))
    ):
        said.facts |= read_title(text, sheet)
    elif choice_of(key, "material") and choice_of(text, "test"):
        # Concrete cubes: compression is a title.
        said.facts |= read_title(f"{key} {text}", sheet)
    elif heading and name not in _NEVER_SHARED and _fits(heading, value):
        said.facts[name] = Fact(heading, value)


def _fits(heading: Heading, value: Any) -> bool:
    text = as_text(value)
    if heading.column.type == "date":
        return any(date_readings(value)) or any(map(str.isdigit, text))
    if heading.name == "specified" and heading.rank == Rank.VAGUE:
        return grade_in(f"mutu {text}") is not None
    if heading.name in IN_ONE_CELL:
        return any(map(str.isdigit, text))
    if heading.column.choices:
        return choice_of(text, heading.name) is not None
    return heading.column.type == "text" or re.fullmatch(r"[\d.,]+\s*[^\d\s]*\d?", text) is not None


def _corrects_loads(text: str) -> bool:
    is_about_loads = mentions(text, "load") or mentions(text, words.CALIBRATION)
    return is_about_loads and mentions(text, words.FACTOR) and _has_factor(text)


def _has_factor(text: str) -> bool:
    """A number other than one, and no date or certificate's number."""
    numbers = re.findall(r"(?<![\w/.,-])\d{1,3}(?:[.,]\d+)?(?![\d/.,-]|\s+[A-Za-z]+\s+\d{4})", text)
    return any(float(number.replace(",", ".")) != 1 for number in numbers)
