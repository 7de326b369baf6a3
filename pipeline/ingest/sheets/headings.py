"""Which declared column a heading means, and in what unit."""

import difflib
import re
from dataclasses import dataclass
from functools import cache, lru_cache

from pipeline.ingest.units import Unit, as_quantity, bracketed_unit, has_multiplier, parse_unit, unit_endings
from pipeline.ingest.vocabulary import fold
from schemas.sheets import Sheet, SheetColumn

_SUFFIXES = {"kg_m3": "kg/m3", "mm2": "mm2", "mm": "mm", "kn": "kN", "mpa": "MPa", "pct": "%", "n": "N", "g": "g"}


@dataclass(frozen=True)
class Heading:
    """`factor` converts to the column's own unit. It is None where a needed unit is missing or of the wrong kind."""

    column: SheetColumn
    written: str
    factor: float | None


@cache
def stem_and_unit(name: str) -> tuple[str, Unit | None]:
    """length_mm is length, in mm."""
    for suffix, symbol in _SUFFIXES.items():
        if name.endswith(f"_{suffix}"):
            return name.removesuffix(f"_{suffix}"), parse_unit(symbol)
    return name, None


def _key(text: str) -> str:
    return fold(text).replace(" ", "")


@cache
def _known(sheet: Sheet) -> dict[str, SheetColumn]:
    return {_key(name): c for c in sheet.columns for name in (stem_and_unit(c.name)[0], *c.aliases)}


def _readings(text: str) -> list[tuple[str, Unit | None]]:
    bracketed = bracketed_unit(text)
    camel = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    bare = re.sub(r"[(\[].*[)\]]", "", text)
    return [*([bracketed] if bracketed else []), (text, None), *unit_endings(text), *unit_endings(camel), (bare, None)]


def conversion(unit: Unit | None, column: SheetColumn) -> float | None:
    own = stem_and_unit(column.name)[1]
    if own is None:
        return 1.0
    given = as_quantity(unit, own.quantity) if unit else None
    return given.factor / own.factor if given else None


@lru_cache(maxsize=1024)
def read_heading(text: str, sheet: Sheet, unit_below: str = "") -> Heading | None:
    text = " ".join(text.split()).strip("* ")
    known = _known(sheet)
    for name, unit in _readings(text) if len(text) < 200 else []:
        if column := known.get(_key(name)) or known.get(_key(re.sub(r", ?\w{1,2}\s*$", "", name))):
            factors = {conversion(given, column) for given in (unit, parse_unit(unit_below)) if given} or {
                conversion(None, column)
            }
            is_plain = len(factors) == 1 and not (unit is None and column.type == "float" and has_multiplier(text))
            return Heading(column, text, factors.pop() if is_plain else None)
    return None


def suggest(text: str, sheet: Sheet) -> SheetColumn | None:
    known = _known(sheet)
    for name, _ in reversed(_readings(text)):
        if close := difflib.get_close_matches(_key(name), known, n=1, cutoff=0.8):
            return known[close[0]]
    return None
