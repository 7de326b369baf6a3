"""A lateral record's zeros. The load's is either its first reading or the logger's own zero."""

from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, distances, extremes_of_blocks
from pipeline.curves.excursions import LEAST_LOAD, find_excursions, turning_points
from pipeline.notes import Note
from pipeline.wording import Message

# A load cell that was not tared reads up to this share of the peak. More is worth a word.
_USUAL_OFFSET = 0.05
# A lead-in whose level is within this many standard deviations of zero shows no offset.
_WITHIN_SCATTER = 2
# A jack is tightened, or a cell left untared, up to about this. A steady reading above it is a load.
_LARGEST_OFFSET = 0.3
# The middle of the loops points to one of two zeros if it lies this near it, as a share of the way between them.
_POINTS_TO = 0.2
# A specimen settles by up to this share of the span under its vertical load, after the logger was zeroed.
_SETTLING = 0.005
# A resting transducer wanders by less than this share of the span. One that is further off has been moved.
_KNOCK = 0.02
# The weaker direction of a two-way test is at least half as strong as the other.
_TWO_WAY = 0.5
# The first loading is straight up to about this share of the peak.
_STRAIGHT = 0.3
# How far a first reading's secant may differ from the slope after it, to be on the loading line. Two offsets agree
# that well by chance, so a record that rests first must agree closely.
_ON_LINE, _ON_LINE_AT_REST = 2.5, 1.15
# Enough to find the first loops of any record.
_OUTLINE_BLOCKS = 5_000


@dataclass(frozen=True)
class Zeros:
    displacement_mm: float
    load_n: float


@dataclass(frozen=True)
class _Start:
    """The first reading; `slope_n_mm` is that of the loading which follows."""

    displacement_mm: float
    load_n: float
    slope_n_mm: float
    is_at_rest: bool

    @property
    def is_on_line(self) -> bool:
        """Whether the loading, drawn backwards, passes through the logger's origin."""
        within, expected = _ON_LINE_AT_REST if self.is_at_rest else _ON_LINE, self.slope_n_mm * self.displacement_mm
        return bool(expected and 1 / within < self.load_n / expected < within)

    @property
    def text(self) -> Message:
        return Message("record_starts", load_kn=self.load_n / 1e3, displacement_mm=self.displacement_mm)


def find_zeros(
    displacement_mm: Array,
    load_n: Array,
    rest: int,
    sign: int,
    given_mm: float | None,
    given_n: float | None,
    notes: list[Note],
) -> Zeros:
    """`rest` counts the samples of a steady lead-in. `sign` is -1 where the load falls as the displacement rises."""
    start = _start(displacement_mm, load_n, rest, sign)
    zero_n = _load_zero(load_n, start, notes) if given_n is None else given_n
    if given_mm is not None:
        return Zeros(given_mm, zero_n)
    # Under a first load, the specimen had already moved.
    unloaded_mm = start.displacement_mm - (start.load_n - zero_n) / start.slope_n_mm
    middle_mm = _middle_of_first_loop(displacement_mm[rest:], sign * (load_n[rest:] - zero_n))
    if middle_mm is None:
        is_loggers = zero_n == 0 and start.is_on_line
    elif abs(unloaded_mm) < _SETTLING * np.ptp(displacement_mm):
        is_loggers = not _points_to(middle_mm, unloaded_mm, 0.0)
    else:
        is_loggers = abs(middle_mm) < abs(middle_mm - unloaded_mm)
    return Zeros(0.0 if is_loggers else unloaded_mm, zero_n)


def _points_to(middle: float, zero: float, other_zero: float) -> bool:
    return abs(middle - zero) < _POINTS_TO * abs(zero - other_zero)


def _start(displacement_mm: Array, load_n: Array, rest: int, sign: int) -> _Start:
    # A transducer may be mounted or zeroed while the load rests, so only its last position counts.
    lead_mm, lead_n = displacement_mm[: max(rest, 1)], load_n[: max(rest, 1)]
    is_settled = np.abs(lead_mm - lead_mm[-1]) <= _KNOCK * np.ptp(displacement_mm)
    start_mm, start_n = float(np.median(lead_mm[is_settled][3 * is_settled.sum() // 4 :])), float(np.median(lead_n))
    if abs(start_n) < _WITHIN_SCATTER * lead_n.std():
        start_n = 0.0
    gain = distances(load_n, start_n)
    later = int(np.argmax(gain >= _STRAIGHT * gain.max()))
    travel = abs(displacement_mm[later] - start_mm)
    return _Start(start_mm, start_n, sign * float(gain[later] / travel) if travel else np.inf, rest > 0)


def _load_zero(load_n: Array, start: _Start, notes: list[Note]) -> float:
    high, low = float(load_n.max()), float(load_n.min())
    share = abs(start.load_n) / max(high - start.load_n, start.load_n - low)
    is_offset, is_sure = _is_offset(load_n, start, share)
    if share > _USUAL_OFFSET and is_offset:
        notes.append(
            Note("info" if is_sure else "warning", "large_offset", start=start.text, mend=Message("give_zeros"))
        )
    elif share > _USUAL_OFFSET:
        notes.append(
            Note("info" if is_sure else "warning", "not_at_rest", start=start.text, mend=Message("give_zeros"))
        )
    return start.load_n if is_offset else 0.0


def _is_offset(load_n: Array, start: _Start, share: float) -> tuple[bool, bool]:
    """Whether the first load is an offset, and whether the record shows that plainly. The best evidence decides."""
    # A specimen is about as strong one way as the other, so its peaks, and often its first two, lie evenly about zero.
    peaks = np.array([load_n.max(), load_n.min()])
    first_peaks = load_n[turning_points(load_n, 2 * LEAST_LOAD * float(np.ptp(peaks)))[:2]]

    def is_centred_on(zero: float, other: float) -> bool:
        pairs = (peaks, first_peaks)
        return any(_is_two_way(pair - zero) and _points_to(float(pair.mean()), zero, other) for pair in pairs)

    if is_centred_on(0.0, start.load_n):
        return False, not (start.is_at_rest and is_centred_on(start.load_n, 0.0))
    if start.is_on_line:
        return False, not start.is_at_rest
    if _is_two_way(peaks) and not start.is_at_rest:
        return share <= _USUAL_OFFSET and is_centred_on(start.load_n, 0.0), False
    if _is_two_way(peaks - start.load_n) and share > _USUAL_OFFSET:
        middle = float(peaks.mean())
        return abs(middle - start.load_n) < abs(middle), start.is_at_rest and _points_to(middle, start.load_n, 0.0)
    return share <= (_LARGEST_OFFSET if start.is_at_rest else _USUAL_OFFSET), False


def _is_two_way(loads_n: Array) -> bool:
    """Whether they are two loads of about one size, in opposite directions."""
    sizes = np.abs(loads_n)
    return bool(len(sizes) == 2 and loads_n.prod() < 0 and sizes.min() > _TWO_WAY * sizes.max())


def _middle_of_first_loop(displacement_mm: Array, load_n: Array) -> float | None:
    """Halfway between the first two reversals. None unless they are loaded about equally, in opposite directions."""
    outline = extremes_of_blocks(displacement_mm, _OUTLINE_BLOCKS)
    tips = outline[[excursion.end for excursion in find_excursions(displacement_mm[outline], load_n[outline])[:-1][:2]]]
    return float(displacement_mm[tips].mean()) if _is_two_way(load_n[tips]) else None
