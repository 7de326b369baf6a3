"""From one cell to the value that its column declares."""

import difflib
import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any

from pipeline.ingest.numbers import readings
from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.dates import date_readings, day_and_month
from pipeline.ingest.sheets.grades import with_heading
from pipeline.ingest.sheets.headings import Heading, conversion, days_in, stem_and_unit
from pipeline.ingest.sheets.phrases import choice_of, is_one_of, mentions, spellings
from pipeline.ingest.units import parse_unit
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Note, Refusal
from schemas.sheets import SPELLINGS

_NOTHING = {"-", "–", "—", "n/a", "#n/a", "na", "nan", "null", "none"}
_NOT_EXCLUDED = {"no", "n", "false", "0", "tidak", "tdk", "tidak ada", "salah"}
# One slip in a word of four letters. Lentur is no slip for any test.
_MISSPELT_LIKENESS = 0.75


@dataclass(frozen=True)
class Habits:
    """How this sheet writes numbers and dates, where its cells settle it."""

    decimal: str | None
    day_first: bool | None


def read_value(cell: Any, heading: Heading, habits: Habits, doubts: list[Note]) -> Any:
    """Raises Refusal for a cell that cannot be read. What else a cell could mean is added to `doubts`."""
    column = heading.column
    # NA is an id or a group's name as good as any.
    may_be_name = column.required or (column.name.endswith(("group", "series", "_id")) and str(cell).isalpha())
    if cell == "" or (str(cell).lower() in _NOTHING and not may_be_name):
        return None
    if column.type != "text" and isinstance(cell, str) and not cell[0].isdigit() and is_one_of(cell, words.NOT_YET):
        return None
    if column.type == "date":
        return _date(cell, heading.written, habits.day_first, doubts)
    if column.type != "text":
        return _number(cell, heading, habits.decimal)
    text = _text(cell, heading.written, doubts)
    if column.name == "exclude" and text.lower().rstrip(".") in _NOT_EXCLUDED:
        return None
    if column.name == "specified":
        return with_heading(text, heading)
    return _choice(text, heading.written, column.name) if column.choices else text


def _text(cell: Any, heading: str, doubts: list[Note]) -> str:
    if isinstance(cell, str):
        return " ".join(unicodedata.normalize("NFC", cell).split())
    if isinstance(cell, date | time | timedelta):
        doubts.append(Note("warning", "ambiguous_date.was_text", heading=heading))
    return f"{cell.hour}:{cell.minute}" if isinstance(cell, time) else str(cell).removesuffix(".0")


def _choice(text: str, heading: str, column: str) -> str:
    if known := choice_of(text, column):
        return known
    if column == "test" and mentions(text, words.FLEXURE):
        raise Refusal("unknown_value.flexure", heading=heading, text=text)
    if close := difflib.get_close_matches(fold(text), spellings(column), n=1, cutoff=_MISSPELT_LIKENESS):
        raise Refusal("unknown_value.near", heading=heading, text=text, meant=close[0])
    raise Refusal("unknown_value.choices", heading=heading, text=text, choices=list(SPELLINGS[column]))


def _number(cell: Any, heading: Heading, decimal: str | None) -> float | int:
    factor = heading.factor
    if isinstance(cell, str):
        # H+7 is the seventh day.
        if heading.name == "age_days" and cell[:2].upper() == "H+":
            cell, factor = cell[2:].strip(), 1
        written = re.fullmatch(r"(.*\d)\s*([^\d\s.,].*)", cell)
        if written and heading.name == "age_days" and any(is_one_of(written[2], u) for u in words.AGE_UNITS.values()):
            cell, factor = written[1], days_in(written[2])
        elif written and (unit := parse_unit(written[2])):
            cell, factor = written[1], conversion(unit, heading.column)
        cell = _parse(cell, heading.written, decimal)
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        raise Refusal("not_a_number.format", heading=heading.written, text=str(cell))
    if factor is None:
        raise Refusal("missing_unit.cell", heading=heading.written, value=cell, column=_with_own_unit(heading))
    if heading.column.type == "int":
        if abs(cell) > 1e9 or cell != int(cell):
            raise Refusal("not_a_number.whole", heading=heading.written, value=cell)
        return int(cell * factor)
    # 5.02 cm is 50.2 mm, not 50.199999999999996.
    return float(cell) if factor == 1 else float(f"{cell * factor:.14g}")


def _with_own_unit(heading: Heading) -> str:
    unit = stem_and_unit(heading.name)[1]
    if "_" in heading.written or unit is None:
        return heading.name
    return f"{heading.written.partition('(')[0].strip()} ({unit.symbol})"


def _parse(text: str, heading: str, decimal: str | None) -> float:
    point, comma = readings(text)
    if point is None or comma is None or point == comma:
        if (value := comma if point is None else point) is None:
            raise Refusal("not_a_number.text", heading=heading, text=text)
        return value
    if decimal is None:
        raise Refusal("ambiguous_number.cell", heading=heading, text=text, point=point, comma=comma)
    return point if decimal == "." else comma


def _date(cell: Any, heading: str, day_first: bool | None, doubts: list[Note]) -> date:
    by_day, by_month = date_readings(cell)
    if by_day and by_month and by_day != by_month:
        if day_first is None:
            day, other, year, iso = day_and_month(by_day), day_and_month(by_month), by_day.year, str(by_day)
            doubts.append(
                Note(
                    "warning",
                    "ambiguous_date.order",
                    heading=heading,
                    text=str(cell),
                    day=day,
                    year=year,
                    other_day=other,
                    iso=iso,
                )
            )
        return by_month if day_first is False else by_day
    if found := by_day or by_month:
        return found
    raise Refusal("not_a_date", heading=heading, text=str(cell))
