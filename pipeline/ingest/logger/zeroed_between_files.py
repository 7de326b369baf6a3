"""Channels that were set back to zero between two files of one test."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.signals import Array, Gauge
from pipeline.notes import Note

# The pace of a channel is that of this many samples on each side of a join.
_NEAR = 6
# A logger loses a sample or two between files, so up to this many steps are no jump.
_JUMP_STEPS = 3
# A load relaxes by a few per cent of its peak during a stop. A smaller jump in a gauge changes no result.
_LEAST_LOAD_JUMP, _LEAST_GAUGE_JUMP = 0.05, 0.01
# A channel that was zeroed has moved on by no more than this share of its jump when it is first logged.
_NEAR_ZERO = 0.2


@dataclass(frozen=True)
class _Crossing:
    """A channel's readings on the two sides of a join. `pace` is its step before it."""

    before: float
    after: float
    pace: float
    jumps: bool

    @property
    def is_zeroed(self) -> bool:
        return self.jumps and abs(self.after) <= _NEAR_ZERO * abs(self.after - self.before)


def _crossing(values: Array, join: int, least_share: float) -> _Crossing | None:
    before, after = (side[np.isfinite(side)] for side in (values[max(0, join - _NEAR) : join], values[join:][:_NEAR]))
    if not len(before) or not len(after):
        return None
    step = np.abs(np.concatenate([np.diff(before), np.diff(after)])).max(initial=0)
    jumps = abs(after[0] - before[-1]) > max(_JUMP_STEPS * step, least_share * np.nanmax(np.abs(values)))
    return _Crossing(before[-1], after[0], (before[-1] - before[0]) / max(len(before) - 1, 1), bool(jumps))


def load_resets(name: str, load_n: Array, travels: list[Array], lines: Lines) -> list[Note]:
    """A load that is gone at a join was taken off only if the specimen is seen to spring back."""
    notes = []
    for join in lines.joins:
        load = _crossing(load_n, join, _LEAST_LOAD_JUMP)
        gauges = filter(None, (_crossing(values, join, _LEAST_GAUGE_JUMP) for values in travels))
        if load and load.is_zeroed and not any(gauge.jumps and not gauge.is_zeroed for gauge in gauges):
            before, after, place = load.before / 1e3, load.after / 1e3, lines.place(join)
            note = Note(
                "warning",
                "load_reset",
                channel=name,
                before_kn=before,
                after_kn=after,
                lost_kn=abs(before),
                place=place,
            )
            notes.append(lines.at(join, note))
    return notes


def stitched(gauge: Gauge, load_n: Array, lines: Lines, notes: list[Note]) -> Gauge:
    """A specimen under the same load has the same strain, so a gauge that is back at zero was reset."""
    values = gauge.values
    for join in lines.joins:
        load, logged = _crossing(load_n, join, _LEAST_LOAD_JUMP), _crossing(gauge.values, join, _LEAST_GAUGE_JUMP)
        if not load or not logged or not logged.is_zeroed or load.is_zeroed:
            continue
        if load.jumps:
            shift = np.nan
            note = Note("warning", "gauge_reset.left_out", channel=gauge.name, place=lines.place(join))
        else:
            lost_steps = np.clip((load.after - load.before) / load.pace, 0, _JUMP_STEPS) if load.pace else 0
            shift = logged.before + lost_steps * logged.pace - logged.after
            note = Note("warning", "gauge_reset.shifted", channel=gauge.name, place=lines.place(join))
        values = np.concatenate([values[:join], values[join:] + shift])
        notes.append(lines.at(join, note))
    return replace(gauge, values=values)
