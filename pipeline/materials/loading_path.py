"""The path of the load up to its peak: a first loading, interrupted by dips."""

from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, Indices, noise

# Less than any yield drop worth reporting; and the range of some thousand noisy readings.
_LEAST_DIP, _DIP_OF_NOISE = 0.005, 7
# As shares of the peak. Standards preload to 30 or 40 %; a cycle from higher up may follow yielding or cracking.
_SEATING_TOP, _SEATING_BOTTOM = (0.25, 0.5), 0.15


@dataclass(frozen=True)
class Dip:
    """The load leaves its highest level so far after `start`, and is back at it by `end`.

    It may be an unloading, a pause, a slip in the grips or a yield plateau: only a gauge can tell which.
    """

    start: int
    bottom: int
    end: int


def first_loading(stress: Array) -> Indices:
    """The samples that exceed all earlier loads, which leaves out holds and reloading."""
    rise = stress[: stress.argmax() + 1]
    return np.flatnonzero(np.diff(np.maximum.accumulate(rise), prepend=-np.inf) > 0)


def seated_loading(stress: Array) -> Indices:
    """The first loading after the last seating cycle, if there was one."""
    rise = stress[: stress.argmax() + 1]
    reached = np.maximum.accumulate(rise) / rise[-1]
    low = np.flatnonzero(
        (rise < _SEATING_BOTTOM * rise[-1]) & (reached > _SEATING_TOP[0]) & (reached < _SEATING_TOP[1])
    )
    if not len(low):
        return first_loading(stress)
    dip = low[np.flatnonzero(np.diff(low, prepend=-2) > 1)[-1] :]
    start = dip[rise[dip].argmin()]
    return start + first_loading(stress[start:])


def least_dip(level: Array, scatter: float) -> Array:
    """The least fall from a level that is not noise."""
    return np.maximum(_LEAST_DIP * level, _DIP_OF_NOISE * scatter)


def find_dips(stress: Array) -> list[Dip]:
    """Those before the peak, in order."""
    rise = stress[: stress.argmax() + 1]
    highest = np.maximum.accumulate(rise)
    least = least_dip(np.abs(highest), noise(stress))
    level = np.flatnonzero(highest - rise <= least / 2)
    deep = np.flatnonzero(highest - rise > least)
    ends = np.unique(np.searchsorted(level, deep))
    return [
        Dip(start, start + int(rise[start:end].argmin()), end)
        for start, end in zip(level[ends - 1].tolist(), level[ends].tolist(), strict=True)
    ]
