"""One test in several files: one after the other, or side by side on a common clock."""

from dataclasses import replace
from functools import reduce
from itertools import accumulate, combinations, pairwise

import numpy as np

from pipeline.ingest.lines import chain
from pipeline.ingest.logger.boundaries import under_headings_of
from pipeline.ingest.logger.false_readings import without_sentinels, without_spikes
from pipeline.ingest.logger.record import Channel, Record, cut
from pipeline.ingest.signals import Array
from pipeline.ingest.units import parse_unit
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Note, Refusal, refuse_first_error
from pipeline.wording import Message

# The same sample, exported again in another unit, differs by its rounding: well under this share of the range.
_SAME_READING = 0.005
# Without a clock, fewer equal rows than this may be a pause and not a repeat.
_LEAST_REPEATED_ROWS = 3
# An idle stretch matches itself at every shift; the longest few shifts are enough to try.
_MOST_SHIFTS = 50
# A logger loses a few ticks while it opens its next file. Any longer and it was stopped.
_PAUSE_TICKS = 10
# Loggers of one test run together for most of the shorter record.
_LEAST_COMMON_SHARE = 0.5
_DAY_S = 86_400

Key = tuple[str, str | None, int]


def completed(parts: list[Record]) -> list[Record]:
    """Each file with what it leaves to the others: its headings, or the date of its clock."""
    if len(parts) == 1:
        return parts
    parts = list(accumulate(parts, _under_earlier_headings))
    if all(_measured(part).keys() == _measured(parts[0]).keys() for part in parts):
        return parts
    parts = list(map(_with_named_clock, parts))
    latest = max((stamps.values[0] for stamps in map(_timestamps, parts) if stamps), default=0.0)
    return [_on_the_day_of(part, latest) for part in parts]


def join_files(parts: list[Record]) -> Record:
    """Each part is one file's record, with the file's name in its lines."""
    if len(parts) == 1:
        return parts[0]
    for part in parts:
        refuse_first_error(part.notes)
    measured = [set(_measured(part)) for part in parts]
    if all(keys == measured[0] for keys in measured):
        return _one_after_the_other(parts)
    if all(_complement(first, second) for first, second in combinations(measured, 2)):
        return _side_by_side(parts)
    held = [Message("logger.file_has", file=part.file, channels=[c.name for c in part.channels[:20]]) for part in parts]
    raise Refusal("files_do_not_fit", held=reduce(lambda a, b: Message("logger.next_file", earlier=a, later=b), held))


def _under_earlier_headings(earlier: Record, later: Record) -> Record:
    """A logger that rolls over to a new file may not repeat its header. The clock shows that the rows go on."""
    if len(later.channels) != len(earlier.channels) or any(channel.label for channel in later.channels):
        return later
    if any(new.unit and new.unit != old.unit for old, new in zip(earlier.channels, later.channels, strict=True)):
        return later
    return under_headings_of(earlier, later) or later


def _with_named_clock(record: Record) -> Record:
    """A column headed only `Detik` or `Seconds` is the time, where a time is needed and there is no other."""
    # One letter is a symbol: d and s are travels as often as not.
    units = {c: parse_unit(c.name) for c in record.of(None) if len(c.name) > 1}
    clocks = [c for c, unit in units.items() if unit and unit.quantity == "time"]
    if record.clock or len(clocks) != 1:
        return record
    return replace(record, channels=tuple(replace(c, unit=units[c]) if c in clocks else c for c in record.channels))


def _timestamps(record: Record) -> Channel | None:
    clock = record.clock
    return clock if clock and clock.unit and clock.unit.symbol == "timestamp" and np.isfinite(clock.values[0]) else None


def _on_the_day_of(record: Record, seconds: float) -> Record:
    """Times of day are put on the date that brings them nearest to that moment."""
    clock = _timestamps(record)
    if not clock or clock.values[0] >= _DAY_S:
        return record
    dated = replace(clock, values=clock.values + _DAY_S * round((seconds - clock.values[0]) / _DAY_S))
    return replace(record, channels=tuple(dated if c is clock else c for c in record.channels))


def _keyed(record: Record) -> dict[Key, Channel]:
    """By what tells a channel in any file, whatever its column and its unit."""
    channels: dict[Key, Channel] = {}
    for channel in record.channels:
        name = "" if channel is record.clock else fold(channel.name)
        namesakes = sum(key[:2] == (name, channel.quantity) for key in channels)
        channels[name, channel.quantity, namesakes] = channel
    return channels


