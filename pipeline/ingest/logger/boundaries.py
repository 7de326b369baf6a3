"""Where one record ends and the next begins: a repeated header, a second specimen, a table of results."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.logger.record import Channel, Record, cut
from pipeline.ingest.signals import Array
from pipeline.ingest.units import is_count_or_time

_NEAR_START = 0.1
# What follows a fracture stays below this share of the peak. A new test does not.
_LOADED_AGAIN = 0.3


def _clocks(record: Record) -> list[int]:
    """The channels that count time or samples."""
    return [
        index
        for index, c in enumerate(record.channels)
        if c.quantity == "time" or (not c.unit and is_count_or_time(c.name))
    ]


def _is_load(channel: Channel) -> bool:
    """Its unit may be in campaign.toml, which is applied to each record once they are parted."""
    return channel.quantity == "force" or (channel.quantity in (None, "other") and words.LOAD(channel.name))


def _loads(record: Record) -> list[Channel]:
    return record.of("force") or list(filter(_is_load, record.channels)) or record.of("stress")


def _measured(record: Record) -> list[int]:
    loads = _loads(record)
    return [i for i, c in enumerate(record.channels) if c.quantity in ("length", "strain") or c in loads]


def _finite(values: Array) -> Array:
    finite = values[np.isfinite(values)]
    return finite if len(finite) else np.zeros(1)


def under_headings_of(earlier: Record, later: Record) -> Record | None:
    """`later` with the names and units of `earlier`, which has as many channels, if the clock runs on."""
    pairs = zip(earlier.channels, later.channels, strict=True)
    named = replace(later, channels=tuple(replace(old, values=new.values, notes=new.notes) for old, new in pairs))
    return named if clock_runs_on(earlier, named) else None


def clock_runs_on(earlier: Record, later: Record) -> bool | None:
    """True where the clock ticks on without a pause, False where it goes back, None where it does not tell."""
    verdicts = set()
    for index in _clocks(earlier):
        before, after = earlier.channels[index].values[-50:], later.channels[index].values[:3]
        ticks, steps = np.diff(before), np.diff([before[-1], *after])
        if len(ticks) and (ticks >= 0).all() and ticks.any() and np.isfinite(steps).all():
            verdict = False if (steps < 0).any() else bool(steps[0] <= 5 * ticks.max()) or None
            # A cycle's own clock starts again beside the test's.
            if verdict and earlier.channels[index].quantity == "time":
                return True
            verdicts.add(verdict)
    return False if False in verdicts else (True in verdicts or None)


def is_at_start(earlier: Record, later: Record) -> bool:
    """Whether the load and the travel are back where they began."""
    for index in _measured(earlier):
        before, after = _finite(earlier.channels[index].values), _finite(later.channels[index].values[:5])
        if abs(after[0] - before[0]) > _NEAR_START * np.ptp(before) > 0:
            return False
    return True


def jumps(earlier: Record, later: Record) -> bool:
    for index in _measured(earlier):
        before, after = _finite(earlier.channels[index].values), _finite(later.channels[index].values[:5])
        usual = np.percentile(np.abs(np.diff(before, prepend=before[0])), 75)
        if abs(after[0] - before[-1]) > max(0.2 * np.ptp(before), 2.5 * usual):
            return True
    return False


def _runs_on_after_pause(earlier: Record, later: Record) -> bool:
    """Of the time since the test began. The time of day runs on into the next test as well."""
    before, after = earlier.clock, later.clock
    if not before or not after or not before.unit or before.unit.symbol in ("timestamp", "d"):
        return False
    return bool(_finite(after.values)[0] >= _finite(before.values)[-1])


def is_loaded_again(earlier: Record, later: Record) -> bool:
    """Whether the load climbs once more, the same way."""
    for before, after in zip(_loads(earlier), _loads(later), strict=False):
        known = _finite(before.values)
        peak = known[np.abs(known).argmax()]
        if (_finite(after.values) * peak).max() > _LOADED_AGAIN * peak**2:
            return True
    return not _loads(earlier)


def continues(earlier: Record, later: Record, titled: bool, renamed: bool, only_by_clock: bool = False) -> bool:
    """Whether `later`, under the same header, is more of the same test.

    `titled` says that text stands above its header, and `renamed` that this text may name another specimen.
    """
    runs_on = clock_runs_on(earlier, later)
    if runs_on is False:
        return False
    if runs_on or _runs_on_after_pause(earlier, later):
        if not is_at_start(earlier, later):
            return True
        if runs_on:
            return not (renamed and jumps(earlier, later) and is_loaded_again(earlier, later))
        is_new = jumps(earlier, later) or (renamed and _is_one_sided(earlier))
        return not (is_new and (renamed or is_loaded_again(earlier, later)))
    return (
        not only_by_clock
        and not jumps(earlier, later)
        and not (titled and is_at_start(earlier, later) and _is_one_sided(earlier))
    )


def is_stray(earlier: Record, tail: Record) -> bool:
    """Whether a few rows after an empty line are results or the next specimen's sizes, and not samples."""
    if (runs_on := clock_runs_on(earlier, tail)) is not None:
        return not runs_on
    for before, after in zip(earlier.channels, tail.channels, strict=True):
        known, new = _finite(before.values), _finite(after.values)
        if new.max() > known.max() + np.ptp(known) or new.min() < known.min() - np.ptp(known):
            return True
    return earlier.rows > 50 and jumps(earlier, tail)


