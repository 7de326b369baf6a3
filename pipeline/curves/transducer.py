"""Signs that a displacement transducer did not follow the specimen."""

import numpy as np

from pipeline.curves.arrays import Array, noise
from pipeline.notes import Note

_RISE_WHILE_STUCK, _FALL_WHILE_STUCK = 0.02, 0.15
_JUMP_OF_RANGE, _JUMP_OF_STEP, _LOAD_KEPT = 0.1, 20, 0.05


def stroke_notes(displacement_mm: Array, load_n: Array) -> list[Note]:
    """At the end of its stroke an LVDT reads one value while the load changes more than it relaxes in a hold."""
    notes = []
    is_sparse = len(load_n) < 100
    tolerance, peak = 0.0 if is_sparse else 7 * noise(displacement_mm), float(np.abs(load_n - load_n[0]).max())
    for sign in (1, -1):
        travel = sign * (displacement_mm - displacement_mm[0])
        stuck = np.flatnonzero(travel >= travel.max() - tolerance)
        run = stuck[: 1 + int(np.argmax(np.append(np.diff(stuck) > 20, True)))]
        if travel.max() < 0.2 * np.ptp(travel) or len(run) < (3 if is_sparse else 5):
            continue
        load = np.abs(load_n[run] - load_n[0])
        arrival = travel[run[0]] - travel[max(0, run[0] - len(run))]
        rises = load.max() - load[0] > max(_RISE_WHILE_STUCK * peak, 8 * noise(load_n))
        falls = len(run) >= 20 and np.ptp(load) > _FALL_WHILE_STUCK * peak
        if (rises or falls) and arrival > 5 * tolerance:
            message = (
                f"The displacement stays at {displacement_mm[run[0]]:.4g} mm for {len(stuck)} samples while the load "
                "changes: the transducer may be out of stroke. The envelope ends there, and the test may have "
                "gone further."
            )
            notes.append(Note("warning", "out_of_stroke", message))
    return notes


def jump_notes(displacement_mm: Array, load_n: Array) -> list[Note]:
    """A transducer that is knocked or set back jumps in one sample, and the load does not."""
    steps = np.abs(np.diff(displacement_mm))
    for place in np.flatnonzero(steps > _JUMP_OF_RANGE * np.ptp(displacement_mm))[:20]:
        near = np.delete(steps[max(0, place - 8) : place + 9], min(place, 8))
        is_alone = len(near) >= 8 and steps[place] > _JUMP_OF_STEP * near.max()
        if is_alone and abs(load_n[place + 1] - load_n[place]) < _LOAD_KEPT * np.ptp(load_n):
            message = (
                f"The displacement jumps from {displacement_mm[place]:.4g} to {displacement_mm[place + 1]:.4g} mm "
                "at sample "
                f"{place + 2} while the load stays. If the transducer was knocked or reset, all later "
                "displacements are wrong."
            )
            return [Note("warning", "displacement_jump", message)]
    return []
