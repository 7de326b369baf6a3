"""The digits of a measurement, as the full report and the summary workbook show them."""

from collections.abc import Iterable

from pipeline import rounding
from pipeline.wording import Wording

# Further decimals are no reading's, and would stretch a whole column.
_MOST_PLACES = 6


def significant(value: float | None, digits: int = rounding.RESULT_DIGITS) -> float | None:
    """For moduli and densities, whose last whole digits mean nothing."""
    return value and float(rounding.to_digits(value, digits))


def places_read(values: Iterable[float | None], digits: int) -> int:
    """The decimals that these readings were taken to, so that 450 kN is not shown as 450.0."""
    return max((_places(rounding.as_read(value, digits)) for value in values), default=0)


def fixed(value: float | None, places: int, w: Wording) -> str | None:
    if (text := rounding.to_places(value, places)) is None:
        return None
    return w.decimals(text.replace("-", "−" if float(text) else ""))


def measured(value: float, digits: int, w: Wording) -> str | None:
    places = _places(rounding.measured(value, digits))
    return fixed(value, places, w) if round(value, _MOST_PLACES) else "0"


def as_read(value: float | None, w: Wording, digits: int = rounding.SIZE_DIGITS) -> str | None:
    return fixed(value, places_read([value], digits), w)


def achieved_pct(value: float | None) -> float | None:
    return None if (text := rounding.achieved(value)) is None else float(text)


def _places(text: str | None) -> int:
    return min(len((text or "").partition(".")[2]), _MOST_PLACES)
