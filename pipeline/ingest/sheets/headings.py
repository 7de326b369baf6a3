"""Which column a heading means, and in what unit."""

import difflib
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, cached_property, lru_cache

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.phrases import is_made_of, is_one_of, listed, mentions, tokens
from pipeline.ingest.units import Unit, as_quantity, bracketed_unit, has_multiplier, parse_unit, unit_endings
from pipeline.ingest.vocabulary import fold
from schemas.sheets import Sheet, SheetColumn

_SUFFIXES = {"kg_m3": "kg/m3", "mm2": "mm2", "mm": "mm", "kn": "kN", "mpa": "MPa", "pct": "%", "n": "N", "g": "g"}
# Anything longer is a sentence.
_LONGEST = 200
# One slip of the finger in a word of six letters. Penguji and Pengujian are as alike, so the cells must fit too.
_MISSPELT_LIKENESS = 0.82
_NUMBERED = re.compile(r"(.*?[^\W\d])(?:[\s.#-]*(?:ke[- ])?([1-9])|\s+(I{1,3}|IV|V|VI))")
_AT_AGE = re.compile(r"(.+?)\s+(?:(?:umur|usia|age)\s+)?([1-9]\d{0,2})[ -]?(?:hari|hr|days?)", re.IGNORECASE)
_LETTERED = re.compile(r"(.*[^,])\s([A-E])")
_ROMAN = ("I", "II", "III", "IV", "V", "VI")
# What is measured several times on one specimen, or once on each specimen of a row.
_REPEATED = ("_mm", "max_load_kn", "mass_g", "area_mm2", "reported_strength_mpa")
IGNORE = "ignore"

Named = tuple[tuple[str, str], ...]
"""[columns] of campaign.toml: a heading, and the heading that it stands for or `IGNORE`."""


class Rank(IntEnum):
    """Of two headings for one column, the higher is read."""

    LOOSE = -1
    VAGUE = 0
    SYNONYM = 1
    DECLARED = 2
    NAMED = 3


@dataclass(frozen=True)
class Heading:
    """`factor` converts to the column's own unit. It is None where a needed unit is missing or of the wrong kind.

    `number` is the 2 of Diameter 2, or with `is_at_age` the 7 of Beban 7 hari.
    """

    column: SheetColumn
    written: str
    factor: float | None
    unit: Unit | None = None
    rank: Rank = Rank.DECLARED
    number: int | None = None
    is_symbol: bool = False
    is_at_age: bool = False

    @cached_property
    def name(self) -> str:
        return self.column.name


@cache
def stem_and_unit(name: str) -> tuple[str, Unit | None]:
    """length_mm is length, in mm."""
    for suffix, symbol in _SUFFIXES.items():
        if name.endswith(f"_{suffix}"):
            return name.removesuffix(f"_{suffix}"), parse_unit(symbol)
    return name, None


@cache
def column_named(name: str, sheet: Sheet) -> SheetColumn:
    """A declared column, or one of the vocabulary's own, which a later stage turns into declared ones."""
    declared = next((column for column in sheet.columns if column.name == name), None)
    return declared or SheetColumn(name, "float" if name.endswith("_mm") else "text", "")


def _key(text: str) -> str:
    return fold(text).replace(" ", "")


@cache
def _declared(sheet: Sheet) -> dict[str, SheetColumn]:
    return {_key(name): c for c in sheet.columns for name in (stem_and_unit(c.name)[0], *c.aliases)}


def _loose_keys(text: str, sheet: Sheet) -> list[tuple[str, ...]]:
    """Its words in any order; then without those that add nothing; then without its symbol too."""
    own = sorted(set(tokens(text)))
    plain = [word for word in own if (word,) not in listed(words.FILLERS[sheet.name])]
    return [tuple(own), tuple(plain), tuple(word for word in plain if (word,) not in listed(words.SYMBOLS))]


@cache
def _synonyms(sheet: Sheet) -> dict[tuple[str, ...], dict[str, Rank]]:
    found: dict[tuple[str, ...], dict[str, Rank]] = defaultdict(dict)
    declared = {c.name: ", ".join((stem_and_unit(c.name)[0], *c.aliases)) for c in sheet.columns}
    for table, rank in (
        (words.SYNONYMS[sheet.name], Rank.SYNONYM),
        (declared, Rank.SYNONYM),
        (words.VAGUE[sheet.name], Rank.VAGUE),
    ):
        for name, phrases in table.items():
            for phrase in phrases.split(", "):
                found[_loose_keys(phrase, sheet)[0]][name] = rank
    return dict(found)