def _measured(record: Record) -> dict[Key, Channel]:
    channels = {key: channel for key, channel in _keyed(record).items() if channel.quantity != "time"}
    return {key: c for key, c in channels.items() if c.quantity in ("force", "length", "strain")} or channels


def _complement(first: set[Key], second: set[Key]) -> bool:
    """A load and a travel in each file are the same channels under other names, not two halves of a set."""
    kinds = [{quantity for _, quantity, _ in keys} for keys in (first, second)]
    return not first & second and not (kinds[0] == kinds[1] and "force" in kinds[0])


def _seconds(record: Record) -> Array | None:
    """Its clock, if that has every tick and only goes forward."""
    seconds = record.clock.scaled() if record.clock else None
    return seconds if seconds is not None and (np.diff(seconds) >= 0).all() and seconds[-1] > seconds[0] else None


def _tick(seconds: Array) -> float:
    ticks = np.diff(seconds)
    return float(np.median(ticks[ticks > 0])) if (ticks > 0).any() else 0.0


def _one_after_the_other(parts: list[Record]) -> Record:
    notes = [note for index, later in enumerate(parts) for part in parts[:index] for note in _order(part, later)]
    kept = parts[:1]
    for earlier, later in pairwise(parts):
        repeated = _repeated_by_clock(earlier, later) or _repeated_by_readings(earlier, later)
        if repeated == later.rows:
            raise Refusal("same_file_twice.contained", later=later.file, earlier=earlier.file).at(file=later.file)
        if repeated:
            notes.append(Note("info", "repeated_rows", rows=repeated, earlier=earlier.file).at(file=later.file))
        kept.append(cut(later, repeated, later.rows))
    keyed = [_keyed(part) for part in kept]
    channels = tuple(_continued([own[key] for own in keyed]) for key in keyed[0] if all(key in own for own in keyed))
    # A short later file starts under load, and so looks like a list of peaks.
    later_notes = [note for part in kept[1:] for note in part.notes if note.code != "summary_table"]
    lines = chain([part.lines for part in kept], [part.rows for part in kept], same_file=False)
    return Record(channels, kept[0].place, lines, (*kept[0].notes, *later_notes, *notes))


def _continued(same: list[Channel]) -> Channel:
    """In the first file's unit. A clock that starts again is made to run on."""
    first = same[0]
    columns = [first.values]
    for channel in same[1:]:
        values = channel.values * (channel.unit.factor / first.unit.factor if channel.unit and first.unit else 1.0)
        if first.quantity == "time":
            before, after = (column[np.isfinite(column)] for column in (columns[-1], values))
            if len(before) and len(after) and (after[0] < before[-1] or _on_other_clocks(first, channel)):
                values = values - after[0] + before[-1] + _tick(before)
        columns.append(values)
    return replace(first, values=np.concatenate(columns), notes=sum((channel.notes for channel in same), ()))


def _on_other_clocks(first: Channel | None, second: Channel | None) -> bool:
    """Whether one tells the time of day and the other the time since a start."""
    return len({bool(c and c.unit and c.unit.symbol == "timestamp") for c in (first, second)}) > 1


def _order(earlier: Record, later: Record) -> list[Note]:
    """A file whose clock ends before the other's starts came first, unless that clock was started again."""
    before, after = _seconds(earlier), _seconds(later)
    if before is None or after is None or _on_other_clocks(earlier.clock, later.clock) or after[0] >= before[0]:
        return []
    overlaps = after[-1] > before[0]
    if overlaps and not (after[-1] < before[-1] and _repeated_by_clock(later, earlier)):
        return []
    runs_into = before[0] - after[-1] <= _PAUSE_TICKS * _tick(after)
    if runs_into or _mismatch(later, earlier) <= _mismatch(earlier, later):
        raise Refusal("files_out_of_order.refused", later=later.file, earlier=earlier.file)
    return [Note("warning", "files_out_of_order.kept", later=later.file, earlier=earlier.file).at(file=later.file)]


def _in_both(earlier: Record, later: Record) -> list[tuple[Array, Array]]:
    theirs = _measured(later)
    return [(channel.scaled(), theirs[key].scaled()) for key, channel in _measured(earlier).items()]


def _pairs(earlier: Record, later: Record) -> list[tuple[Array, Array, float]]:
    """Each measured channel in both files, and its range."""
    pairs = [(a, b) for a, b in _in_both(earlier, later) if np.isfinite(a).any() and np.isfinite(b).any()]
    # Percentiles, since a dead gauge's sentinel would make any two readings look alike.
    return [(a, b, float(np.ptp(np.nanpercentile(np.concatenate([a, b]), [5, 95])))) for a, b in pairs]


