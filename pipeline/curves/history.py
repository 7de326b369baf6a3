"""The one description of a lateral test: where it starts and ends, its zeros, and its excursions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import NOISE_REACH, Array, distances, largest, noise, resting_level, signed
from pipeline.curves.excursions import Excursion, find_excursions
from pipeline.curves.resets import stitch_resets
from pipeline.curves.smoothing import smooth
from pipeline.curves.stroke import stroke_notes
from pipeline.curves.zeroing import Zeros, find_zeros
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

# A one-way test overshoots its start a little when it is unloaded; a two-way one goes about as far each way.
_ONE_WAY = 0.1
# A ready-made envelope never turns back, but for the jitter of its digitising.
_ENVELOPE_DETOUR = 1.2
# A load cell comes back to within a few per cent of its zero. A higher last load is still on the specimen.
_NO_LOAD = 0.05
# An idle load cell wanders within its noise, taken as at least the first share of the peak. Even a broken specimen's
# loops are wider than the second, and in a sparse record they look like noise.
_IDLE_LOAD = (0.01, 0.025)
# A specimen first reaches this share of the largest load while it still resists. The largest itself may come late,
# in holding up a frame that its vertical load pulls over.
_STILL_RISING = 0.5


def _sample_number(index: int) -> Message:
    return Message("logger.sample", number=index + 1)


@dataclass(frozen=True)
class Given:
    """What is known of a record besides its samples. The engineer's word wins over the program's.

    The zeros are as logged. `place` words a sample for a message, and `joins` are the first samples of later files.
    """

    load_zero_n: float | None = None
    displacement_zero_mm: float | None = None
    is_start_set: bool = False
    is_end_set: bool = False
    place: Callable[[int], Message] = _sample_number
    joins: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class History:
    """`record_mm` and `record_n` are every sample, zeroed and positive in push, and the test is their part `used`.

    `displacement_mm` and `load_n` are that part with its noise averaged out, and the excursions index them.
    `zeros` are as logged, and `signs` turn the logged displacement and load into the record's.
    A ready-made envelope, sorted from one direction to the other, has no excursions.
    """

    record_mm: Array
    record_n: Array
    used: slice
    zeros: Zeros
    signs: tuple[int, int]
    displacement_mm: Array
    load_n: Array
    smoothing_samples: int
    excursions: list[Excursion]
    notes: list[Note]

    @property
    def is_envelope(self) -> bool:
        return not self.excursions

    def zeroed(self, displacement_mm: Array, load_n: Array) -> tuple[Array, Array]:
        """Logged readings as the record has them."""
        return _zeroed(displacement_mm, load_n, self.zeros, self.signs)

    @property
    def reversals(self) -> list[int]:
        return [excursion.end for excursion in self.excursions[:-1]]


def describe_test(displacement_mm: Array, load_n: Array, base_slip_mm: Array | None, given: Given) -> History:
    if not np.ptp(displacement_mm) or not np.ptp(load_n):
        raise Refusal("flat_record")
    logged_mm = displacement_mm
    if base_slip_mm is not None:
        displacement_mm = displacement_mm - _along(base_slip_mm, displacement_mm)
    if _is_sorted_envelope(displacement_mm, load_n):
        return _ready_made(displacement_mm, load_n, given)
    peak = float(max(load_n.max() - load_n[0], load_n[0] - load_n.min()))
    idle_n = min(max(2 * NOISE_REACH * noise(load_n), _IDLE_LOAD[0] * peak), _IDLE_LOAD[1] * peak)
    _, rest = resting_level(load_n, idle_n) or (0.0, 0)
    end = len(load_n) if given.is_end_set else _end_of_test(load_n, given.load_zero_n, peak, idle_n)
    used = slice(0 if given.is_start_set or rest >= end - 2 else max(rest - 1, 0), end)
    signs, notes = _signs(displacement_mm[used], load_n[used])

    def place(index: int) -> Message:
        return given.place(used.start + index)

    joins = [join - used.start for join in given.joins]
    stitched, resets = stitch_resets(displacement_mm[used], signed(signs[0] * signs[1], load_n[used]), joins, place)
    if resets:
        tail = displacement_mm[end:] + stitched[-1] - displacement_mm[end - 1]
        displacement_mm = np.concatenate([displacement_mm[: used.start], stitched, tail])
    notes += resets + stroke_notes(logged_mm[used], load_n[used], place)
    given_zeros = (given.displacement_zero_mm, given.load_zero_n)
    zeros = find_zeros(displacement_mm[:end], load_n[:end], rest, signs[0] * signs[1], *given_zeros, notes)
    record_mm, record_n = _zeroed(displacement_mm, load_n, zeros, signs)
    notes += _tail_notes(record_mm, used, given.place)
    excursions = find_excursions(record_mm[used], record_n[used])
    travel, load, window = smooth(record_mm[used], record_n[used], excursions)
    if window > 1:
        excursions = find_excursions(travel, load)
    return History(record_mm, record_n, used, zeros, signs, travel, load, window, excursions, notes)


def _ready_made(displacement_mm: Array, load_n: Array, given: Given) -> History:
    zeros = Zeros(given.displacement_zero_mm or 0.0, given.load_zero_n or 0.0)
    signs, notes = _signs(displacement_mm, load_n, is_envelope=True)
    travel, load = _zeroed(displacement_mm, load_n, zeros, signs)
    return History(travel, load, slice(0, len(load)), zeros, signs, travel, load, 1, [], notes)


def _zeroed(displacement_mm: Array, load_n: Array, zeros: Zeros, signs: tuple[int, int]) -> tuple[Array, Array]:
    return signed(signs[0], displacement_mm - zeros.displacement_mm), signed(signs[1], load_n - zeros.load_n)


def _along(slip_mm: Array, displacement_mm: Array) -> Array:
    """The slip from its own zero, with the sign of the top's displacement."""
    slip = slip_mm - (resting_level(slip_mm) or (slip_mm[0], 0))[0]
    return -slip if np.dot(slip, displacement_mm - displacement_mm[0]) < 0 else slip


