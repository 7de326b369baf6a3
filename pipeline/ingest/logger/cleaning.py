"""Readings that are no measurements: a dead gauge's sentinels, spikes, and a clipped load cell."""

import re
from dataclasses import replace

import numpy as np

from pipeline.ingest.logger.record import Channel
from pipeline.ingest.signals import Array
from pipeline.notes import Note

_IMPOSSIBLE = {"force": 1e9, "length": 1e6, "strain": 10.0}
_MAX_MICROSTRAIN = 5e5
_CUSTOMARY_SENTINEL = re.compile(r"\d?9{3,}(\.9*)?|10{6,}|3276[78]|65535")
_SPIKE_OF_RANGE, _SPIKE_OF_STEP = 0.02, 8
_SPIKE_REACH, _SPIKE_WIDTHS, _SPIKE_LEAST_ROWS = 6, (1, 2, 3, 4, 5), 10
_LONE_MOST, _LONE_LEAST_ROWS, _LONE_GAP = 10, 30, 0.1


def without_sentinels(channel: Channel) -> Channel:
    values, unit = channel.values, channel.unit
    size = np.abs(values)
    limit = _IMPOSSIBLE.get(unit.quantity, 1e30) / unit.factor if unit else 1e30
    if unit and unit.quantity == "strain" and unit.factor == 1e-6:
        limit = _MAX_MICROSTRAIN
    dead = size >= limit
    for _ in range(3):
        top = size.max(where=~dead & (size > 0), initial=0)
        if top < 999:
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
    first = int(dead.argmax())
    message = (
        f"{channel.name}: {dead.sum()} reading(s) such as {values[first]:g} mark a dead or overflowing gauge and were "
        f"left out; the first is sample {first + 1}."
    )
    return _without(channel, dead, Note("warning", "sentinel", message))


def without_spikes(channel: Channel) -> Channel:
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
    if not spikes.any():
        return channel
    first = int(spikes.argmax())
    message = (
        f"{channel.name}: {spikes.sum()} reading(s) jump off the curve and straight back, and were left out as spikes; "
        f"the first is {channel.values[first]:g} at sample {first + 1}."
    )
    return _without(channel, spikes, Note("warning", "spike", message))


def _spikes(values: Array) -> np.ndarray:
    if len(values) < _SPIKE_LEAST_ROWS:
        return np.array([], int)
    steps = np.diff(values)
    sizes = np.abs(steps)
    least = _SPIKE_OF_RANGE * np.ptp(values)
    large = np.flatnonzero(sizes > least)
    found = [np.array([], int)]
    for width in _SPIKE_WIDTHS if len(large) > 1 else ():
        away = large[large + width < len(steps)]
        back = away + width
        height = np.minimum(sizes[away], sizes[back])
        around = np.arange(1, _SPIKE_REACH + 1)
        near = np.hstack([away[:, None] - around, back[:, None] + around])
        usual = np.sort(sizes[np.abs(near) % len(steps)], axis=1)[:, -3]
        returns = np.abs(values[back + 1] - values[away]) < 0.5 * height
        if width == 1:
            # At a fracture the curve itself drops, so it is enough that the reading stands above both sides.
            returns |= np.abs(values[back]) > np.maximum(np.abs(values[away]), np.abs(values[back + 1]))
        is_high = height > np.maximum(_SPIKE_OF_STEP * usual, width * least)
        starts = away[(steps[away] * steps[back] < 0) & returns & is_high] + 1
        found += [starts + offset for offset in range(width)]
    # At either end nothing comes back, so only a reading far beyond all others counts.
    inner = values[1:-1]
    if len(large):
        beyond = np.abs(values[[0, -1]]) > 1.5 * np.abs(inner).max() + _SPIKE_OF_STEP * np.median(sizes)
        found.append(np.array([0, len(values) - 1])[beyond])
    return np.unique(np.concatenate(found))


def _without(channel: Channel, bad: np.ndarray, note: Note) -> Channel:
    return replace(channel, values=np.where(bad, np.nan, channel.values), notes=(*channel.notes, note))


def peak_notes(name: str, load: Array) -> list[Note]:
    """Reasons to doubt the highest load that are too weak to leave it out."""
    largest = max(load.max(), -load.min())
    sides = [side for side in (load, -load) if side.max() > 0.5 * largest]
    return [note for side in sides for note in _flat_top(name, side) or _lone_peak(name, side)][:1]


def _lone_peak(name: str, size: Array) -> list[Note]:
    """Spikes that are close together, or at the very end, hide each other from the test for a single one."""
    if len(size) < _LONE_LEAST_ROWS:
        return []
    highest = np.sort(np.partition(size, -_LONE_LEAST_ROWS)[-_LONE_LEAST_ROWS:])[::-1]
    gaps = highest[:_LONE_MOST] - highest[1 : _LONE_MOST + 1]
    lone = np.flatnonzero(gaps > max(_LONE_GAP * highest[_LONE_MOST], highest[_LONE_MOST] - highest[-1]))
    if not len(lone):
        return []
    message = (
        f"{name}: the peak, at sample {size.argmax() + 1}, is among {lone[-1] + 1} reading(s) that stand far above all "
        "the others. They were kept. Look at the curve, and exclude this test if they are spikes."
    )
    return [Note("warning", "lone_peak", message)]


def _flat_top(name: str, size: Array) -> list[Note]:
    """A flat top that the load runs into at speed, unlike the rounded top of a coarsely resolved peak."""
    first = int(size.argmax())
    at_top = size == size[first]
    length = int(np.argmin(np.append(at_top[first:], False)))
    approach = size[max(0, first - max(length, 20)) : first + 1]
    if length < 4 or len(approach) < 4:
        return []
    steps = np.abs(np.diff(size[: first + 1]))
    resolution = steps[steps > 0].min()
    drop = size[first] - size[max(0, first - length)]
    if drop < 25 * resolution and drop < 0.03 * size[first]:
        return []
    message = (
        f"{name} stays at exactly its highest value for {at_top.sum()} samples from sample {first + 1}. If the load "
        "cell was at its limit, the true peak is higher: exclude this test."
    )
    return [Note("warning", "clipped", message)]


def aligned_mean(columns: list[Array]) -> Array:
    """Transducers on opposite faces read with opposite signs, and would cancel."""
    if len(columns) == 1:
        return columns[0]
    centred = [values - np.nanmean(values) for values in columns]
    signs = [-1 if np.nansum(values * centred[0]) < 0 else 1 for values in centred]
    return np.asarray(np.mean([sign * values for sign, values in zip(signs, columns, strict=True)], axis=0))
