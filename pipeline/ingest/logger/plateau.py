"""A load that stays level at its highest: a cell at its limit, a load that is held, or a specimen that yields."""

from collections.abc import Sequence

import numpy as np

from pipeline.ingest.signals import Array

# Enough to show the shape of the top, without sorting a long record.
_TELLING_ROWS = 20_000
# Fewer samples cannot tell a level from the noise on a rounded peak.
_LEAST_ROWS = 12
# The noise is measured on the readings above this share of the highest.
_TOP_SHARE = 0.95
# A filtered amplifier wanders by about this share of its reading, though it differs little from sample to sample.
_LEAST_NOISE = 3e-4
# In deviations of the noise. A level's readings lie within the band, and the means of its thirds agree.
_BAND, _MOST_TILT = 4.5, 1.5
# A parabola that stays within the band rises into it by under 20 deviations, over half its length.
_LEAST_RISE = 25
# A cell that hides less than this share of the load does little harm.
_LEAST_HIDDEN_SHARE = 0.02
# Under a held load a specimen creeps, at under this share of the pace at which it was loaded.
_CREEP_OF_PACE = 0.25
# Steel and a ductile frame yield over several times their elastic travel. A hidden peak is passed sooner.
_YIELD_OF_RUN_UP = 3
# Below this share of its highest, the load is off.
_UNLOADED = 0.2
# A test that is stopped on its level may have been stopped early in its yielding.
_STOPPED_OF_RUN_UP = 1
# A machine takes its load off along a straight line, to within this share of it, and slower than a fracture does.
_MOST_BOW, _FRACTURE_ROWS = 0.05, 3


def noisy_limit(size: Array, travels: Sequence[Array]) -> tuple[int, int] | None:
    """The first row and the length of a level top that looks like a cell's limit, though its readings differ."""
    step = len(size) // _TELLING_ROWS + 1
    size, travels = size[::step], [travel[::step] for travel in travels]
    if (level := _level_top(size)) is None:
        return None
    start, stop, recurs = level
    if not _moves(size, travels, start, stop):
        is_limit = not _is_taken_off(size, stop)
    elif is_held(size, travels, start, stop):
        is_limit = False
    elif _ends_there(size, stop):
        is_limit = not _is_long(size, travels, start, stop, _STOPPED_OF_RUN_UP)
    elif _turns_back(size, travels, start, stop):
        # A ductile frame has a level stretch in a cycle too, but loses some strength by the next.
        is_limit = recurs and not _is_long(size, travels, start, stop)
    else:
        is_limit = not _is_long(size, travels, start, stop)
    return (start * step, (stop - start) * step) if is_limit else None


def _level_top(size: Array) -> tuple[int, int, bool] | None:
    """The longest stretch at the top, if it is level within its noise and the load climbs steeply into it.

    With it, whether the load comes back to the very same level in another cycle.
    """
    top = size.max()
    bends = np.abs(np.diff(size, 2))[size[1:-1] > _TOP_SHARE * top]
    if len(bends) < _LEAST_ROWS:
        return None
    # Of white noise, the mean size of a second difference is 1.95 deviations. The largest are the corners.
    scatter = np.minimum(bends, np.percentile(bends, 90)).mean() / 1.95
    resolution = np.diff(np.unique(size)).min(initial=top)
    noise = max(scatter, resolution / 2, _LEAST_NOISE * top)
    within = size > np.median(size[size > top - 2 * _BAND * noise]) - _BAND * noise
    runs = np.flatnonzero(np.diff(within, prepend=False, append=False)).reshape(-1, 2)
    start, stop = map(int, runs[np.diff(runs).argmax()])
    if stop - start < _LEAST_ROWS or start == 0:
        return None
    # Over the highest load before, since a load that has relaxed in a pause climbs back steeply too.
    begin = _run_up(size, start)
    rise = size[start] - size[begin : max(begin, start - (stop - start) // 2) + 1].max()
    is_steep = rise > max(_LEAST_RISE * noise, _LEAST_HIDDEN_SHARE * top)
    if not is_steep:
        return None
    thirds = [np.median(third) for third in np.array_split(size[start:stop], 3)]
    if np.ptp(thirds) >= _MOST_TILT * noise:
        return None
    others = [size[a:b] for a, b in runs if b - a >= _LEAST_ROWS / 2 and a != start]
    return start, stop, any(abs(np.median(other) - thirds[1]) < _MOST_TILT * noise for other in others)


def _run_up(size: Array, start: int) -> int:
    """The row at which the load that reaches its top at `start` was put on."""
    return int(np.flatnonzero(size[:start] < _UNLOADED * size[start]).max(initial=0))


def _moves(size: Array, travels: Sequence[Array], start: int, stop: int) -> list[tuple[float, float]]:
    """For each travel that has readings there, how far it goes up to the level, and how far on along it."""
    begin = _run_up(size, start)
    ups = [(t[start] - t[begin], t[start:stop] - t[start]) for t in travels]
    return [(abs(up), np.fmax.reduce(along * np.sign(up))) for up, along in ups if np.isfinite(up) and up]


def is_held(size: Array, travels: Sequence[Array], start: int, stop: int) -> bool:
    """Whether the specimen stops with the load."""
    time_share = min((stop - start) / max(start - _run_up(size, start), 1), 1)
    moves = _moves(size, travels, start, stop)
    return bool(moves) and all(along < _CREEP_OF_PACE * time_share * up for up, along in moves)


def _is_long(size: Array, travels: Sequence[Array], start: int, stop: int, times: float = _YIELD_OF_RUN_UP) -> bool:
    moves = _moves(size, travels, start, stop)
    return any(along > times * up / (1 - _UNLOADED) for up, along in moves)


def is_yield(size: Array, travels: Sequence[Array], start: int, stop: int) -> bool:
    """Whether the test was stopped on a long plateau."""
    return _is_long(size, travels, start, stop) and _is_taken_off(size, stop)


def _is_taken_off(size: Array, stop: int) -> bool:
    """Whether the record ends on the level, or goes on to a steady unloading and not to a softening or a fracture."""
    after = size[stop - 1 :]
    half_off = np.flatnonzero(after < after[0] / 2)
    if not len(half_off):
        return _ends_there(size, stop)
    fall = after[: half_off[0] + 1]
    bow = np.abs(fall - np.linspace(fall[0], fall[-1], len(fall))).max()
    return len(fall) > _FRACTURE_ROWS and bool(bow < _MOST_BOW * after[0])


def _ends_there(size: Array, stop: int) -> bool:
    return bool(size[stop - 1 :].min() > _TOP_SHARE * size[stop - 1])


def _turns_back(size: Array, travels: Sequence[Array], start: int, stop: int) -> bool:
    """Whether the load leaves the level because the specimen is unloaded."""
    fallen = np.flatnonzero(size[stop - 1 :] < _TOP_SHARE**2 * size[stop - 1])
    if len(fallen) and fallen[0] < _FRACTURE_ROWS and size[stop - 1 + fallen[0]] < size[stop - 1] / 2:
        return False
    end = stop - 1 + fallen[0] if len(fallen) else len(size) - 1
    return all((t[end] - t[stop - 1]) * (t[start] - t[_run_up(size, start)]) < 0 for t in travels)
