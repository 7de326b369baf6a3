"""What must hold of any reduction. A value that fails is not handed on, and a warning says why."""

import math
from dataclasses import replace

import numpy as np

from pipeline.curves.arrays import NOISE_REACH, Curve, noise, signed
from pipeline.curves.cycles import Cycle
from pipeline.curves.excursions import LEAST_LOAD
from pipeline.curves.history import History
from pipeline.notes import Note
from pipeline.wording import Message

# Results are read to about this share, so a smaller difference is no fault.
_TOLERANCE = 0.03
# Even a specimen that cracks early needs more than this share of its travel to 0.7 of the peak to reach 0.4.
_NO_TRAVEL = 0.01
# A straight line takes an eighth of its travel to 0.4 of the peak to reach 0.05, and a noisy one up to a quarter.
_SLACK = 0.3
# A rigid-plastic loop, a rectangle, is the widest that two tips allow.
_MOST_DAMPING = 2 / math.pi
# An elastic loop's area is lost in the readings' errors, and comes out up to this much damping either side of none.
_DAMPING_RESOLUTION = 0.02
_SHOWN_CYCLES = 8


def peak_fault(history: History, direction: str, sign: int, curve: Curve) -> Note | None:
    """The envelope's peak is the record's, within its noise.

    The load that brings a leaning frame back from the other side is no strength, and may well be larger.
    """
    travel, load = signed(sign, history.record_mm[history.used]), signed(sign, history.record_n[history.used])
    highest = float(load.max(where=travel >= min(0.0, travel[0]), initial=-np.inf))
    if curve.peak_n >= (1 - _TOLERANCE) * highest or curve.peak_n >= highest - 2 * NOISE_REACH * noise(load):
        return None
    return Note(
        "warning",
        "peak_off_envelope",
        direction=Message(direction),
        highest_kn=highest / 1e3,
        peak_kn=curve.peak_n / 1e3,
        mend=Message("check_zeros"),
    )


def slope_fault(direction: str, curve: Curve) -> Note | None:
    """The envelope leaves the origin with a finite slope."""
    if not _is_upright(curve, 0.4):
        return None
    return Note("warning", "no_initial_travel", direction=Message(direction), mend=Message("check_zeros"))


def slope_doubt(direction: str, curve: Curve) -> Note | None:
    """Friction in the rig gives an upright start, and a gap a slack one. Both leave a stiffness that can be read."""
    if _is_upright(curve, 0.2):
        return Note("warning", "no_initial_travel.doubt", direction=Message(direction))
    slack_mm = curve.reaches(LEAST_LOAD * curve.peak_n)
    if slack_mm > _SLACK * curve.reaches(0.4 * curve.peak_n):
        return Note("warning", "slack_start", direction=Message(direction), slack_mm=slack_mm)
    return None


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
        emptied = [replace(cycle, energy_n_mm=None, damping=None) for cycle in cycles]
        return emptied, [Note("warning", "energy_balance", total_kn_mm=total / 1e3, work_kn_mm=work / 1e3)]
    dampings = [_possible(cycle.damping) for cycle in cycles]
    failed = [n + 1 for n, cycle in enumerate(cycles) if cycle.damping is not None and dampings[n] is None]
    shown = failed if len(failed) <= _SHOWN_CYCLES else [*failed[:_SHOWN_CYCLES], "..."]
    notes = [Note("warning", "impossible_damping", cycles=shown, most=_MOST_DAMPING)] if failed else []
    return [replace(cycle, damping=damping) for cycle, damping in zip(cycles, dampings, strict=True)], notes


def _possible(damping: float | None) -> float | None:
    return max(damping, 0.0) if damping is not None and -_DAMPING_RESOLUTION <= damping <= _MOST_DAMPING else None
