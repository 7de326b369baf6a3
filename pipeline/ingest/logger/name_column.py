"""Tests that are stacked in one table, under a column that names the specimen of each row."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.logger import boundaries
from pipeline.ingest.logger.record import LEAST_SAMPLES, Record, cut
from pipeline.wording import Message

# The rows at which a column changes, and what it changes to.
Changes = list[tuple[int, str]]


def split_by_name(record: Record, columns: dict[str, Changes]) -> list[Record]:
    """A record for each name, or none where no column parts the table. `columns` are those of text, by heading."""
    numbered = _numbered(record)
    for heading, changes in sorted((columns | numbered).items(), key=lambda column: not words.SPECIMEN(column[0])):
        parts = _parts(record, changes)
        if len(parts) < 2:
            continue
        if words.SPECIMEN(heading) and heading not in numbered:
            return parts
        is_stage = not words.SPECIMEN(heading) and (words.COUNTER(heading) or words.PROGRESS(heading))
        is_once_each = len({part.name for part in parts}) == len(parts)
        if is_once_each and not is_stage and all(_starts_again(*pair) for pair in pairwise(parts)):
            return parts
    return []


def _numbered(record: Record) -> dict[str, Changes]:
    """Columns that give the specimen as 1, 2, 3."""
    columns = {}
    for channel in record.of(None):
        if words.SPECIMEN(channel.name):
            rows = np.flatnonzero(np.isfinite(channel.values))
            rows = rows[np.diff(channel.values[rows], prepend=np.inf) != 0]
            if len(rows) <= record.rows / LEAST_SAMPLES:
                columns[channel.label] = [(int(row), f"{channel.values[row]:g}") for row in rows]
    return columns


def _parts(record: Record, changes: Changes) -> list[Record]:
    # A header in mid-table repeats the name that was there already.
    starts = [new for old, new in pairwise([(0, ""), *changes]) if new[1] != old[1] and new[0] < record.rows]
    bounds = list(pairwise([*(row for row, _ in starts), record.rows]))
    if len(starts) < 2 or starts[0][0] > 0 or any(stop - start < LEAST_SAMPLES for start, stop in bounds):
        return []
    return [
        replace(
            cut(record, start, stop),
            name=name,
            place=Message("logger.line_of_name", number=record.lines.line(start), name=name),
        )
        for (start, stop), (_, name) in zip(bounds, starts, strict=True)
    ]


def _starts_again(earlier: Record, later: Record) -> bool:
    """Not so a push and its pull, or a loading and its unloading."""
    is_broken = boundaries.jumps(earlier, later) or boundaries.clock_runs_on(earlier, later) is False
    return is_broken and boundaries.is_at_start(earlier, later) and boundaries.is_loaded_again(earlier, later)
