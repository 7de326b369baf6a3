"""How many digits of a measurement are worth showing."""

import math
from collections.abc import Iterable

from pipeline.wording import Wording

# A caliper reads 150.25 mm and a scale 12,345 g. A press is good to 1 %, but its dial is copied to four digits.
SIZE_DIGITS, LOAD_DIGITS = 5, 4


def half_up(value: float) -> float:
    """Nudged, so that 26.25 rounds to 26.3: as by hand, in Excel and in the test report."""
    return value * (1 + 1e-12)


def significant(value: float | None, digits: int = 3) -> float | None:
    """For moduli and densities, whose last whole digits mean nothing."""
    return value and float(f"{half_up(value):.{digits}g}")


def places_read(values: Iterable[float | None], digits: int) -> int:
    """The decimals that these readings were taken to, so that 450 kN is not shown as 450.0."""
    texts = (f"{float(f'{value:.{digits}g}'):.6f}".rstrip("0") for value in values if value)
    return max((len(text.partition(".")[2]) for text in texts), default=0)


def fixed(value: float | None, places: int, w: Wording) -> str | None:
    return None if value is None else w.decimals(f"{round(half_up(value), places) + 0:.{places}f}").replace("-", "−")


def as_read(value: float | None, w: Wording, digits: int = SIZE_DIGITS) -> str | None:
    return fixed(value, places_read([value], digits), w)


def achieved_pct(value: float | None) -> float | None:
    """Rounded down, so that a group just short of its grade never shows 100.0."""
    return value and math.floor(round(10 * value, 6)) / 10
