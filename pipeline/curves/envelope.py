"""The envelope of a test in one direction: what each excursion shows beyond all earlier ones, joined up."""

from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, Curve
from pipeline.curves.excursions import LEAST_LOAD

# Actuators overshoot a repeated amplitude by a few per cent; the smallest step of a usual protocol is 25 %.
REPEAT_TOLERANCE, _LEAST_STEP = 0.08, 0.25
# At a tip the load relaxes while the displacement creeps, so it falls more steeply than this many times the secant.
# A softening specimen's falls less steeply.
_RELAXING_SLOPE = 2
# A load relaxes by a tenth or so. Losing this share of the peak is what the idealisations call failure.
REAL_DROP = 0.2
# A hand pump's stroke, as a share of the whole travel; near the origin, of the travel so far.
_STROKE, _EARLY_STROKE = 0.02, 0.25
# Stiffness is read at up to this share of the peak, so nothing may be drawn in before it.
_BEGUN = 0.7
# More points than a figure shows or a fit needs.
_BINS = 600


@dataclass(frozen=True, eq=False)
class Advance:
    """The part of one excursion that lies beyond all earlier ones, in magnitudes.

    `arrival_n` is the load with which it passed the farthest of those, or the origin.
    """

    travel: Array
    load: Array
    arrival_n: float


def advances(travel: Array, load: Array, excursions: list[slice]) -> list[Advance]:
    """`travel` and `load` are positive in the envelope's direction, and `excursions` are those that head that way."""
    found: list[Advance] = []
    reach, amplitude, strength = 0.0, 0.0, 0.0
    farthest, peak_n = float(travel.max()), float(load.max())
    for samples in excursions:
        path, force = travel[samples], load[samples]
        if not found:
            # Until the specimen is loaded, the transducer may wander ahead of it.
            loaded = int(np.argmax(force > LEAST_LOAD * peak_n))
            path = np.concatenate([np.where(path[:loaded] > path[loaded], 0.0, path[:loaded]), path[loaded:]])
        if path.max() <= reach:
            continue
        is_new = (path > reach) & (path >= np.maximum.accumulate(path))
        passing = slice(max(int(is_new.argmax()) - 1, 0), int(is_new.argmax()) + 1)
        arrival_n = float(np.interp(reach, path[passing], force[passing]))
        reach, highest = float(path.max()), float(force[is_new].max())
        if reach < (1 + REPEAT_TOLERANCE) * amplitude and highest <= strength:
            continue
        new_mm, new_n = thinned(path[is_new], force[is_new], farthest)
        if force[-1] < new_n[-1]:
            # The load fell at a standstill.
            new_mm, new_n = np.append(new_mm, reach * (1 + 1e-6)), np.append(new_n, force[-1])
        found.append(Advance(new_mm, new_n, arrival_n))
        amplitude, strength = reach, float(new_n[_tip(new_mm, new_n)])
    return _without_teeth(_up_to_tips(found, peak_n))


def thinned(travel: Array, load: Array, farthest: float) -> tuple[Array, Array]:
    """The mean of the readings in each bin of rising `travel`, but the highest and the last reading as they are.

    A coarse transducer gives many loads for one displacement, and their mean is the one that belongs to it. The bins
    narrow towards the origin, where stiffness is read.
    """
    bins = np.ceil(_BINS * np.sqrt(travel / farthest))
    starts = np.flatnonzero(np.diff(bins, prepend=-1))
    counts = np.diff(starts, append=len(load))
    mean_mm, mean_n = (np.add.reduceat(values, starts) / counts for values in (travel, load))
    for place in (starts[-1] + _tip(travel[starts[-1] :], load[starts[-1] :]), load.argmax()):
        own = np.searchsorted(starts, place, "right") - 1
        mean_mm[own], mean_n[own] = travel[place], load[place]
    return mean_mm, mean_n


def _tip(travel: Array, load: Array) -> int:
    """The corner at which loading ends, and relaxing or unloading begins."""
    near = int(np.searchsorted(travel, travel[-1] / (1 + REPEAT_TOLERANCE)))
    secant = np.abs(load).max() / travel[-1]
    return near + int(np.argmax(load[near:] + _RELAXING_SLOPE * secant * travel[near:]))


def _up_to_tips(found: list[Advance], peak_n: float) -> list[Advance]:
    """Each ends at its tip, unless the fall after it is a real drop that no later excursion wins back."""
    cut: list[Advance] = []
    later_n = -np.inf
    for advance in reversed(found):
        tip = max(_tip(advance.travel, advance.load), int(advance.load.argmax()))
        has_failed = advance.load[tip] - max(advance.load[-1], later_n) > REAL_DROP * peak_n
        end = None if has_failed else tip + 1
        cut.append(Advance(advance.travel[:end], advance.load[:end], advance.arrival_n))
        later_n = max(later_n, float(advance.load.max()))
    return cut[::-1]


