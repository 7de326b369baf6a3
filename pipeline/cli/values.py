"""From an option's text to its value."""

import argparse
import math
import re
from collections.abc import Callable
from datetime import timedelta

from schemas.declare import Column

EXPORTS = ("xlsx", "csv", "parquet", "sap2000", "opensees", "summary")


def positive(text: str) -> float:
    value = not_negative(text)
    if not value:
        raise argparse.ArgumentTypeError("it must be above 0")
    return value


def not_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is no number with a decimal point") from None
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is negative or not finite")
    return value


def interval(text: str) -> timedelta:
    found = re.fullmatch(r"(\d{1,5}) ?(s|m|min|h|d)", text)
    if not found or not int(found[1]):
        raise argparse.ArgumentTypeError(f"{text} is no interval such as 30s, 10m, 2h or 1d")
    return timedelta(seconds=int(found[1]) * {"s": 1, "m": 60, "h": 3600, "d": 86400}[found[2][0]])


def exported(text: str) -> str:
    if text not in EXPORTS:
        raise argparse.ArgumentTypeError(f"{text} is none of {', '.join(EXPORTS)}")
    return text


def count(text: str) -> int:
    if not re.fullmatch(r"[1-9]\d{0,2}", text):
        raise argparse.ArgumentTypeError(f"{text} is no whole number from 1 to 999")
    return int(text)


def within(column: Column) -> Callable[[str], float]:
    """A column without a minimum must be above 0."""

    def value(text: str) -> float:
        number = positive(text) if column.minimum is None else not_negative(text)
        low, high = column.minimum or 0, column.maximum or 1e7
        if not low <= number <= high:
            raise argparse.ArgumentTypeError(f"{text} is outside {low:g} to {high:g}; check its unit")
        return number

    return value
