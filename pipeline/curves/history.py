"""A lateral test's record, put in order: zeroed, with agreeing signs, less its base slip."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from pipeline.curves.arrays import Array, Indices, noise, resting_level
from pipeline.curves.reversals import reversal_threshold, reversals, turning_points
from pipeline.notes import Note, Refusal

_OFFSET_AT_REST, _OFFSET_WITHOUT_LEAD_IN = 0.3, 0.05
_CENTRED_DISPLACEMENT, _CENTRED_LOAD = 0.5, 0.2
_SEATING_OF_SPAN = 0.003
_ONE_SIDED = 0.1
_STUCK_SAMPLES, _STUCK_OF_LOAD = 5, 0.02
_NOISE_LEFT = 5e-4


@dataclass(frozen=True, eq=False)
class History:
    """`is_envelope` marks a ready-made envelope, sorted from one direction to the other."""

    displacement_mm: Array
    load_n: Array
    is_envelope: bool
    displacement_zero_mm: float
    load_zero_n: float
    notes: tuple[Note, ...]


def prepare(displacement_mm: Array, load_n: Array, base_slip_mm: Array | None = None) -> History:
    if not np.ptp(displacement_mm) or not np.ptp(load_n):
        raise Refusal("flat_record", "The load or the displacement never changes. Check which channels are used.")
    notes = _stroke_notes(displacement_mm, load_n)
    if base_slip_mm is not None:
        displacement_mm = displacement_mm - _along(base_slip_mm, displacement_mm)
    is_envelope = _is_sorted_envelope(displacement_mm, load_n)
    zero_mm, zero_n = (0.0, 0.0) if is_envelope else _zeros(displacement_mm, load_n, notes)
    displacement_mm, load_n = displacement_mm - zero_mm, load_n - zero_n
    loading = slice(0, None if is_envelope else max(3, int(np.abs(load_n).argmax()) + 1))
    if np.dot(displacement_mm[loading] - displacement_mm[loading].mean(), load_n[loading]) < 0:
        # One of the two was logged backwards. A test in one direction is then a push; a cyclic one follows its LVDT.
        flip_displacement = displacement_mm.max() < _ONE_SIDED * -displacement_mm.min()
        displacement_mm, load_n = (-displacement_mm, load_n) if flip_displacement else (displacement_mm, -load_n)
        flipped = "displacement" if flip_displacement else "load"
        notes.append(
            Note("info", "opposite_signs", f"Load and displacement have opposite signs; the {flipped} was flipped.")
        )
    return History(displacement_mm, load_n, is_envelope, zero_mm, zero_n, tuple(notes))


def _along(slip_mm: Array, displacement_mm: Array) -> Array:
    """The slip from its own zero, with the sign of the top's displacement."""
    slip = slip_mm - (resting_level(slip_mm) or (slip_mm[0], 0))[0]
    return -slip if np.dot(slip, displacement_mm - displacement_mm[0]) < 0 else slip


def _is_sorted_envelope(displacement_mm: Array, load_n: Array) -> bool:
    ends = displacement_mm[[0, -1]]
    if ends.prod() >= 0 or min(load_n.max(), -load_n.min()) < 2 * _ONE_SIDED * np.abs(load_n).max():
        return False
    return bool(np.abs(np.diff(displacement_mm)).sum() < 1.2 * np.abs(ends).sum())


def _zeros(displacement_mm: Array, load_n: Array, notes: list[Note]) -> tuple[float, float]:
    start, rest = resting_level(load_n) or (float(load_n[0]), 0)
    peak = float(np.abs(load_n - start).max())
    start_mm = float(np.median(displacement_mm[: max(rest, 1)]))
    share = abs(start) / peak
    if share > _OFFSET_WITHOUT_LEAD_IN and not (rest and share <= _OFFSET_AT_REST):
        message = (
            f"The record starts at {start / 1e3:.3g} kN and {start_mm:.3g} mm, not at rest, and was not zeroed. "
            "If these are offsets, give them as offset under [channels] in campaign.toml."
        )
        notes.append(Note("warning", "not_at_rest", message))
        return 0.0, 0.0
    if share > _OFFSET_WITHOUT_LEAD_IN:
        message = (
            f"The steady {start / 1e3:.3g} kN before loading was taken as the zero. If it was a real load, the "
            "results are too low by that."
        )
        notes.append(Note("warning", "large_offset", message))
    elif not rest and _is_first_step(displacement_mm, load_n, peak):
        return 0.0, 0.0
    is_cyclic = min(displacement_mm.max(), -displacement_mm.min()) > _ONE_SIDED * np.ptp(displacement_mm)
    if is_cyclic and abs(start_mm) < _SEATING_OF_SPAN * np.ptp(displacement_mm):
        # The gauge was zeroed, and the specimen has since settled, as it does under its vertical load.
        start_mm = 0.0
    return _offset(displacement_mm, start_mm, _CENTRED_DISPLACEMENT), _offset(load_n, start, _CENTRED_LOAD)


