"""What each cycle of a record shows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pipeline.curves.arrays import Array, Indices

_SAME_AMPLITUDE = 0.1
_UNLOADED = 0.2


@dataclass(frozen=True)
class Cycle:
    """Magnitudes. A cycle that only unloads has nothing in its other direction."""

    push_amplitude_mm: float
    pull_amplitude_mm: float
    push_peak_n: float
    pull_peak_n: float
    secant_stiffness_n_mm: float
    energy_n_mm: float
    damping: float | None
    repeat: int = 1
    strength_loss: float = 0.0

    @property
    def amplitude_mm(self) -> float:
        both = (self.push_amplitude_mm, self.pull_amplitude_mm)
        return sum(both) / 2 if min(both) > _UNLOADED * max(both) else max(both)


def find_cycles(displacement_mm: Array, load_n: Array, turns: Indices) -> list[Cycle]:
    """A cycle runs out to a reversal, back to the next, and on to zero displacement if it had passed it."""
    if not len(turns):
        return []
    sign = 1 if displacement_mm[turns[0]] > displacement_mm[0] else -1
    travel, load = sign * displacement_mm, sign * load_n
    last = len(travel) - 1
    points = [*turns.tolist(), last]
    # A record that stops on its way back completes a cycle only where all of them merely unload.
    one_sided = len(turns) > 1 and travel.min() > -_UNLOADED * travel.max()
    cycles, start = [], 0
    for index in range(0, len(points) - 1, 2):
        tip, trough = points[index : index + 2]
        if trough == last and not (one_sided and load[last] < _UNLOADED * load[tip]):
            break
        returned = travel[trough : points[min(index + 2, len(points) - 1)] + 1] >= 0
        end = trough + (int(returned.argmax()) if returned.any() else len(returned) - 1)
        cycles.append(_cycle(displacement_mm[start : end + 1], load_n[start : end + 1], tip - start, trough - start))
        start = end
    return _with_losses(cycles)


def _cycle(displacement: Array, load: Array, tip: int, trough: int) -> Cycle:
    energy = np.trapezoid(load, displacement) + (load[0] + load[-1]) / 2 * (displacement[0] - displacement[-1])
    strain_energy = sum(max(0.0, load[turn] * displacement[turn]) for turn in (tip, trough))
    return Cycle(
        push_amplitude_mm=max(0.0, float(displacement.max())),
        pull_amplitude_mm=max(0.0, float(-displacement.min())),
        push_peak_n=max(0.0, float(load.max())),
        pull_peak_n=max(0.0, float(-load.min())),
        secant_stiffness_n_mm=float((load[tip] - load[trough]) / (displacement[tip] - displacement[trough])),
        energy_n_mm=float(energy),
        damping=float(energy / (math.pi * strain_energy)) if strain_energy else None,
    )


def _with_losses(cycles: list[Cycle]) -> list[Cycle]:
    """Each cycle's loss of strength against the first at its amplitude."""
    steps = np.diff([cycle.amplitude_mm for cycle in cycles], prepend=0.0)
    marked: list[Cycle] = []
    first = 0
    for index, cycle in enumerate(cycles):
        # Where a protocol's own steps are small, a step like the last one is a new amplitude.
        if abs(steps[index]) > min(_SAME_AMPLITUDE * cycle.amplitude_mm, 0.4 * abs(steps[first])):
            first = index
        strength = cycles[first].push_peak_n + cycles[first].pull_peak_n
        loss = 1 - (cycle.push_peak_n + cycle.pull_peak_n) / strength if strength else 0.0
        marked.append(replace(cycle, repeat=index - first + 1, strength_loss=loss))
    return marked
