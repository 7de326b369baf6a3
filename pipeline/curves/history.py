"""A lateral test's record, put in order: zeroed, with agreeing signs, less its base slip."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from pipeline.curves.arrays import Array, Indices, noise, resting_level
from pipeline.curves.reversals import reversals
from pipeline.curves.transducer import jump_notes, stroke_notes
from pipeline.curves.zeroing import find_zeros
from pipeline.notes import Note, Refusal

_ONE_SIDED = 0.1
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
    notes = stroke_notes(displacement_mm, load_n) + jump_notes(displacement_mm, load_n)
    if base_slip_mm is not None:
        displacement_mm = displacement_mm - _along(base_slip_mm, displacement_mm)
    is_envelope = _is_sorted_envelope(displacement_mm, load_n)
    zero_mm, zero_n = (0.0, 0.0) if is_envelope else find_zeros(displacement_mm, load_n, notes)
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


def smoothed(history: History) -> tuple[Array, Array, Indices, int]:
    """Displacement and load with the noise averaged out, their reversals, and the window in samples.

    The largest of many noisy readings is too large. One short window for both channels keeps their relation.
    """
    displacement, load = history.displacement_mm, history.load_n
    if history.is_envelope:
        return displacement, load, np.array([], np.intp), 1
    turns, size = reversals(displacement, load), np.abs(load)
    peak, load_noise = int(size.argmax()), noise(load)
    shares = (noise(displacement) / np.abs(displacement).max(), load_noise / size[peak])
    # Counted on the rise to the peak, since a lead-in or a hold says nothing of how fast the test ran.
    rise = int(np.argmax(np.append(size[peak::-1], 0) < 0.2 * size[peak]))
    swing = np.median(np.diff(turns)) if len(turns) > 2 else np.inf
    window = int(min((max(shares) / _NOISE_LEFT) ** 2, rise / 30, swing / 100)) // 2 * 2 + 1
    while window > 1:
        averaged = uniform_filter1d(load, window, mode="nearest")
        # A sharp peak may lose its noise, and no more.
        if np.abs(averaged).max() >= size[peak] - 5 * load_noise - _NOISE_LEFT * size[peak]:
            displacement = uniform_filter1d(displacement, window, mode="nearest")
            return displacement, averaged, reversals(displacement, averaged), window
        window = window // 4 * 2 + 1
    return displacement, load, turns, 1
