"""Readings that are no measurements: a dead gauge's sentinels, spikes, and a clipped load cell."""

import re
from dataclasses import replace

import numpy as np

from pipeline.ingest.logger.record import Channel
from pipeline.ingest.signals import Array
from pipeline.notes import Note

_IMPOSSIBLE = {"force": 1e9, "length": 1e6, "strain": 10.0}
_MAX_MICROSTRAIN = 5e5
_CUSTOMARY_SENTINEL = re.compile(r"[79]9{3,}(\.9*)?|10{6,}|3276[78]|65535")
_SPIKE_OF_RANGE, _SPIKE_OF_STEP = 0.02, 8
_SPIKE_REACH, _SPIKE_WIDTHS, _SPIKE_LEAST_ROWS = 6, (1, 2, 3), 20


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
        if _CUSTOMARY_SENTINEL.fullmatch(f"{top:.10g}") or f"{top:g}" in ("999.9", "999.99"):
            apart = top > 1.5 * rest.max(initial=0) and (len(rest) >= 3 or not len(rest))
        else:
            apart = top >= 1e5 and len(rest) >= 10 and top > 10 * rest.max() > 0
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
    """A spike leaves the curve and is back on it within three samples. A brittle drop does not come back."""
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
    large = np.flatnonzero(sizes > _SPIKE_OF_RANGE * np.ptp(values))
    found = []
    for width in _SPIKE_WIDTHS:
        away = large[large + width < len(steps)]
        back = away + width
        height = np.minimum(sizes[away], sizes[back])
        around = np.arange(1, _SPIKE_REACH + 1)
        near = np.hstack([away[:, None] - around, back[:, None] + around])
        usual = np.sort(sizes[np.abs(near) % len(steps)], axis=1)[:, -3]
        returns = np.abs(values[back + 1] - values[away]) < 0.5 * height
        starts = away[(steps[away] * steps[back] < 0) & returns & (height > _SPIKE_OF_STEP * usual)] + 1
        found += [starts + offset for offset in range(width)]
    # At either end nothing comes back, so only a reading far beyond all others counts.
    inner = values[1:-1]
    if len(large):
        beyond = np.abs(values[[0, -1]]) > 1.5 * np.abs(inner).max() + _SPIKE_OF_STEP * np.median(sizes)
        found.append(np.array([0, len(values) - 1])[beyond])
    return np.unique(np.concatenate(found))


def _without(channel: Channel, bad: np.ndarray, note: Note) -> Channel:
    return replace(channel, values=np.where(bad, np.nan, channel.values), notes=(*channel.notes, note))


def clipping_notes(name: str, load: Array) -> list[Note]:
    """A flat top that the load runs into at speed, unlike the rounded top of a coarsely resolved peak."""
    size = np.abs(load)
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
