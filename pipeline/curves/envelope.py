"""The envelope of a record in one direction."""

from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array, Curve, Indices

_BINS = 600
_CREEP_OF_AMPLITUDE, _MOST_CREEP, _CREEP_OF_STEP = 0.08, 0.12, 0.5
_DIP_OF_RANGE, _DIP_OF_DISPLACEMENT = 0.02, 0.25
_TIP, _LAST_TIP, _COLLAPSE = 0.02, 0.003, 0.2
_LEAST_TRAVEL, _LEAST_LOAD = 0.02, 0.1


def envelope(displacement_mm: Array, load_n: Array, turns: Indices, sign: int, bridged: bool = True) -> Curve | None:
    """Magnitudes in push (`sign` 1) or pull (-1), or None where the test did not go that way.

    It follows each excursion beyond the earlier ones, except those that only repeat an amplitude. Reloading arrives
    below the last tip; `bridged` joins the tips over that dip.
    """
    travel, load = sign * displacement_mm, sign * load_n
    if travel.max() <= _LEAST_TRAVEL * -travel.min():
        return None
    parts = _first_excursions(travel, load, turns, bridged)
    peak = int(np.argmax(np.where(travel > 0, load, -np.inf)))
    if not parts or load[peak] <= _LEAST_LOAD * np.abs(load).max():
        return None
    places = np.concatenate([*parts, [peak]])
    places = places[np.argsort(travel[places], kind="stable")]
    curve = _without_dips(_thinned(travel[places], load[places]))
    return _with_collapse(curve, travel[parts[-1][-1] :], load[parts[-1][-1] :])


def sorted_envelope(displacement_mm: Array, load_n: Array, sign: int) -> Curve | None:
    """One direction of a ready-made envelope."""
    order = np.argsort(sign * displacement_mm, kind="stable")
    travel, load = sign * displacement_mm[order], sign * load_n[order]
    return _thinned(travel[travel > 0], load[travel > 0]) if (load[travel > 0] > 0).any() else None


def _first_excursions(travel: Array, load: Array, turns: Indices, bridged: bool) -> list[Indices]:
    parts: list[Indices] = []
    reach = amplitude = step = 0.0
    farthest, last = travel.max(), len(travel) - 1
    for start, end in pairwise([0, *turns, last]):
        path = travel[start : end + 1]
        gain = path.max() - reach
        if gain <= 0:
            continue
        new = start + np.flatnonzero((path >= np.maximum.accumulate(path)) & (path > reach))
        reach, crept = float(path.max()), path.max() - amplitude
        most = (_CREEP_OF_AMPLITUDE if reach == farthest else _MOST_CREEP) * amplitude
        is_repeat = end < last and gain < _CREEP_OF_AMPLITUDE * reach and crept < min(_CREEP_OF_STEP * step, most)
        if is_repeat and load[new].max() < load[parts[-1]].max():
            continue
        if not is_repeat:
            amplitude, step = reach, step if crept < _CREEP_OF_STEP * step else crept
        new = new[_one_a_bin(travel[new], load[new], reach)]
        if end < last:
            # In the pause at a tip the load relaxes while the displacement creeps: that is no softening.
            tip = travel[new] >= min((1 - (_LAST_TIP if reach == farthest else _TIP)) * reach, travel[new[-1]])
            new = new[: int(np.where(tip, load[new], -np.inf).argmax()) + 1]
        parts.append(_bridged(travel, load, parts[-1][-1], new) if parts and bridged else new)
    return parts


def _bridged(travel: Array, load: Array, previous: int, new: Indices) -> Indices:
    """Up to the excursion's highest load, only the upper hull is envelope."""
    top = int(load[new].argmax())
    hull = [previous]
    for place in new[: top + 1]:
        while len(hull) > 1 and (
            (load[hull[-1]] - load[hull[-2]]) * (travel[place] - travel[hull[-2]])
            < (load[place] - load[hull[-2]]) * (travel[hull[-1]] - travel[hull[-2]])
        ):
            hull.pop()
        hull.append(place)
    return np.concatenate([hull[1:], new[top + 1 :]]).astype(np.intp)


def _one_a_bin(travel: Array, load: Array, reach: float) -> Indices:
    """The highest load in each bin of increasing `travel`. Bins narrow towards the origin, where stiffness is read."""
    bins = np.ceil(_BINS * np.sqrt(travel / reach))
    starts = np.flatnonzero(np.diff(bins, prepend=-1))
    highest = np.repeat(np.maximum.reduceat(load, starts), np.diff(starts, append=len(load)))
    candidates = np.flatnonzero(load == highest)
    return candidates[np.diff(bins[candidates], append=np.inf) > 0]


def _thinned(travel: Array, load: Array) -> Curve:
    kept = _one_a_bin(travel, load, travel[-1])
    travel, load = travel[kept], load[kept]
    loaded = (load > 0) | (np.arange(len(load)) > load.argmax())
    return Curve(np.append(0.0, travel[loaded]), np.append(0.0, np.maximum(load[loaded], 0)))


def _without_dips(curve: Curve) -> Curve:
    """Without the narrow dips of a jack that relaxes between strokes. A drop that lasts is kept."""
    travel, load = curve.displacement_mm, curve.load_n
    width = np.minimum(_DIP_OF_RANGE * travel[-1], _DIP_OF_DISPLACEMENT * travel)[:, None]
    ahead = travel[None, :] - travel[:, None]
    higher = load[None, :] > load[:, None]
    dip = (higher & (ahead > 0) & (ahead <= width)).any(axis=1) & (higher & (ahead < 0) & (-ahead <= width)).any(axis=1)
    return Curve(travel[~dip], load[~dip])


def _with_collapse(curve: Curve, travel: Array, load: Array) -> Curve:
    """With a last fall at a standstill, given the record from the curve's end on. Unloading would move back."""
    unloading_mm = _COLLAPSE / 0.4 * curve.reaches(0.4 * curve.peak_n)
    still = int(np.argmax(np.append(travel, -np.inf) < curve.end_mm - 0.1 * unloading_mm))
    fallen = max(0.0, float(load[:still].min(initial=np.inf)))
    if fallen > curve.load_n[-1] - _COLLAPSE * curve.peak_n:
        return curve
    end = max(float(travel[:still].max()), curve.end_mm * (1 + 1e-6))
    return Curve(np.append(curve.displacement_mm, end), np.append(curve.load_n, fallen))
