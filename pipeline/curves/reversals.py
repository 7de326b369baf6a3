"""The turning points of a record."""

from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array, Indices, extremes_of_blocks, noise

_BLOCKS = 20_000
_NOISE_MULTIPLE = 10  # A million samples of normal noise span ten standard deviations.
_LEAST_OF_RANGE = 0.001
_SLIP_OF_DISPLACEMENT, _SLIP_OF_LOAD = 0.25, 0.5
_TREMOR_OF_DISPLACEMENT, _TREMOR_OF_LOAD = 0.01, 0.015


def turning_points(values: Array, threshold: float) -> Indices:
    """Alternate maxima and minima, each reached and left by more than `threshold`."""
    places = extremes_of_blocks(values, _BLOCKS)
    thinned = values[places].tolist()
    turns: list[int] = []
    low, high, rising = 0, 0, None
    for index, value in enumerate(thinned):
        high = index if value > thinned[high] else high
        low = index if value < thinned[low] else low
        if rising is not False and value < thinned[high] - threshold:
            turns += [high] if rising else []
            rising, low = False, index
        elif rising is not True and value > thinned[low] + threshold:
            turns += [low] if rising is False else []
            rising, high = True, index
    return places[turns]


def reversal_threshold(values: Array) -> float:
    span = float(np.ptp(values))
    # Between readings taken by hand, what looks like noise is the test itself.
    is_coarse = len(values) < 1000 and np.median(np.abs(np.diff(values))) > 0.01 * span
    return float(np.clip(0 if is_coarse else _NOISE_MULTIPLE * noise(values), _LEAST_OF_RANGE * span, 0.05 * span))


def reversals(displacement_mm: Array, load_n: Array) -> Indices:
    """Where loading turns back: not noise, and not a slip, in which the load is mostly kept."""
    turns = turning_points(displacement_mm, reversal_threshold(displacement_mm)).tolist()
    reach, peak = float(np.abs(displacement_mm).max()), float(np.abs(load_n).max())

    tremor = max(_TREMOR_OF_LOAD * peak, _NOISE_MULTIPLE * noise(load_n))

    def is_slip(start: int, end: int) -> bool:
        travel, shed = abs(displacement_mm[end] - displacement_mm[start]), float(np.ptp(load_n[start : end + 1]))
        if travel < _TREMOR_OF_DISPLACEMENT * reach and shed < tremor:
            return True
        kept = abs(load_n[end] - load_n[start]) < _SLIP_OF_LOAD * abs(load_n[start])
        return bool(kept and travel < _SLIP_OF_DISPLACEMENT * abs(displacement_mm[start]))

    # A pair goes only if it lies within its neighbours, so that the true extreme stays.
    kept = [0]
    for turn in [*turns, len(displacement_mm) - 1]:
        kept.append(turn)
        while len(kept) >= 4:
            before, inner, after = (abs(displacement_mm[b] - displacement_mm[a]) for a, b in pairwise(kept[-4:]))
            if inner > after or (inner > before and len(kept) > 4) or not is_slip(kept[-3], kept[-2]):
                break
            del kept[-3:-1]
    kept = kept[1:-1]
    if kept and is_slip(0, kept[0]):
        kept.pop(0)
    if kept and is_slip(kept[-1], len(displacement_mm) - 1):
        kept.pop()
    return np.array(kept, np.intp)
