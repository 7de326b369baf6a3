"""Yield in a tension test."""

import numpy as np

from pipeline.curves.arrays import Array, noise
from pipeline.materials.standards import YIELD_OFFSET

_YIELD_DROP = 0.005
_LEAST_OF_PEAK = 0.5


def offset_yield_mpa(stress: Array, strain: Array, modulus_mpa: float) -> float | None:
    """Where the curve meets the modulus line shifted by 0.2 %. None where the gauges did not last that far."""
    plastic = strain - stress / modulus_mpa
    beyond = (plastic >= YIELD_OFFSET) & (stress > 0.3 * stress.max())
    after = int(beyond.argmax())
    if after == 0 or not plastic[after - 1] < YIELD_OFFSET:
        return None
    return float(np.interp(YIELD_OFFSET, plastic[after - 1 : after + 1], stress[after - 1 : after + 1]))


def upper_yield_mpa(stress: Array, offset_yield: float | None) -> float | None:
    """The highest stress before the first drop, where hardening follows. A pause in the elastic range is no yield."""
    rise = stress[: stress.argmax() + 1]
    highest = np.maximum.accumulate(rise)
    low, high = (0.97 * offset_yield, 1.25 * offset_yield) if offset_yield else (_LEAST_OF_PEAK * rise[-1], np.inf)
    dropped = highest - rise > np.maximum(_YIELD_DROP * highest, 7 * noise(stress))
    found = dropped & (highest > low) & (highest < min(high, 0.97 * rise[-1]))
    if offset_yield:
        # A pause during hardening comes after the stress has passed the plateau for good.
        found &= rise < 1.03 * offset_yield + (highest - offset_yield) / 2
    return float(highest[found.argmax()]) if found.any() else None
