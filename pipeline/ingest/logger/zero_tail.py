"""A file that was given its length in advance and never filled: its last samples are zeros, and no readings."""

from dataclasses import replace

import numpy as np

from pipeline.ingest.lines import tally
from pipeline.ingest.logger.record import LEAST_SAMPLES, Record, cut
from pipeline.ingest.signals import Array
from pipeline.notes import Note

# A typed curve may close on one row of zeros.
_LEAST_ZEROS = 2
# A channel that is unloaded to zero gets there by steps like its others.
_JUMP_OF_STEP, _STEP_PERCENTILE = 3, 90
# An amplifier that shows small loads as zero does so before the test as well.
_LEAST_HONEST_ZEROS = 3


def _tail_start(values: Array) -> int:
    """The row from which all readings are exactly zero."""
    return len(values) if values[-1] != 0 else int(np.flatnonzero(values != 0).max(initial=-1)) + 1


def _jumps_to_zero(values: Array) -> bool:
    start = _tail_start(values)
    if not LEAST_SAMPLES <= start <= len(values) - _LEAST_ZEROS:
        return False
    steps = np.nan_to_num(np.abs(np.diff(values[:start])))
    return bool(abs(values[start - 1]) > _JUMP_OF_STEP * np.percentile(steps, _STEP_PERCENTILE))


def without_zero_rows(record: Record) -> Record:
    """A load may fall to zero at a fracture, but the time or the travel does not fall with it."""
    channels = [c for c in record.channels if c.unit is not None or not record.of("force")]
    channels = [c for c in channels if c.quantity != "time" or c.values[-1] == 0]
    if len(channels) < 2 or any(channel.values[-1] != 0 for channel in channels):
        return record
    if not any(_jumps_to_zero(channel.values) for channel in channels if channel.quantity not in ("force", "stress")):
        return record
    start = max(_tail_start(channel.values) for channel in channels)
    if start > record.rows - _LEAST_ZEROS:
        return record
    lines = record.lines.lines(np.arange(start, record.rows))
    return cut(record, 0, start).noting(tally(Note("warning", "cut_off.zeros"), lines, record.lines.files[0]))


def without_zero_bytes(record: Record) -> Record:
    """For a binary file that ends in zero bytes. Its channels are stored in turn, so each stops at its own sample."""
    filled = [
        channel
        for channel in record.channels
        if _jumps_to_zero(channel.values)
        and (
            channel.quantity != "force"
            or np.count_nonzero(channel.values[: _tail_start(channel.values)] == 0) < _LEAST_HONEST_ZEROS
        )
    ]
    if not filled:
        return record
    starts = {c: _tail_start(c.values) for c in record.channels if 0 < _tail_start(c.values) < record.rows}
    rows = np.arange(record.rows)
    channels = [
        replace(c, values=np.where(rows < starts[c], c.values, np.nan)) if c in starts else c for c in record.channels
    ]
    note = tally(Note("warning", "cut_off.zeros"), rows[min(starts.values()) :] + 1, record.lines.files[0])
    stop = max(starts.get(channel, record.rows) for channel in record.of("force") or record.channels)
    return cut(replace(record, channels=tuple(channels)), 0, stop).noting(note)