def split_stacked(record: Record, gaps: list[int]) -> list[Record]:
    """Cut where, with no new header, the clock or the readings start again."""
    clocks = [record.channels[index].values for index in _clocks(record)]
    resets = {int(row) + 1 for clock in clocks for row in np.flatnonzero(clock[1:] < clock[:-1])}
    candidates = sorted(resets | set(gaps))
    bounds = [0]
    # So many are a double-spaced file or a counter that wraps.
    for row in candidates if len(candidates) <= min(record.rows / 4, 500) else []:
        earlier, later = cut(record, bounds[-1], row), cut(record, row, record.rows)
        if min(earlier.rows, later.rows) < 3 or not is_at_start(earlier, later):
            continue
        if clock_runs_on(earlier, later):
            continue
        if jumps(earlier, later) if row not in resets else (jumps(earlier, later) or _is_one_sided(earlier)):
            bounds.append(row)
    return [cut(record, start, stop) for start, stop in pairwise([*bounds, record.rows])]


def _is_one_sided(record: Record) -> bool:
    loads = [_finite(channel.values) for channel in _loads(record)]
    return all(min(load.max(), -load.min()) < 0.2 * np.abs(load).max() for load in loads)


def split_side_by_side(record: Record) -> list[Record]:
    """Cut where the columns repeat, one set a specimen. Columns before the first set belong to all."""
    channels = record.channels
    patterns = [(re.sub(r"\d+|\b[A-Z]$", "", channel.name), channel.unit) for channel in channels]
    for shared in range(min(3, len(channels))):
        for size in range(1, (len(channels) - shared) // 2 + 1):
            count, rest = divmod(len(channels) - shared, size)
            if rest or patterns[shared:] != patterns[shared : shared + size] * count:
                continue
            sets = [channels[start : start + size] for start in range(shared, len(channels), size)]
            if (any(map(_is_load, sets[0])) or _are_namesakes(sets)) and _are_specimens(sets):
                parts = [replace(record, channels=(*channels[:shared], *own)) for own in sets]
                return [cut(part, 0, _length(own)) for part, own in zip(parts, sets, strict=True)]
    return [record]


def _length(channels: tuple[Channel, ...]) -> int:
    return max(int(np.flatnonzero(np.isfinite(channel.values)).max(initial=-1)) + 1 for channel in channels)


def _are_namesakes(sets: list[tuple[Channel, ...]]) -> bool:
    """Whether channels that have no unit yet repeat under the very same names."""
    names = {tuple(channel.name for channel in own) for own in sets}
    return len(names) == 1 and len(sets[0]) > 1 and all(c.quantity in (None, "other", "time") for c in sets[0])


def _are_specimens(sets: list[tuple[Channel, ...]]) -> bool:
    """Force 1 and Force 2 may be two jacks of one test; not so with their own clocks or lengths."""
    same_names = len({tuple(channel.name for channel in own) for own in sets}) == 1 and len(sets[0]) > 1
    return same_names or any(c.quantity == "time" for c in sets[0]) or len(set(map(_length, sets))) > 1


def is_summary(table: Record) -> bool:
    """Whether its loads are named as peaks, as in a table of results."""
    loads = table.of("force")
    return bool(loads) and all(words.SUMMARY(channel.name) for channel in loads)
