"""Yield in a tension test."""

import numpy as np

from pipeline.curves.arrays import Array, Indices, noise
from pipeline.materials.gauge_range import despiked
from pipeline.materials.loading_path import Dip, find_dips, least_dip
from pipeline.materials.standards import YIELD_OFFSET

# In plastic strain. Relaxing for a pause takes less, and a yield plateau ten times more.
_NOTCH_WIDTH = 0.0005
# Of the peak: no structural steel yields lower, and a drop above that has no hardening after it.
_LEAST_YIELD, _LEAST_UPPER_YIELD, _MOST_UPPER_YIELD = 0.3, 0.5, 0.97
# Of the offset yield, which lies on the plateau, or on the drop to it.
_UPPER_OF_OFFSET = (0.97, 1.25)
# The load's last 2 % before an upper yield come at nearly the elastic pace; in hardening, tens of times slower.
_APPROACH, _SLOWEST_APPROACH = 0.02, 6
# Of a dip's level: above the grips' seating, and below yield even for a dip late in hardening.
_SURELY_ELASTIC = (0.3, 0.6)
# The share of a dip's readings near its usual level. Where the load climbs straight back, it is a quarter.
_ON_THE_PLATEAU = 0.35


def yields_mpa(stress: Array, plastic: Array | None) -> tuple[float | None, float | None]:
    """The 0.2 % offset yield and the upper yield. `plastic` is the strain beyond the modulus line, or NaN."""
    rise = stress[: stress.argmax() + 1]
    if plastic is not None and (read := np.isfinite(plastic)).any():
        scatter, known, plastic = noise(stress), stress[read], despiked(plastic[read])
        # Twice, for a notch that lies across the edge of a cell.
        for _ in range(2):
            kept = _uninterrupted(known, plastic, scatter)
            known, plastic = known[kept], plastic[kept]
        if offset := _offset_yield(known, plastic):
            return offset, _upper_yield(known, plastic, offset, rise[-1], scatter)
    return None, next((_level(rise, dip) for dip in find_dips(stress) if _looks_like_yield(rise, dip)), None)


def _uninterrupted(stress: Array, plastic: Array, scatter: float) -> Indices:
    """The samples that lie on the bar's own curve.

    A pause, a slip or an unloading is a narrow notch in it: the load falls and comes back with hardly any yielding.
    """
    cells = np.floor(np.maximum.accumulate(plastic) / _NOTCH_WIDTH)
    rim = np.minimum(_highest_just_before(stress, cells), _highest_just_before(stress[::-1], cells[::-1])[::-1])
    return np.flatnonzero(rim - stress <= least_dip(rim, scatter) / 2)


def _highest_just_before(stress: Array, cells: Array) -> Array:
    """The highest stress so far in each sample's own cell and the one before it."""
    starts = np.diff(cells, prepend=np.nan) != 0
    number = np.cumsum(starts) - 1
    # Lifting each cell above the last restarts the running maximum.
    lift = number * (np.ptp(stress) + 1)
    previous = np.append(-np.inf, np.maximum.reduceat(stress, np.flatnonzero(starts)))[number]
    return np.asarray(np.maximum(np.maximum.accumulate(stress + lift) - lift, previous))


def _offset_yield(stress: Array, plastic: Array) -> float | None:
    """Where the curve meets the modulus line shifted by 0.2 %. None where the gauges did not last that far."""
    after = int(((plastic >= YIELD_OFFSET) & (stress > _LEAST_YIELD * stress.max())).argmax())
    if after == 0 or not plastic[after - 1] < YIELD_OFFSET:
        return None
    return float(np.interp(YIELD_OFFSET, plastic[after - 1 : after + 1], stress[after - 1 : after + 1]))


def _upper_yield(stress: Array, plastic: Array, offset_yield: float, peak: float, scatter: float) -> float | None:
    """The highest stress before the first drop of the uninterrupted curve."""
    highest = np.maximum.accumulate(stress)
    low, high = (share * offset_yield for share in _UPPER_OF_OFFSET)
    found = (highest - stress > least_dip(highest, scatter)) & (highest > low)
    found &= highest < min(high, _MOST_UPPER_YIELD * peak)
    # The bar yields on after it, unlike after the pause in which an extensometer is taken off.
    found &= plastic < plastic.max() - 2 * _NOTCH_WIDTH
    # It goes down to the plateau, unlike a serration during hardening.
    found &= stress < offset_yield / _UPPER_OF_OFFSET[0] + (highest - offset_yield) / 2
    return float(highest[found.argmax()]) if found.any() else None


def _level(rise: Array, dip: Dip) -> float:
    return float(rise[: dip.start + 1].max())


def _looks_like_yield(rise: Array, dip: Dip) -> bool:
    """By the load alone: the dip ends the steep rise, and the load stays a little below it for a while."""
    level = _level(rise, dip)
    if not _LEAST_UPPER_YIELD < level / rise[-1] < _MOST_UPPER_YIELD:
        return False
    highest = np.maximum.accumulate(rise[: dip.start + 1])
    low, high, near, top = np.searchsorted(highest, level * np.array([*_SURELY_ELASTIC, 1 - _APPROACH, 1]))
    samples_per_level = (high - low) / (_SURELY_ELASTIC[1] - _SURELY_ELASTIC[0])
    is_steep = top - near <= 1 + _SLOWEST_APPROACH * _APPROACH * samples_per_level
    usual = float(np.median(rise[dip.start + 1 : dip.end]))
    stays = np.mean(np.abs(rise[dip.start + 1 : dip.end] - usual) < (level - usual) / 4) > _ON_THE_PLATEAU
    return bool(is_steep and stays and level < _UPPER_OF_OFFSET[1] * usual)
