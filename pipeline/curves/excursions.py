"""A test as excursions: runs of samples in one direction, from one reversal to the next."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array, Indices, extremes_of_blocks

# Leaves some tens of blocks to each excursion of a test with hundreds of cycles.
_BLOCKS = 20_000
# The first cycles of a protocol span 1 % of the last ones or more; a transducer resolves a tenth of that.
_LEAST_TRAVEL = 0.001
# A pump that relaxes sheds a tenth or two of its load, and an unloading all of it.
_UNLOADING = 0.5
# Hum and a creeping jack move the load by 1 or 2 % of its peak; a protocol's first cycle, by 10 % or more.
LEAST_LOAD = 0.05
# A broken specimen swings with no load. No slip of a bracket is a tenth of the whole test's span.
_LONG_TRAVEL = 0.1


@dataclass(frozen=True)
class Excursion:
    """Samples `start` to `end`, both included, so that neighbours share their reversal. `sign` is 1 towards push."""

    start: int
    end: int
    sign: int

    @property
    def samples(self) -> slice:
        return slice(self.start, self.end + 1)


def find_excursions(displacement_mm: Array, load_n: Array) -> list[Excursion]:
    """They cover every sample and alternate in sign. What is too slight to be one is part of the one around it."""
    span_mm, peak_n = float(np.ptp(displacement_mm)), float(max(load_n.max(), -load_n.min()))
    places = [0, *turning_points(displacement_mm, _LEAST_TRAVEL * span_mm).tolist(), len(load_n) - 1]
    travel, load = (dict(zip(places, values[places].tolist(), strict=True)) for values in (displacement_mm, load_n))

    def length(start: int, end: int) -> float:
        return abs(travel[end] - travel[start])

    def sign(start: int, end: int) -> int:
        return 1 if travel[end] > travel[start] else -1

    def is_excursion(start: int, end: int) -> bool:
        along = (load[end] - load[start]) * sign(start, end)
        is_driven = along > max(_UNLOADING * abs(load[start]), LEAST_LOAD * peak_n)
        return is_driven or length(start, end) > _LONG_TRAVEL * span_mm

    kept: list[int] = []
    for place in places:
        kept.append(place)
        # As in rainflow counting, a swing goes only if it lies within its neighbours, so that the true tips stay.
        while len(kept) >= 4:
            before, inner, after = (length(*pair) for pair in pairwise(kept[-4:]))
            if inner > after or (inner > before and len(kept) > 4) or is_excursion(kept[-3], kept[-2]):
                break
            del kept[-3:-1]
    while len(kept) > 2 and (not is_excursion(kept[0], kept[1]) or sign(*kept[:2]) == sign(*kept[1:3])):
        del kept[1]
    while len(kept) > 2 and not is_excursion(kept[-2], kept[-1]):
        kept.pop()
    signs = [sign(*pair) for pair in pairwise(kept)]
    turns = [
        turn + _most_loaded(displacement_mm[turn:after], load_n[turn:after], own)
        for (turn, after), own in zip(pairwise(kept[1:]), signs, strict=False)
    ]
    return [Excursion(*pair, own) for pair, own in zip(pairwise([0, *turns, places[-1]]), signs, strict=True)]


def _most_loaded(travel: Array, load: Array, sign: int) -> int:
    """Among the equal readings with which a coarse transducer passes a tip, the tip is the one with the most load."""
    equal = int(np.argmax(travel != travel[0])) or len(travel)
    return int(np.argmax(sign * load[:equal]))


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
