"""What the load alone says: its sign, its zero, and whether the specimen failed."""

import numpy as np

from pipeline.curves.arrays import Array, noise, resting_level
from pipeline.materials.gauges import line
from pipeline.materials.loading_path import Dip, find_dips
from pipeline.notes import Note, Refusal

_DROP_AT_FAILURE, _CLEAR_DROP = 0.01, 0.15
_WORTH_A_NOTE = 0.01
# A loading of like size comes to 70 % of the peak, and between two of them the load falls by more than half.
_LIKE_SIZE, _FAR = 0.7, 0.5
# A loop closes within a few per cent of the strain that it left; cracked masonry creeps somewhat further.
_LOOP_CLOSES = (0.9, 1.3)
# In standard deviations: the highest reading is some two above the curve, and its rivals as far below.
_TOP_OF_NOISE = 4


def positive_load(load_n: Array, notes: list[Note], zero: bool) -> Array:
    """Loading as positive. A steady start is the zero only where it cannot be a seating load."""
    if not np.ptp(load_n):
        raise Refusal("flat_record.specimen")
    load = load_n if load_n.max() >= -load_n.min() else -load_n
    start, rest = resting_level(load) or (min(float(load[0]), 0.0), 0)
    peak, scatter = float(load.max()), 3 * noise(load)
    if not zero or abs(start) <= scatter:
        return load
    returns = min(abs(end - start) for end in (load[-1], np.median(load[-5:]))) < max(
        min(0.2 * start, 0.01 * peak), scatter
    )
    if rest and (start < 0 or returns):
        if abs(start) > _WORTH_A_NOTE * peak:
            notes.append(Note("info", "load_zeroed.specimen", offset_kn=start / 1e3))
        return load - start
    if abs(start) > _WORTH_A_NOTE * peak:
        notes.append(Note("warning", "seating_load", load_kn=start / 1e3))
    return load


def has_failed(load_n: Array) -> bool:
    """Whether the load fell after its peak by more than its noise, and than the dips from which it had recovered."""
    peak = int(load_n.argmax())
    dips = _dips(load_n, 0.5)
    usual = max(_DROP_AT_FAILURE, 1.5 * float(dips.max()), 6 * noise(load_n[: peak + 1]) / load_n[peak])
    return final_drop(load_n) > min(usual, _CLEAR_DROP)


def was_unloaded_intact(load_n: Array, strain: Array) -> bool:
    """Whether the curve was still straight at its peak and then ran back down itself, as when a run is stopped."""
    peak = int(load_n.argmax())
    load, rise = load_n[: peak + 1] / load_n[peak], strain[: peak + 1]
    middle, top = (load > 0.4) & (load < 0.7), load > 0.9
    after = np.flatnonzero(load_n[peak:] < 0.9 * load_n[peak])
    if min(middle.sum(), top.sum()) < 3 or not len(after) or not np.isfinite(strain[: peak + after[0] + 1]).all():
        return False
    early, late = (line(load[part], rise[part])[0] for part in (middle, top))
    back = peak + after[0]
    recovery = (strain[peak] - strain[back]) / (1 - load_n[back] / load_n[peak])
    return bool(late < 1.2 * early and 0.4 * early < recovery < 1.5 * early)


def final_drop(load_n: Array) -> float:
    """How far the load fell after its peak, as a share of it."""
    return float(1 - load_n[load_n.argmax() :].min() / load_n.max())


def _dips(load_n: Array, above: float) -> Array:
    """Before the peak, how far the load is below its highest so far, once that is `above` a share of the peak."""
    rise = load_n[: load_n.argmax() + 1]
    highest = np.maximum.accumulate(rise)
    high = highest >= above * rise[-1]
    return 1 - rise[high] / highest[high]


def strain_at_peak(load_n: Array, strain: Array) -> float | None:
    """In the middle of the readings that only noise tells from the highest. None beyond the gauges' range."""
    top = strain[load_n >= load_n.max() - _TOP_OF_NOISE * noise(load_n)]
    return float(np.nanmedian(top)) if np.isfinite(strain[load_n.argmax()]) else None


def was_loaded_twice(load_n: Array, strain: Array | None) -> bool:
    """Whether the load comes near its peak, falls far, and comes near it again, as with two specimens in one file.

    An unloading loop that the gauges followed is one specimen's.
    """
    if _dips(load_n[::-1], _LIKE_SIZE).max() > _FAR:
        return True
    if _dips(load_n, _LIKE_SIZE).max() <= _FAR:
        return False
    return strain is None or not all(
        _is_loop(load_n, strain, dip)
        for dip in find_dips(load_n)
        if load_n[dip.start] >= _LIKE_SIZE * load_n.max() and load_n[dip.bottom] < _FAR * load_n[dip.start]
    )


def _is_loop(load_n: Array, strain: Array, dip: Dip) -> bool:
    """The load is taken off, where a break drops it at once, and the strain goes back with it and returns."""
    fall = load_n[dip.start : dip.bottom + 1]
    leaves = dip.start + int(np.flatnonzero(fall > _LIKE_SIZE * fall[0])[-1])
    returns = dip.bottom + int(np.argmax(load_n[dip.bottom :] >= load_n[leaves]))
    is_gradual = -np.diff(fall).min() < _FAR * fall[0]
    low, high = (share * strain[leaves] for share in _LOOP_CLOSES)
    return bool(is_gradual and strain[dip.bottom] < strain[leaves] and low < strain[returns] < high)