def _offset(values: Array, start: float, centred: float) -> float:
    """The starting value, unless the first cycle is centred on the logger's zero: then the start was a real residue."""
    turns = turning_points(values, reversal_threshold(values))[:2]
    if len(turns) < 2:
        return start
    middle, swing = values[turns].mean(), np.ptp(values[turns])
    return 0.0 if abs(middle) < centred * abs(start) and abs(start) < swing / 4 else start


def _is_first_step(displacement_mm: Array, load_n: Array, peak: float) -> bool:
    """Whether the first reading lies on the loading line through the origin, and so is no offset."""
    later = int(np.argmax(np.abs(load_n - load_n[0]) >= 0.3 * peak))
    travel, gain = displacement_mm[later] - displacement_mm[0], load_n[later] - load_n[0]
    ahead = displacement_mm[0] * travel > 0 and load_n[0] * gain > 0
    return bool(ahead and 0.4 < (load_n[0] / displacement_mm[0]) / (gain / travel) < 2.5)


def _stroke_notes(displacement_mm: Array, load_n: Array) -> list[Note]:
    """An LVDT at the end of its stroke reads one value while the load goes on rising, or keeps reaching that value."""
    notes = []
    tolerance = 4 * noise(displacement_mm) if len(displacement_mm) > 500 else 0.0
    for sign in (1, -1):
        travel = sign * (displacement_mm - displacement_mm[0])
        stuck = np.flatnonzero(travel >= travel.max() - tolerance)
        if travel.max() < 0.2 * np.ptp(travel) or len(stuck) < _STUCK_SAMPLES:
            continue
        run = stuck[: 1 + int(np.argmax(np.append(np.diff(stuck) > 20, True)))]
        load = np.abs(load_n[run] - load_n[0])
        arrival = travel[run[0]] - travel[max(0, run[0] - len(run))]
        # In a hold the load only relaxes, and a noisy reading is never exactly the same.
        rises = load.max() - load[0] > max(_STUCK_OF_LOAD * np.ptp(load_n), 8 * noise(load_n))
        frozen = (travel[run] == travel.max()).sum() >= 4 * _STUCK_SAMPLES and np.ptp(load) > 0.1 * np.ptp(load_n)
        if (rises or frozen) and len(run) >= _STUCK_SAMPLES and arrival > 10 * tolerance:
            message = (
                f"The displacement stays at {displacement_mm[run[0]]:.4g} mm for {len(stuck)} samples while the load "
                "changes: the transducer may be out of stroke. The envelope ends there, and the test may have "
                "gone further."
            )
            notes.append(Note("warning", "out_of_stroke", message))
    return notes


def smoothed(history: History) -> tuple[Array, Array, Indices, int]:
    """Displacement and load with the noise averaged out, their reversals, and the window in samples.

    The largest of many noisy readings is too large. Both channels get the same short window, which keeps their relation.
    """
    displacement, load = history.displacement_mm, history.load_n
    turns = np.array([], np.intp) if history.is_envelope else reversals(displacement, load)
    wanted = max((noise(values) / (_NOISE_LEFT * np.abs(values).max())) ** 2 for values in (displacement, load))
    allowed = np.median(np.diff([0, *turns, len(load)])) / (100 if len(turns) > 2 else 150)
    window = int(min(wanted, allowed)) // 2 * 2 + 1
    if window > 1:
        displacement, load = (uniform_filter1d(values, window, mode="nearest") for values in (displacement, load))
        turns = turns if history.is_envelope else reversals(displacement, load)
    return displacement, load, turns, window
