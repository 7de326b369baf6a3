"""What must hold of any reduction. A value that fails is not handed on, and a warning says why."""

import math
from dataclasses import replace

import numpy as np

from pipeline.curves.arrays import NOISE_REACH, Curve, noise
from pipeline.curves.cycles import Cycle
from pipeline.curves.history import History
from pipeline.notes import Note

# Results are read to about this share, so a smaller difference is no fault.
_TOLERANCE = 0.03
# Even a specimen that cracks early needs more than this share of its travel to 0.7 of the peak to reach 0.4.
_NO_TRAVEL = 0.01
# A rigid-plastic loop, a rectangle, is the widest that two tips allow.
_MOST_DAMPING = 2 / math.pi
# An elastic loop's area is lost in the readings' errors, and comes out up to this much damping either side of none.
_DAMPING_RESOLUTION = 0.02
_ZEROS = "Check load_zero_kn and displacement_zero_mm, and first_line and last_line, against the report's figure."


def peak_fault(history: History, direction: str, sign: int, curve: Curve) -> Note | None:
    """The envelope's peak is the record's, within its noise.

    The load that brings a leaning frame back from the other side is no strength, and may well be larger.
    """
    travel, load = sign * history.record_mm[history.used], sign * history.record_n[history.used]
    highest = float(load[travel >= min(0.0, travel[0])].max())
    if curve.peak_n >= (1 - _TOLERANCE) * highest or curve.peak_n >= highest - 2 * NOISE_REACH * noise(load):
        return None
    message = (
        f"No results in {direction}: the load reaches {highest / 1e3:.4g} kN, but only {curve.peak_n / 1e3:.4g} kN on "
        f"that side of zero displacement. {_ZEROS}"
    )
    return Note("warning", "peak_off_envelope", message)


def slope_fault(direction: str, curve: Curve) -> Note | None:
    """The envelope leaves the origin with a finite slope."""
    if not _is_upright(curve, 0.4):
        return None
    message = (
        f"No envelope, stiffness or ductility in {direction}: 0.4 of the peak load is reached with next to no "
        f"displacement, as when a transducer is stuck. {_ZEROS}"
    )
    return Note("warning", "no_initial_travel", message)


def slope_doubt(direction: str, curve: Curve) -> Note | None:
    """Friction in the rig gives the same start, and leaves a stiffness that can be read."""
    if not _is_upright(curve, 0.2):
        return None
    message = (
        f"In {direction}, a fifth of the peak load is reached with next to no displacement. If the transducer was "
        "stuck or not yet connected, the stiffness and the ductility are too high: give displacement_zero_mm."
    )
    return Note("warning", "no_initial_travel", message)


def _is_upright(curve: Curve, share: float) -> bool:
    return curve.reaches(share * curve.peak_n) < _NO_TRAVEL * curve.reaches(0.7 * curve.peak_n)


def checked_cycles(history: History, cycles: list[Cycle]) -> tuple[list[Cycle], list[Note]]:
    """Their energies add up to the record's work, which is not negative, and their damping is possible."""
    if not cycles:
        return [], []
    work = float(np.trapezoid(history.record_n[history.used], history.record_mm[history.used]))
    total = sum(cycle.energy_n_mm or 0.0 for cycle in cycles)
    tips = history.reversals
    strain_energy = float(np.abs(history.load_n[tips] * history.displacement_mm[tips]).sum())
    unresolved = _DAMPING_RESOLUTION * math.pi * strain_energy
    if work < -unresolved or abs(total - work) > max(_TOLERANCE * work, unresolved):
        message = (
            f"No energy or damping: the cycles give {total / 1e3:.4g} kN mm, and the record's work is "
            f"{work / 1e3:.4g}. These must agree and be positive. Check that load and displacement were logged at the "
            "same instants."
        )
        emptied = [replace(cycle, energy_n_mm=None, damping=None) for cycle in cycles]
        return emptied, [Note("warning", "energy_balance", message)]
    dampings = [_possible(cycle.damping) for cycle in cycles]
    failed = [str(n + 1) for n, cycle in enumerate(cycles) if cycle.damping is not None and dampings[n] is None]
    message = (
        f"No damping for cycle {', '.join(failed[:8])}{', ...' if len(failed) > 8 else ''}: it would lie outside 0 to "
        f"{_MOST_DAMPING:.0%}, as when the load has collapsed at a loop's tips. The energy is kept."
    )
    notes = [Note("warning", "impossible_damping", message)] if failed else []
    return [replace(cycle, damping=damping) for cycle, damping in zip(cycles, dampings, strict=True)], notes


def _possible(damping: float | None) -> float | None:
    return max(damping, 0.0) if damping is not None and -_DAMPING_RESOLUTION <= damping <= _MOST_DAMPING else None