@cache
def heading_words(sheet: Sheet) -> frozenset[str]:
    return frozenset(word for key in _synonyms(sheet) for word in key)


def _readings(text: str) -> list[tuple[str, Unit | None]]:
    bracketed = bracketed_unit(text)
    camel = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return [*([bracketed] if bracketed else []), (text, None), *unit_endings(text), *unit_endings(camel)]


def name_and_unit(text: str) -> tuple[str, Unit | None]:
    return next((reading for reading in _readings(text) if reading[1]), (text, None))


def conversion(unit: Unit | None, column: SheetColumn) -> float | None:
    own = stem_and_unit(column.name)[1]
    if own is None:
        return 1.0
    given = as_quantity(unit, own.quantity) if unit else None
    return given.factor / own.factor if given else None


def days_in(text: str) -> float | None:
    """The days in the unit of age that the text names; one, if it names none."""
    return next((days for days, units in words.AGE_UNITS.items() if mentions(text, units)), 1)


def in_unit(heading: Heading, unit: Unit | None) -> Heading:
    if heading.name == "age_days":
        return replace(heading, factor=days_in(heading.written))
    is_scaled = unit is None and heading.column.type == "float" and has_multiplier(heading.written)
    return replace(heading, unit=unit, factor=None if is_scaled else conversion(unit, heading.column))


@lru_cache(maxsize=4096)
def read_heading(text: str, sheet: Sheet, named: Named = ()) -> Heading | None:
    text = " ".join(text.split()).strip("*: ")
    if not text or len(text) > _LONGEST:
        return None
    if target := setting_for(text, named):
        meant = None if target == IGNORE else read_heading(target, sheet)
        return meant and in_unit(replace(meant, written=text, rank=Rank.NAMED), name_and_unit(text)[1] or meant.unit)
    readings = _readings(text)
    for reader in (
        _as_declared,
        _as_lettered,
        _as_synonym,
        _as_numbered,
        _as_at_level,
        _as_at_age,
        _as_varied,
        _as_result,
        _as_loose,
    ):
        for name, unit in readings:
            if heading := reader(name, unit, sheet):
                return in_unit(replace(heading, written=text), unit)
    # What is in the brackets is then a remark, or a unit that is not known.
    bare = re.sub(r"[(\[].*[)\]]", "", text)
    heading = (_as_declared(bare, None, sheet) or _as_synonym(bare, None, sheet)) if bare != text else None
    if heading is None or (heading.column.type == "float" and mentions(text, words.HARMLESS)):
        return None
    return in_unit(replace(heading, written=text), None)


def setting_for(text: str, named: Named) -> str | None:
    """A setting may give the heading with its unit or without."""
    for spelling in (text, name_and_unit(text)[0]) if named else ():
        for heading, target in named:
            if (_key(heading) or heading) == (_key(spelling) or spelling):
                return target
    return None


