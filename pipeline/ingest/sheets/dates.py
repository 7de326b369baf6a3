"""Dates as people type them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from pipeline.ingest.vocabulary import fold
from pipeline.wording import Message

_MONTH_NAMES = (
    (Message("sheet.january"), "jan"),
    (Message("sheet.february"), "feb peb"),
    (Message("sheet.march"), "mar"),
    (Message("sheet.april"), "apr"),
    (Message("sheet.may"), "may mei"),
    (Message("sheet.june"), "jun"),
    (Message("sheet.july"), "jul"),
    (Message("sheet.august"), "aug agu agt ags"),
    (Message("sheet.september"), "sep"),
    (Message("sheet.october"), "oct okt"),
    (Message("sheet.november"), "nov nop"),
    (Message("sheet.december"), "dec des"),
)
_MONTHS = {typed: number for number, (_, ways) in enumerate(_MONTH_NAMES, start=1) for typed in ways.split()}
_EXCEL_EPOCH = date(1899, 12, 30)
_YEARS = range(1940, 2101)


def date_readings(cell: object) -> tuple[date | None, date | None]:
    """The date with its day first, and with its month first. They are equal where the cell leaves no doubt."""
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
        return (day, day) if day.year in _YEARS else (None, None)
    text = re.sub(r"[ T]\d{1,2}:\d\d.*", "", str(cell))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return date_readings(_EXCEL_EPOCH + timedelta(int(text[:5])))
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(\.0)?", text):
        text = "-".join(compact.groups()[:3])
    numbers = re.findall(r"\d+", text)
    months = [_MONTHS[word[:3]] for word in re.findall(r"[a-z]+", fold(text)) if word[:3] in _MONTHS]
    if len(months) == 1 and len(numbers) == 2:
        day_text, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        found = _date(year, str(months[0]), day_text)
        return found, found
    if len(numbers) != 3 or months:
        return None, None
    if len(numbers[0]) == 4:
        return _date(*numbers), _date(*numbers)
    return _date(numbers[2], numbers[1], numbers[0]), _date(numbers[2], numbers[0], numbers[1])


def _date(year: str, month: str, day: str) -> date | None:
    try:
        century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
        found = date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if found.year in _YEARS else None


def settle_day_first(cells: Iterable[object]) -> bool | None:
    """What the dates that can be read only one way say about the others, or None if they do not agree on it."""
    pairs = map(date_readings, set(cells))
    orders = {month_first is None for day_first, month_first in pairs if (day_first is None) != (month_first is None)}
    return orders.pop() if len(orders) == 1 else None


def day_and_month(day: date) -> Message:
    return Message("sheet.day", day=day.day, month=_MONTH_NAMES[day.month - 1][0])
