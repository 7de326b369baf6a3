"""A transducer that stood at the end of its stroke while the specimen went on."""

from collections.abc import Callable

import numpy as np

from pipeline.curves.arrays import NOISE_REACH, Array, noise, signed
from pipeline.curves.envelope import REAL_DROP
from pipeline.notes import Note
from pipeline.wording import Message

# A transducer's noise is under this share of the span. In a sparse record, what looks like more is the test itself.
_MOST_NOISE = 0.003
# A specimen that crawls to its tip stays within the noise for long. One that runs into a stop would have passed it
# this many times over.
_RUNS_INTO = 5
# A load cannot rise in a hold. This share of the peak is more than a held load's wander.
_RISE_AT_STOP = 0.02
# Fewer equal readings are an ordinary tip.
_LEAST_AT_STOP = 3
# A collapse is over in a moment. A stop lasts while the jack would have gone on by this share of the span.
_LONG_STOP = 0.1


def stroke_notes(displacement_mm: Array, load_n: Array, place: Callable[[int], Message]) -> list[Note]:
    """At the end of its stroke a transducer stands at its farthest reading, while the load does what no hold does."""
    notes = []
    span, peak = float(np.ptp(displacement_mm)), float(max(load_n.max() - load_n[0], load_n[0] - load_n.min()))
    band = min(2 * NOISE_REACH * noise(displacement_mm), _MOST_NOISE * span)
    load_band = 2 * NOISE_REACH * noise(load_n)
    for sign in (1, -1):
        travel = signed(sign, displacement_mm)
        farthest = travel.max()
        if farthest - travel[0] < _LONG_STOP * span:
            continue
        # The first visit to a stop may barely touch it. The longest one shows it best.
        visits = np.flatnonzero(np.diff(travel >= farthest - band, prepend=False, append=False)).reshape(-1, 2)
        first, end = visits[np.diff(visits).argmax()]
        # Within the band the specimen still moves, and the readings that show it are no stop.
        run = first + np.flatnonzero(travel[first:end] >= np.median(travel[first:end]))
        if run[-1] - run[0] + 1 < _LEAST_AT_STOP:
            continue
        load = np.abs(load_n[run[0] : run[-1] + 1] - load_n[0])
        lost_mm = travel[run[0]] - travel[max(0, run[0] - len(load))]
        rises = load.max() - load[0] > max(_RISE_AT_STOP * peak, load_band) and lost_mm > _RUNS_INTO * band
        falls = load[0] - load.min() > REAL_DROP * peak and lost_mm > _LONG_STOP * span
        if rises or falls:
            reached = int(np.argmax(travel >= travel[run].min()))
            notes.append(
                Note("warning", "out_of_stroke", place=place(reached), displacement_mm=displacement_mm[run[0]])
            )
    return notes
