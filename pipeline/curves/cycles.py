"""What each cycle of a record shows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pipeline.curves.arrays import Array
from pipeline.curves.envelope import REPEAT_TOLERANCE
from pipeline.curves.excursions import Excursion

# A jack that is let go keeps up to this share of its load, and of its displacement on the other side.
_UNLOADED = 0.2
# A test is stopped at no load, which an elastic specimen reaches within this share of its amplitude past zero.
_BEGUN = 0.25
# Where a protocol's own steps are under the tolerance for a repeat, a new amplitude is this share of the last step on.
_NEXT_STEP = 0.4


@dataclass(frozen=True)
class Cycle:
    """Magnitudes. A cycle that only unloads has nothing in its other direction.

    `energy_n_mm` is the work done in it. One that the test's end cuts short has no stiffness, damping or loss.
    """

    push_amplitude_mm: float
    pull_amplitude_mm: float
    push_peak_n: float
    pull_peak_n: float
    secant_stiffness_n_mm: float | None
    energy_n_mm: float | None
    damping: float | None
    is_complete: bool
    repeat: int = 1
    strength_loss: float | None = None

    @property
    def amplitude_mm(self) -> float:
        both = (self.push_amplitude_mm, self.pull_amplitude_mm)
        return sum(both) / 2 if min(both) > _UNLOADED * max(both) else max(both)


def find_cycles(displacement_mm: Array, load_n: Array, excursions: list[Excursion]) -> list[Cycle]:
    """A cycle is an excursion out, one back, and the next as far as zero displacement. They cover every sample."""
    if len(excursions) < 2 or (len(excursions) == 2 and not _loads_both_ways(load_n)):
        return []
    cycles: list[Cycle] = []
    start, last = 0, len(load_n) - 1
    for index in range(0, len(excursions), 2):
        out, *rest = excursions[index : index + 3]
        end = _back_at_zero(displacement_mm, rest[1]) if len(rest) == 2 else last
        # A test that stops a little past zero has begun no new cycle.
        amplitude = abs(displacement_mm[out.end] - displacement_mm[start])
        if index + 3 >= len(excursions) and np.ptp(displacement_mm[end:]) < _BEGUN * amplitude:
            end = last
        is_whole = len(rest) == 2 or (bool(rest) and abs(load_n[last]) < _UNLOADED * abs(load_n[out.end]))
        tips = (out.end - start, rest[0].end - start) if is_whole else None
        cycles.append(_cycle(displacement_mm[start : end + 1], load_n[start : end + 1], tips))
        if end == last:
            break
        start = end
    return _with_losses(cycles)


def _loads_both_ways(load_n: Array) -> bool:
    """Otherwise two excursions are a monotonic test and its unloading."""
    sizes = load_n.max(), -load_n.min()
    return bool(min(sizes) > _UNLOADED * max(sizes))


def _back_at_zero(displacement_mm: Array, excursion: Excursion) -> int:
    """Its first sample at or past zero. If it turns back before that, the cycle had ended where it began."""
    is_past = excursion.sign * displacement_mm[excursion.samples] >= 0
    is_past[-1] |= excursion.end == len(displacement_mm) - 1
    return excursion.start + int(np.argmax(is_past))


def _cycle(displacement: Array, load: Array, tips: tuple[int, int] | None) -> Cycle:
    work = float(np.trapezoid(load, displacement))
    stiffness = damping = None
    if tips:
        stiffness = float((load[tips[0]] - load[tips[1]]) / (displacement[tips[0]] - displacement[tips[1]]))
        loop = work + (load[0] + load[-1]) / 2 * (displacement[0] - displacement[-1])
        strain_energy = sum(max(0.0, load[tip] * displacement[tip]) for tip in tips)
        damping = float(loop / (math.pi * strain_energy)) if strain_energy else math.inf
    return Cycle(
        push_amplitude_mm=max(0.0, float(displacement.max())),
        pull_amplitude_mm=max(0.0, float(-displacement.min())),
        push_peak_n=max(0.0, float(load.max())),
        pull_peak_n=max(0.0, float(-load.min())),
        secant_stiffness_n_mm=stiffness,
        energy_n_mm=work,
        damping=damping,
        is_complete=tips is not None,
    )


def _with_losses(cycles: list[Cycle]) -> list[Cycle]:
    """Each cycle's loss of strength against the first at its amplitude."""
    steps = np.diff([cycle.amplitude_mm for cycle in cycles], prepend=0.0)
    marked: list[Cycle] = []
    first = 0
    for index, cycle in enumerate(cycles):
        if abs(steps[index]) > min(REPEAT_TOLERANCE * cycle.amplitude_mm, _NEXT_STEP * abs(steps[first])):
            first = index
        strength = cycles[first].push_peak_n + cycles[first].pull_peak_n
        loss = 1 - (cycle.push_peak_n + cycle.pull_peak_n) / strength if strength else 0.0
        marked.append(replace(cycle, repeat=index - first + 1, strength_loss=loss if cycle.is_complete else None))
    return marked