def _is_sorted_envelope(displacement_mm: Array, load_n: Array) -> bool:
    """It runs from one side straight through the origin to the other, and has a real travel and load on both."""
    ends, weaker_n = displacement_mm[[0, -1]], min(load_n.max(), -load_n.min())
    if ends.prod() >= 0 or np.abs(ends).min() < _ONE_WAY * np.abs(ends).max():
        return False
    if weaker_n < 2 * _ONE_WAY * largest(load_n):
        return False
    if np.abs(np.diff(displacement_mm)).sum() >= _ENVELOPE_DETOUR * np.abs(ends).sum():
        return False
    order = np.argsort(displacement_mm)
    return bool(abs(np.interp(0, displacement_mm[order], load_n[order])) < weaker_n)


def _end_of_test(load_n: Array, zero_n: float | None, peak_n: float, idle_n: float) -> int:
    """One past the first sample of the last stretch with no load on: what a transducer reads then is no test."""
    zeros = (0.0, load_n[0]) if zero_n is None else (zero_n,)
    if min(abs(load_n[-1] - zero) for zero in zeros) > _NO_LOAD * peak_n:
        return len(load_n)
    idle = int(np.argmax(distances(load_n[::-1], load_n[-1]) > idle_n))
    return min(len(load_n) - idle + 1, len(load_n))


def _signs(displacement_mm: Array, load_n: Array, is_envelope: bool = False) -> tuple[tuple[int, int], list[Note]]:
    """At first the load rises with the displacement. If not, one of the two was logged backwards."""
    gain = distances(load_n, load_n[0])
    loading = slice(0, None if is_envelope else max(3, int(np.argmax(gain >= _STILL_RISING * gain.max())) + 1))
    if np.dot(displacement_mm[loading] - displacement_mm[loading].mean(), load_n[loading]) >= 0:
        return (1, 1), []
    # A test in one direction is then a push; a cyclic one follows its transducer.
    start = 0.0 if is_envelope else displacement_mm[0]
    is_one_way = displacement_mm.max() - start < _ONE_WAY * (start - displacement_mm.min())
    if is_one_way:
        return (-1, 1), [Note("info", "opposite_signs.displacement")]
    return (1, -1), [Note("info", "opposite_signs.load")]


def _tail_notes(record_mm: Array, used: slice, place: Callable[[int], Message]) -> list[Note]:
    """Only a tail that would have lengthened the envelope is worth a word."""
    tail, test = record_mm[used.stop :], record_mm[used]
    if not len(tail) or test.min() <= tail.min() <= tail.max() <= test.max():
        return []
    return [Note("info", "idle_tail", place=place(used.stop - 1))]
