"""A gauge that was set back in mid-test. The load shows it: a specimen cannot move against a load that stays."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array, largest
from pipeline.curves.excursions import turning_points
from pipeline.notes import Note
from pipeline.wording import Message

# A jump is one step this many times those around it. Readings by hand differ by two or three times.
_JUMP_OF_STEPS, _STEPS_AROUND = 5, 8
# Shares of the span. A smaller jump, or a smaller slide over several readings, is within the play of a bracket.
_LEAST_JUMP, _LEAST_SLIDE = 0.02, 0.04
# A forward jump may be a crack or a gap in the readings, so only one of this share of the span is worth a warning.
_LARGE_JUMP = 0.1
# Shares of the peak load. A load relaxes while a dial is reset unseen; during a slide that is logged, it stays.
_KEPT_OVER_JUMP, _KEPT_OVER_SLIDE = 0.05, 0.015
# Two readings at one load may be a rounded tip; this many steps are not.
_LEAST_SLIDE_STEPS = 3
# A bracket that slips and catches up does so at several times the jack's speed.
_CATCHING_UP = 2
# Below this share of the peak a pinched specimen can slide either way.
_UNDER_LOAD = 0.2


@dataclass(frozen=True)
class Gauge:
    """The test's part of a record, with the load from its first reading and rising with the displacement."""

    displacement_mm: Array
    load_n: Array
    span_mm: float
    peak_n: float

    def is_against_load(self, start: int, end: int) -> bool:
        load, moved = self.load_n[start], self.displacement_mm[end] - self.displacement_mm[start]
        return bool(abs(load) > _UNDER_LOAD * self.peak_n and load * moved < 0)

    def has_same_loops_after(self, start: int, end: int) -> bool:
        """Whether the later loops are still centred where the test began, so that the gauge had not moved."""
        travel = self.displacement_mm
        tips = travel[end + turning_points(travel[end:], _LARGE_JUMP * self.span_mm)] - travel[0]
        if len(tips) < 2:
            return False
        middle = np.median(tips[1:] + tips[:-1]) / 2
        return bool(abs(middle) < abs(travel[end] - travel[start]) / 2)


def stitch_resets(
    displacement_mm: Array, load_n: Array, joins: list[int], place: Callable[[int], Message]
) -> tuple[Array, list[Note]]:
    """The displacement as the gauge would have read it undisturbed. `joins` are the first samples of later files."""
    load_n = load_n - load_n[0]
    gauge = Gauge(displacement_mm, load_n, float(np.ptp(displacement_mm)), float(largest(load_n)))
    steps = np.diff(displacement_mm)
    jumps = [(at, at + 1) for at in _jumps(gauge, steps)]
    slides = [slide for slide in _slides(gauge) if not any(slide[0] <= start < slide[1] for start, _ in jumps)]
    stitched, notes = displacement_mm, []
    for start, end in sorted(jumps + slides):
        shift = displacement_mm[start] - displacement_mm[end]
        seen = Message("gauge_moved", from_mm=displacement_mm[start], to_mm=displacement_mm[end], place=place(end))
        is_impossible = end in joins or gauge.is_against_load(start, end)
        if is_impossible and not gauge.has_same_loops_after(start, end):
            # Nothing moves between two files, or while a dial is read twice. A logger runs on.
            if end == start + 1 and end not in joins and load_n[end] != load_n[start]:
                shift += np.median(_around(steps, start))
            stitched = np.concatenate([stitched[:start], np.full(end - start, stitched[start]), stitched[end:] + shift])
            notes.append(Note("warning", "gauge_reset", seen=seen, shift_mm=shift))
        elif is_impossible or abs(shift) > _LARGE_JUMP * gauge.span_mm:
            notes.append(Note("warning", "displacement_jump", seen=seen))
    return stitched, notes


def _around(steps: Array, at: int) -> Array:
    return np.concatenate([steps[max(0, at - _STEPS_AROUND) : at], steps[at + 1 : at + 1 + _STEPS_AROUND]])


def _jumps(gauge: Gauge, steps: Array) -> Iterator[int]:
    """The samples after which the displacement takes one step that is out of line, and the load none.

    It is far longer than those around or, where all steps are long, one step back in the midst of loading.
    """
    least = _LEAST_JUMP * gauge.span_mm
    large = np.flatnonzero((steps > least) | (steps < -least))
    is_kept = np.abs(gauge.load_n[large + 1] - gauge.load_n[large]) < _KEPT_OVER_JUMP * gauge.peak_n
    for at in large[is_kept].tolist():
        around = np.abs(_around(steps, at))
        is_long = len(around) >= _STEPS_AROUND and abs(steps[at]) > _JUMP_OF_STEPS * around.max()
        # A stray reading is also one step back, but the step before or after makes up for it.
        beside = -steps[max(0, at - 1) : at + 2] / steps[at]
        is_back = np.count_nonzero((beside > 0) & (beside < 1)) == 2
        is_plain = abs(steps[at]) > _LEAST_SLIDE * gauge.span_mm and gauge.is_against_load(at, at + 1)
        if is_long or (is_back and is_plain):
            yield at


def _slides(gauge: Gauge) -> Iterator[tuple[int, int]]:
    """From a turn of the displacement to where it stops going back, with the load as it was all the way."""
    travel, load, least = gauge.displacement_mm, gauge.load_n, _LEAST_SLIDE * gauge.span_mm
    turns = [0, *turning_points(travel, least).tolist(), len(load) - 1]
    for (before, turn), after in zip(pairwise(turns), turns[2:], strict=False):
        has_changed = np.abs(load[turn : after + 1] - load[turn]) > _KEPT_OVER_SLIDE * gauge.peak_n
        back = np.abs(travel[turn : turn + int(np.argmax(np.append(has_changed, True)))] - travel[turn])
        end, slid = turn + int(back.argmax()), float(back.max())
        if slid < least or end - turn < _LEAST_SLIDE_STEPS or not gauge.is_against_load(turn, end):
            continue
        soon = int(slid / abs(travel[turn] - travel[before]) * (turn - before) / _CATCHING_UP)
        has_come_back = np.abs(travel[end : end + soon + 1] - travel[end]).max() >= slid
        had_run_ahead = np.abs(travel[max(0, turn - soon) : turn + 1] - travel[turn]).max() >= slid
        if not (has_come_back or had_run_ahead):
            yield turn, end
