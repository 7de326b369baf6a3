"""Rounding as by hand and in Excel, where halves go up.

A test report's digest is of these digits. So another rounding here raises the revision of every report that has such a
value.
"""

from decimal import ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

# A caliper reads 150.25 mm and a scale 12345 g. A dial is copied to four digits, but a press is good to 1 %.
SIZE_DIGITS, LOAD_DIGITS, RESULT_DIGITS = 5, 4, 3
# Beyond these, a float's digits are those of the arithmetic, and must not decide a rounding.
_TRUE_DIGITS = 12
# Room for every float, so that an absurd value is printed and does not stop the run.
_ANY_FLOAT = Context(prec=700)
# A long sheet repeats its sizes on every row.
_REMEMBERED = 1024


@lru_cache(maxsize=_REMEMBERED)
def as_read(value: float | None, digits: int) -> str | None:
    """A reading, without zeros that nobody read."""
    return None if value is None else format(to_digits(value, digits).normalize(), "f")


@lru_cache(maxsize=_REMEMBERED)
def measured(value: float | None, digits: int = RESULT_DIGITS) -> str | None:
    """A result to its digits, or in whole if it has more."""
    if value is None:
        return None
    return to_places(value, max(0, digits - 1 - to_digits(value, digits).adjusted()) if value else 0)


def achieved(percentage: float | None) -> str | None:
    """Rounded down, so that a group just short of its grade never shows 100.0."""
    return to_places(percentage, 1, ROUND_FLOOR)


def to_places(value: float | None, places: int, rounding: str = ROUND_HALF_UP) -> str | None:
    if value is None:
        return None
    return format(_exact(value).quantize(Decimal(1).scaleb(-places), rounding, _ANY_FLOAT), "f")


def to_digits(value: float, digits: int) -> Decimal:
    exact = _exact(value)
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() + 1 - digits), ROUND_HALF_UP)


def _exact(value: float) -> Decimal:
    return Decimal(f"{value:.{_TRUE_DIGITS}g}")
