"""Reasons to doubt the highest load that are too weak to leave it out."""

from collections.abc import Sequence

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger import plateau
from pipeline.ingest.signals import Array
from pipeline.notes import Note

_LONE_MOST, _LONE_LEAST_ROWS, _LONE_GAP = 10, 30, 0.1
# A sparse record climbs to its peak in long steps, but takes steps of half that length elsewhere too.
_LONE_OF_LONG_STEP, _LONG_STEP_PERCENTILE = 2, 90
# Fewer equal readings in a row happen by chance at any rounded peak.
_FLAT_LEAST_ROWS = 4
# A curve traced from a figure has level stretches of a handful of points.
_FLAT_LEAST_MOVING_ROWS = 8
# A parabola that is flat within one step of the resolution rises into that flat by three steps, or four as rounded.
_ROUNDED_RISE_STEPS = 5
# While a load is held, the noise and creep of the displacement are worth less than this share of it.
_LEAST_HIDDEN_SHARE = 0.02
# A cell that clips in every cycle shows it in its longest few flat tops.
_MOST_FLATS = 10
# Enough to show the resolution and which way the frame is pushed, without sorting a long record.
_TELLING_ROWS = 20_000


def peak_notes(
    name: str, load: Array, lines: Lines, displacement: Array | None = None, gauges: Sequence[Array] = ()
) -> list[Note]:
    """A frame has a `displacement`, and a specimen may have `gauges`."""
    largest = max(load.max(), -load.min())
    sides = [side for side in (load, -load) if side.max() > 0.5 * largest]
    travels = gauges if displacement is None else [displacement]
    for side in sides:
        clipped = _clipped(name, side, lines, displacement, gauges) or _clipped_with_noise(name, side, lines, travels)
        if notes := clipped or _lone_peak(name, side, lines):
            return notes
    return []


def _clipped_with_noise(name: str, size: Array, lines: Lines, travels: Sequence[Array]) -> list[Note]:
    if (limit := plateau.noisy_limit(size, travels)) is None:
        return []
    first, samples = limit
    return [lines.at(first, Note("warning", "clipped.noisy", channel=name, samples=samples, place=lines.place(first)))]


def _lone_peak(name: str, size: Array, lines: Lines) -> list[Note]:
    """Spikes that are close together, or at the very end, hide each other from the test for a single one."""
    if len(size) < _LONE_LEAST_ROWS:
        return []
    highest = _highest(size, _LONE_LEAST_ROWS)
    gaps = highest[:_LONE_MOST] - highest[1 : _LONE_MOST + 1]
    lone = np.flatnonzero(gaps > max(_LONE_GAP * highest[_LONE_MOST], highest[_LONE_MOST] - highest[-1]))
    if not len(lone):
        return []
    long_step = np.percentile(np.abs(np.diff(size[size < highest[lone[-1]]])), _LONG_STEP_PERCENTILE)
    if gaps[lone].max() <= _LONE_OF_LONG_STEP * long_step:
        return []
    peak = int(size.argmax())
    note = Note("warning", "lone_peak", channel=name, place=lines.place(peak), readings=lone[-1] + 1)
    return [lines.at(peak, note)]


def _highest(values: Array, count: int) -> Array:
    """In falling order. Those of a thinned record give a floor, which saves sorting a long one."""
    thinned = values[:: max(1, len(values) // max(count, _TELLING_ROWS))]
    candidates = values[values >= np.partition(thinned, -count)[-count]]
    return np.sort(np.partition(candidates, -count)[-count:])[::-1]


def _clipped(name: str, size: Array, lines: Lines, displacement: Array | None, gauges: Sequence[Array]) -> list[Note]:
    """A cell at its limit stops at one reading while the load is still climbing and the test goes on.

    A rounded peak has stopped climbing before it looks flat. In a hold, the specimen stops with the load.
    The test's progress is its displacement, or without one the count of samples.
    """
    top = size.max()
    at_top = size == top
    starts, stops = np.flatnonzero(np.diff(at_top, prepend=False, append=False)).reshape(-1, 2).T
    flats = [(starts[i], stops[i]) for i in np.argsort(starts - stops)[:_MOST_FLATS] if starts[i] > 0]
    flats = [(start, stop) for start, stop in flats if stop - start >= _FLAT_LEAST_ROWS]
    flats = [f for f in flats if not (plateau.is_held(size, gauges, *f) or plateau.is_yield(size, gauges, *f))]
    if not flats:
        return []
    # A logger that is faster than its amplifier repeats every reading, and not only the highest.
    repeats = (len(size) - at_top.sum()) / np.count_nonzero(np.diff(size))
    run_up = size[max(0, flats[0][0] - _TELLING_ROWS) : flats[0][0] + 1]
    spread = slice(None, None, len(size) // _TELLING_ROWS + 1)
    least_rise = _ROUNDED_RISE_STEPS * np.diff(np.unique(np.append(run_up, size[spread]))).min()
    if displacement is None:
        progress, least_rows = np.arange(len(size), dtype=float), _FLAT_LEAST_ROWS
    else:
        progress = displacement if np.cov(displacement[spread], size[spread])[0, 1] >= 0 else -displacement
        least_rise, least_rows = max(least_rise, _LEAST_HIDDEN_SHARE * top), _FLAT_LEAST_MOVING_ROWS
    moving = {
        int(start): int(progress[start:stop].argmax()) + 1
        for start, stop in flats
        if stop - start > 2 * repeats and _rise_into(size, progress, start, stop) > least_rise
    }
    if sum(moving.values()) < least_rows:
        return []
    first = min(moving)
    return [lines.at(first, Note("warning", "clipped", channel=name, samples=at_top.sum(), place=lines.place(first)))]


def _rise_into(size: Array, progress: Array, start: int, stop: int) -> float:
    """How much the load rose just before a flat top, over half the progress that is then made along it."""
    earlier = progress[start] - (progress[start:stop].max() - progress[start]) / 2
    if earlier == progress[start]:
        return 0.0
    behind = np.flatnonzero(progress[:start] <= earlier)
    if not len(behind):
        return float(size[start] - size[progress[:start].argmin()])
    step = slice(behind[-1], behind[-1] + 2)
    return float(size[start] - np.interp(earlier, progress[step], size[step]))
