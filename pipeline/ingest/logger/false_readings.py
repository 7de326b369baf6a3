"""Readings that are no measurements: empty cells, a dead gauge's sentinels, and spikes."""

import re
from dataclasses import replace

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger.record import Channel
from pipeline.ingest.signals import Array
from pipeline.notes import Note

_IMPOSSIBLE = {"force": 1e9, "length": 1e6, "strain": 10.0}
_MAX_MICROSTRAIN = 5e5
_CUSTOMARY_SENTINEL = re.compile(r"\d?9{3,}(\.9*)?|10{6,}|3276[78]|65535")
_LEAST_SENTINEL = 999  # The smallest of the customary ones.
_SPIKE_OF_RANGE, _SPIKE_OF_STEP = 0.02, 8
_SPIKE_REACH, _SPIKE_WIDTHS, _SPIKE_LEAST_ROWS = 6, (1, 2, 3, 4, 5), 10
# A rig that is let go at a fracture swings back through zero, by less than this share of the largest load.
_MOST_REBOUND = 0.5
# A collapse takes most of a real load away within the last two steps of a record.
_COLLAPSE_ROWS, _COLLAPSE_LEAST_LOAD, _COLLAPSE_LEAVES = 3, 0.2, 0.5


def true_readings(channel: Channel, lines: Lines, notes: list[Note], last_is_real: bool = False) -> Array:
    """The channel in N or mm, NaN where it has no true reading. What was left out is added to `notes`."""
    empty = Note("warning", "missing_values", channel=channel.name, rows=len(channel.values))
    notes += lines.tallies(empty, np.isnan(channel.values))
    channel = without_spikes(without_sentinels(channel, lines), lines, last_is_real)
    notes += channel.notes
    return channel.scaled()


def ends_in_collapse(load_n: Array) -> bool:
    """Then a last displacement far beyond the others is the specimen's, and no spike."""
    last = np.abs(load_n[-_COLLAPSE_ROWS:])
    was_loaded = last.max() > _COLLAPSE_LEAST_LOAD * largest_reading(load_n)
    return bool(was_loaded and last[-1] < _COLLAPSE_LEAVES * last.max())


def largest_reading(values: Array) -> float:
    """The largest size among those that are known, without the copy that np.abs would make of a long record."""
    return float(max(np.fmax.reduce(values, initial=0), -np.fmin.reduce(values, initial=0)))


def without_sentinels(channel: Channel, lines: Lines) -> Channel:
    values, unit = channel.values, channel.unit
    limit = _IMPOSSIBLE.get(unit.quantity, 1e30) / unit.factor if unit else 1e30
    if unit and unit.quantity == "strain" and unit.factor == 1e-6:
        limit = _MAX_MICROSTRAIN
    if largest_reading(values) < min(limit, _LEAST_SENTINEL):
        return channel
    size = np.abs(values)
    dead = size >= limit
    for _ in range(3):
        top = size.max(where=~dead & (size > 0), initial=0)
        if top < _LEAST_SENTINEL:
            break
        cluster = ~dead & (size > 0.99 * top)
        rest = size[~dead & (size <= 0.99 * top)]
        is_customary = _CUSTOMARY_SENTINEL.fullmatch(f"{top:.10g}") is not None
        if len(rest) >= _SPIKE_LEAST_ROWS:
            # Real readings get to their highest by steps like all the others.
            gap = top - rest.max()
            apart = (is_customary or top >= 1e5) and gap > max(0.1 * top, 10 * np.percentile(np.abs(np.diff(rest)), 90))
            apart = apart and np.ptp(rest) > 0 and (is_customary or cluster.sum() < 0.9 * len(values))
        else:
            apart = is_customary and top > 1.5 * rest.max(initial=0) and (len(rest) >= 3 or not len(rest))
        if not apart:
            break
        dead |= cluster
    if not dead.any():
        return channel
    return _without(channel, dead, lines, Note("warning", "sentinel", channel=channel.name, example=values[dead][0]))


def without_spikes(channel: Channel, lines: Lines, last_is_real: bool = False) -> Channel:
    """A spike leaves the curve and is back on it within five samples. A brittle drop does not come back."""
    spikes = np.zeros(len(channel.values), bool)
    finite = np.isfinite(channel.values)
    # Twice, since a huge spike widens the range by which the others are judged.
    for _ in range(2):
        kept = None if finite.all() else np.flatnonzero(finite)
        found = _spikes(channel.values if kept is None else channel.values[kept])
        if not len(found):
            break
        spikes[found if kept is None else kept[found]] = True
        finite &= ~spikes
    spikes[-1:] &= not last_is_real
    if not spikes.any():
        return channel
    note = Note("warning", "spike", channel=channel.name, example=channel.values[spikes][0])
    return _without(channel, spikes, lines, note)


def _spikes(values: Array) -> np.ndarray:
    if len(values) < _SPIKE_LEAST_ROWS:
        return np.array([], int)
    sizes = np.diff(values)
    np.abs(sizes, out=sizes)
    least = _SPIKE_OF_RANGE * np.ptp(values)
    large = np.flatnonzero(sizes > least)
    found = [np.array([], int)]
    for width in _SPIKE_WIDTHS if len(large) > 1 else ():
        away = large[large + width < len(sizes)]
        back = away + width
        height = np.minimum(sizes[away], sizes[back])
        around = np.arange(1, _SPIKE_REACH + 1)
        near = np.hstack([away[:, None] - around, back[:, None] + around])
        usual = np.sort(sizes[np.abs(near) % len(sizes)], axis=1)[:, -3]
        returns = np.abs(values[back + 1] - values[away]) < 0.5 * height
        if width == 1:
            # At a fracture the curve itself drops, so it is enough that the reading stands above both sides.
            stands_out = np.abs(values[back]) > np.maximum(np.abs(values[away]), np.abs(values[back + 1]))
            is_slight = np.abs(values[back]) < _MOST_REBOUND * max(values.max(), -values.min())
            rebounds = is_slight & (values[back] * values[away] < 0) & (np.abs(values[back + 1]) < np.abs(values[away]))
            returns |= stands_out & ~rebounds
        is_high = height > np.maximum(_SPIKE_OF_STEP * usual, width * least)
        turns = (values[away + 1] > values[away]) != (values[back + 1] > values[back])
        starts = away[turns & returns & is_high] + 1
        found += [starts + offset for offset in range(width)]
    # At either end nothing comes back, so only a reading far beyond all others counts.
    inner = values[1:-1]
    if len(large):
        beyond = np.abs(values[[0, -1]]) > 1.5 * np.abs(inner).max() + _SPIKE_OF_STEP * np.median(sizes)
        found.append(np.array([0, len(values) - 1])[beyond])
    return np.unique(np.concatenate(found))


def _without(channel: Channel, bad: np.ndarray, lines: Lines, note: Note) -> Channel:
    notes = (*channel.notes, *lines.tallies(note, bad))
    return replace(channel, values=np.where(bad, np.nan, channel.values), notes=notes)