def _mismatch(earlier: Record, later: Record) -> float:
    """How far the readings jump from the one's end to the other's start."""
    return float(
        np.nansum([abs(after[0] - before[-1]) / span for before, after, span in _pairs(earlier, later) if span])
    )


def _repeated_by_clock(earlier: Record, later: Record) -> int:
    """How many of the later file's rows have times and readings that the earlier one has too."""
    before, after = _seconds(earlier), _seconds(later)
    if before is None or after is None or not before[0] <= after[0] <= before[-1]:
        return 0
    count = int(np.searchsorted(after, before[-1] + _tick(before) / 10, "right"))
    for mine, theirs, span in _pairs(earlier, later):
        if (np.abs(np.interp(after[:count], before, mine) - theirs[:count]) > _SAME_READING * span).any():
            return 0
    return count


def _repeated_by_readings(earlier: Record, later: Record) -> int:
    """How many rows both end the earlier file and start the later one."""
    pairs, most = _in_both(earlier, later), min(earlier.rows, later.rows)
    if not pairs or most < _LEAST_REPEATED_ROWS:
        return 0
    # Only a count at which both ends of the stretch agree is worth comparing in full.
    ends = [(before[: -most - 1 : -1] == after[0]) & (after[:most] == before[-1]) for before, after in pairs]
    counts = np.flatnonzero(np.logical_and.reduce(ends)) + 1
    for count in counts[counts >= _LEAST_REPEATED_ROWS][::-1][:_MOST_SHIFTS]:
        if all(np.array_equal(before[-count:], after[:count], equal_nan=True) for before, after in pairs):
            return int(count)
    return 0


def _side_by_side(parts: list[Record]) -> Record:
    """The load keeps its own samples, so that its peak is as logged. The other files are read off at its times."""
    base = next((part for part in parts if part.of("force") or part.of("stress")), parts[0])
    times = common_clock(base)
    channels, notes = list(base.channels), list(base.notes)
    for part in parts:
        if part is base:
            continue
        own = common_clock(part)
        shared = min(times[-1], own[-1]) - max(times[0], own[0])
        if _on_other_clocks(base.clock, part.clock) or shared < _LEAST_COMMON_SHARE * min(np.ptp(times), np.ptp(own)):
            raise Refusal("no_common_clock.apart", base=base.file, other=part.file)
        for channel in part.channels:
            if channel.quantity != "time":
                # Before interpolating, which would smear a false reading over its neighbours.
                channel = without_spikes(without_sentinels(channel, part.lines), part.lines)
                channels.append(replace(channel, values=_read_off(times, own, channel.values)))
        notes += [*part.notes, Note("info", "common_clock", base=base.file).at(file=part.file)]
    others = tuple(part.lines.files[0] for part in parts if part is not base)
    lines = replace(base.lines, files=(*base.lines.files, *others))
    return Record(tuple(channels), base.place, lines, tuple(notes))


def common_clock(record: Record) -> Array:
    """Each row's time, for matching with another file. Rows that share a coarse stamp are spread over its tick."""
    seconds = _seconds(record)
    if not record.clock:
        raise Refusal("no_common_clock.none", file=record.file).at(file=record.file)
    if seconds is None:
        raise Refusal("no_common_clock.broken", file=record.file).at(file=record.file)
    ticks = np.flatnonzero(np.diff(seconds, prepend=-np.inf) > 0)
    stamps = np.append(seconds[ticks], seconds[-1] + _tick(seconds))
    return np.asarray(np.interp(np.arange(len(seconds)), np.append(ticks, len(seconds)), stamps))


def _read_off(times: Array, own: Array, values: Array) -> Array:
    """NaN where the file was not recording: before its start, after its end, and in its pauses."""
    tick, known = _tick(own), np.isfinite(values)
    own, values = own[known], values[known]
    if len(own) < 2:
        return np.full(len(times), np.nan)
    following = np.clip(np.searchsorted(own, times), 1, len(own) - 1)
    nearest = np.minimum(np.abs(times - own[following - 1]), np.abs(own[following] - times))
    is_between = (own[0] <= times) & (times <= own[-1]) & (own[following] - own[following - 1] <= _PAUSE_TICKS * tick)
    return np.where(is_between | (nearest <= tick), np.interp(times, own, values), np.nan)