def _as_declared(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    # After a comma stands a symbol, unless it is the only unit.
    stem, _, symbol = name.rpartition(",")
    has_symbol = len(symbol.strip()) <= 2 and (unit or not parse_unit(symbol))
    column = _declared(sheet).get(_key(name)) or (_declared(sheet).get(_key(stem)) if has_symbol else None)
    # Kuat Tekan (kN) is a load.
    if column is None or (column.name == "reported_strength_mpa" and unit and unit.quantity == "force"):
        return None
    is_vague = _synonyms(sheet).get(_loose_keys(name, sheet)[0], {}).get(column.name) == Rank.VAGUE
    return Heading(column, name, None, rank=Rank.VAGUE if is_vague else Rank.DECLARED)


def _as_synonym(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    """P is a length or a load, as its unit says."""
    # Umur (hari) and Age in days have their unit among their words.
    if "age" in tokens(name):
        name = " ".join(w for w in tokens(name) if not any(is_one_of(w, units) for units in words.AGE_UNITS.values()))
    for key in filter(None, _loose_keys(name, sheet)):
        for column_name, rank in _synonyms(sheet).get(key, {}).items():
            column = column_named(column_name, sheet)
            takes_unit = stem_and_unit(column_name)[1] is not None or column_name in ("group", "age_days", "specified")
            if unit is None or (takes_unit and conversion(unit, column)):
                # The mean of a row's sizes is a size, but the mean of a group's loads is no load.
                if "mean" in tokens(name) and not column_name.endswith("_mm"):
                    return None
                if column_name == "specified" and mentions(name, words.REACHED):
                    return None
                is_symbol = (takes_unit and len(_key(name)) <= 2 and column_name != "diameter_mm") or _key(name) == "d"
                return Heading(column, name, None, rank=rank, is_symbol=is_symbol)
    return None


def _as_numbered(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    found = _NUMBERED.fullmatch(name)
    heading = found and _as_synonym(found[1], unit, sheet)
    if not (found and heading and heading.name.endswith(_REPEATED)):
        return None
    return replace(heading, number=int(found[2]) if found[2] else _ROMAN.index(found[3]) + 1)


def _as_lettered(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    """Only of loads: beside a size or an area, the letter is its symbol."""
    found = _LETTERED.fullmatch(name)
    heading = found and _as_synonym(found[1], unit, sheet)
    if not (found and heading and heading.name == "max_load_kn"):
        return None
    return replace(heading, number=ord(found[2]) - ord("A") + 1)


def _as_at_level(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    for number, level in enumerate(words.LEVELS, start=1):
        if mentions(name, level):
            heading = _as_synonym(" ".join(w for w in tokens(name) if not is_one_of(w, level)), unit, sheet)
            return replace(heading, number=number) if heading and heading.name == "diameter_mm" else None
    return None


def _as_at_age(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    """Only of loads: a strength at 28 days is as often converted as measured."""
    found = _AT_AGE.fullmatch(name)
    heading = found and _as_synonym(found[1], unit, sheet)
    if not (found and heading and heading.name == "max_load_kn"):
        return None
    return replace(heading, number=int(found[2]), is_at_age=True)


def _as_loose(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    if sheet.name != "specimens" or unit is None or unit.quantity not in words.LOOSE or len(_key(name)) < 2:
        return None
    column, own_words = words.LOOSE[unit.quantity]
    fillers = words.FILLERS[sheet.name]
    if "mean" in tokens(name) or is_made_of(name, fillers) or not is_made_of(name, f"{own_words}, {fillers}"):
        return None
    # Kuat Tekan Bata beside a prism's load is the strength of something else.
    if unit.quantity == "stress" and mentions(name, "brick, mortar, batako"):
        return None
    return Heading(column_named(column, sheet), name, None, rank=Rank.LOOSE)


def _as_varied(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    if sheet.name != "specimens" or not mentions(name, words.VARIED) or mentions(name, words.HARMLESS):
        return None
    return Heading(column_named("group", sheet), name, None, rank=Rank.VAGUE)


def _as_result(name: str, unit: Unit | None, sheet: Sheet) -> Heading | None:
    if sheet.name != "specimens" or unit is None or not is_one_of(name, words.RESULT):
        return None
    column = column_named("reported_strength_mpa", sheet)
    return Heading(column, name, None, rank=Rank.VAGUE) if conversion(unit, column) else None


def suggest(text: str, sheet: Sheet) -> SheetColumn | None:
    """The column whose heading this is with a slip, if its unit fits."""
    known = _declared(sheet)
    name, unit = name_and_unit(text)
    close = difflib.get_close_matches(_key(name), known, n=1, cutoff=_MISSPELT_LIKENESS)
    return known[close[0]] if close and (unit is None or conversion(unit, known[close[0]])) else None


def is_indonesian(headings: list[str]) -> bool:
    return sum(bool(set(fold(text).split()) & set(words.INDONESIAN.split(", "))) for text in headings) >= 2


def heading_for(column: SheetColumn, indonesian: bool, unit: Unit | None = None) -> str:
    """The column as a sheet in that language would head it."""
    stem, own = stem_and_unit(column.name)
    if indonesian and column.aliases:
        return column.aliases[0] + (f" ({(unit or own).symbol})" if own else "")
    return f"{stem} ({unit.symbol})" if own and unit and unit.symbol != own.symbol else column.name