def _without_teeth(found: list[Advance]) -> list[Advance]:
    """An excursion that overshoots by less than a step, and is weaker than the tips on both sides, was a repeat too."""
    kept = found[:1]
    for advance, following in zip(found[1:], [*found[2:], None], strict=False):
        is_near = advance.travel[-1] < (1 + _LEAST_STEP) * kept[-1].travel[-1]
        if not (following and is_near and advance.load.max() < min(kept[-1].load[-1], following.load.max())):
            kept.append(advance)
    return kept


def first_loading(found: list[Advance]) -> Curve:
    """The advances as they were measured, with the dips of reloading left in, as Vanin et al. (2017) draw it."""
    return as_curve(np.concatenate([a.travel for a in found]), np.concatenate([a.load for a in found]))


def joined(found: list[Advance], other: Curve | None, is_first: bool, bridged: bool = True) -> Curve:
    """Each advance carries on from the tip before it, or from the origin.

    `other` is the other direction's first loading. `is_first` is whether the test set out in this direction.
    """
    parts: list[Advance] = []
    for advance in found:
        tip = (float(parts[-1].travel[-1]), float(parts[-1].load[-1])) if parts else (0.0, 0.0)
        if not parts and is_first:
            parts.append(advance)
        elif advance.arrival_n > tip[1]:
            parts.append(_tilted(advance, *tip, other))
        else:
            parts.append(_bridged(advance, *tip) if parts and bridged else advance)
    return first_loading(parts)


def _bridged(advance: Advance, tip_mm: float, tip_n: float) -> Advance:
    """Reloading arrives below the last tip. The envelope runs from that tip along the tangent to the advance.

    It may not pass over a fall within the advance that is larger than the dip: that one was seen to happen.
    """
    travel, load = advance.travel, advance.load
    has_fallen = np.maximum.accumulate(load) - load > tip_n - advance.arrival_n
    end = int(np.argmax(np.append(has_fallen, True)))
    touch = int(np.argmax((load[:end] - tip_n) / (travel[:end] - tip_mm)))
    return Advance(travel[touch:], load[touch:], advance.arrival_n)


def _tilted(advance: Advance, tip_mm: float, tip_n: float, other: Curve | None) -> Advance:
    """After yielding the other way, loading arrives above the last tip, or passes the origin under load.

    The advance is tilted about its highest point until it starts there, but not below the other direction's curve.
    """
    travel, load = advance.travel, advance.load
    top_mm = travel[load.argmax()]
    if other and not tip_mm:
        # One that passes the origin on its plateau is highest anywhere, and would not be that strong so soon.
        top_mm = max(top_mm, min(other.reaches(min(load.max(), other.peak_n)), travel[-1]))
    surplus = (advance.arrival_n - tip_n) * np.clip((top_mm - travel) / (top_mm - tip_mm), 0, None)
    floor = np.minimum(load, other.load_at(travel)) if other else -np.inf
    return Advance(travel, np.maximum(load - surplus, floor), advance.arrival_n)


def with_peak(curve: Curve, peak_mm: float, peak_n: float) -> Curve:
    """A specimen that hardens may be strongest within an amplitude that it has passed before.

    A load left over from the other direction, where the envelope has barely begun, is no peak of this one.
    """
    if peak_n <= curve.peak_n or peak_mm < curve.reaches(_BEGUN * curve.peak_n):
        return curve
    travel, load = curve.displacement_mm, curve.load_n
    is_apart = np.abs(travel - peak_mm) > REPEAT_TOLERANCE * peak_mm
    is_apart[-1] = travel[-1] != peak_mm
    at = np.searchsorted(travel[is_apart], peak_mm)
    return Curve(np.insert(travel[is_apart], at, peak_mm), np.insert(load[is_apart], at, peak_n))


def as_curve(travel: Array, load: Array) -> Curve:
    """From the origin, with no load below zero, and without the dips of a jack that relaxes between strokes."""
    is_loaded = (load > 0) | (np.arange(len(load)) > load.argmax())
    travel, load = np.append(0.0, travel[is_loaded]), np.append(0.0, np.maximum(load[is_loaded], 0))
    stroke = np.minimum(_STROKE * travel[-1], _EARLY_STROKE * travel)[:, None]
    ahead = travel[None, :] - travel[:, None]
    is_higher = (load[None, :] > load[:, None]) & (np.abs(ahead) <= stroke)
    is_dip = (is_higher & (ahead > 0)).any(axis=1) & (is_higher & (ahead < 0)).any(axis=1)
    return Curve(travel[~is_dip], load[~is_dip])
