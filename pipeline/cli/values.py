"""From an option's text to its value."""

import argparse
import math
import re
from collections.abc import Callable
from datetime import timedelta

from pipeline.language import terminal_wording
from pipeline.wording import Message
from schemas.declare import Column

EXPORTS = ("xlsx", "csv", "parquet", "sap2000", "opensees", "summary")


def positive(text: str) -> float:
    value = not_negative(text)
    if not value:
        raise _wrong(Message("it must be above 0"))
    return value


def _wrong(why: Message) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(terminal_wording()(why))


def not_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise _wrong(Message("{text} is no number with a decimal point", text=text)) from None
    if not 0 <= value < math.inf:
        raise _wrong(Message("{text} is negative or not finite", text=text))
    return value


def interval(text: str) -> timedelta:
    found = re.fullmatch(r"(\d{1,5}) ?(s|m|min|h|d)", text)
    if not found or not int(found[1]):
        raise _wrong(Message("{text} is no interval such as 30s, 10m, 2h or 1d", text=text))
    return timedelta(seconds=int(found[1]) * {"s": 1, "m": 60, "h": 3600, "d": 86400}[found[2][0]])


def exported(text: str) -> str:
    if text not in EXPORTS:
        raise _wrong(Message("{text} is none of {choices}", text=text, choices=EXPORTS))
    return text


def count(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d{0,2}", text):
        raise _wrong(Message("{text} is no whole number from 1 to 999", text=text))
    return int(text)


def within(column: Column) -> Callable[[str], float]:
    """A column without a minimum must be above 0."""

    def value(text: str) -> float:
        number = positive(text) if column.minimum is None else not_negative(text)
        low, high = column.minimum or 0, column.maximum or 1e7
        if not low <= number <= high:
            raise _wrong(
                Message("{text} is outside {low:g} to {high:g}; check its unit", text=text, low=low, high=high)
            )
        return number

    return value
