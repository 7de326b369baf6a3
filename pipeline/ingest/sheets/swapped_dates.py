"""Dates whose day and month a spreadsheet exchanged.

Set for another country, it takes 05/08/2024 for 8 May, and leaves 19/08/2024 as text. So text beside true dates, none
of which is past the twelfth, is the sign.
"""

import re
from collections.abc import Iterable
from datetime import date
from typing import Any

from pipeline.ingest.sheets.dates import date_readings, day_and_month
from pipeline.ingest.sheets.titles import Fact
from pipeline.notes import Note
from schemas.declare import Row

# The ages of PBI 1971's table and of the usual test schedules.
_USUAL_AGES = (1, 3, 7, 14, 21, 28, 56, 90, 91)
_DATES = ("cast_date", "test_date")


def swap_signs(cells: Iterable[Any]) -> tuple[bool, bool]:
    """Whether every true date could have been swapped, and whether text that the spreadsheet refused lies beside."""
    cells = set(cells)
    typed = [date_readings(cell) for cell in cells if isinstance(cell, str) and re.match(r"\d\d?[-/.]\d\d?[-/.]", cell)]
    is_possible = all(cell.day <= 12 for cell in cells if isinstance(cell, date))
    return is_possible, any((by_day is None) != (by_month is None) for by_day, by_month in typed)


def mend_swapped(values: Row, cells: list[Fact], is_possible: bool, has_sign: bool) -> list[Note]:
    """Changes `values` where the age shows a swap. Where it only may be one, the dates are left empty."""
    if not all(values[name] for name in _DATES):
        return []
    suspects = {
        fact.heading.name: fact.heading.written
        for fact in cells
        if fact.heading.name in _DATES and isinstance(fact.cell, date)
        if fact.cell.day <= 12 and fact.cell.day != fact.cell.month
    }
    if not suspects:
        return []
    stored = {name: values[name] for name in _DATES}
    swapped = {name: stored[name].replace(month=stored[name].day, day=stored[name].month) for name in suspects}
    wanted = _USUAL_AGES if values["age_days"] is None else (values["age_days"],)
    if _age(stored) in wanted or not (is_possible or has_sign):
        return []
    options = [stored | swapped, *(stored | {name: day} for name, day in swapped.items() if has_sign)]
    fitting = next((option for option in options if _age(option) in wanted), None)
    name = next((name for name in suspects if fitting and fitting[name] != stored[name]), next(iter(suspects)))
    heading, day, other = suspects[name], day_and_month(stored[name]), day_and_month(swapped[name])
    if fitting and (has_sign or values["age_days"] is not None):
        values |= fitting
        return [Note("warning", "ambiguous_date.swapped", heading=heading, day=day, other_day=other, age=_age(fitting))]
    is_doubtful = (fitting and not 0 <= _age(stored) <= max(_USUAL_AGES)) or (
        has_sign and is_possible and _age(options[0]) >= 0
    )
    if values["age_days"] is not None or not is_doubtful:
        return []
    values |= dict.fromkeys(suspects)
    return [Note("warning", "ambiguous_date.maybe_swapped", heading=heading, day=day, other_day=other)]


def _age(dates: dict[str, date]) -> int:
    return (dates["test_date"] - dates["cast_date"]).days
