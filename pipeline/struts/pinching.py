"""The cyclic rule of the exported struts: OpenSees' Pinching4 (Lowes, Mitra and Altoontash 2003), as far as we use it.

That is with uForce = 0, and no damage but gK1 and gD1, by displacement and with the exponent 1. A plain run has no
OpenSees, so the fit needs this; the tests hold it against OpenSees. Everything is lateral, and compression is positive.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array
from pipeline.struts.frame import Point

# Pinching4 starts both sides on the stiffer one's line, up to this share of its first point.
_FIRST_STEP = 1e-4
# Of a strut's compression: next to none, in every export. It must exceed that first step, or its envelope would fall.
TENSION_SHARE = 2 * _FIRST_STEP
# The limit of both damages. Unloading keeps at least a tenth of the first stiffness.
MOST_DAMAGE = 0.9
# A strut is gone this far beyond its last point, so that rounding cannot remove it at that point.
GONE_BEYOND = 1.001


@dataclass(frozen=True)
class Pinching:
    """Reloading aims at `r_disp` of the largest displacement so far, and `r_force` of the backbone's load there.

    Times that displacement over the last point's, `g_k1` softens unloading, and `g_d1` moves the aim outwards, so that
    a repeated cycle falls short of the backbone.
    """

    r_disp: float
    r_force: float
    g_k1: float
    g_d1: float = 0.0


# After O'Reilly's scripts [2nd]. On the one wall tried, it dissipates less than the test did.
CAUTIOUS = Pinching(0.8, 0.1, 0.0)


def pair_load_n(corners: list[Point], pinching: Pinching, history_mm: Array) -> Array:
    """Of two crossed struts with these four `corners`, along displacements that set out from zero."""
    return _strut_load_n(corners, pinching, history_mm) - _strut_load_n(corners, pinching, -history_mm)


def _strut_load_n(corners: list[Point], pinching: Pinching, history_mm: Array) -> Array:
    xs, ys = np.array([(0.0, 0.0), (_FIRST_STEP * corners[0][0], _FIRST_STEP * corners[0][1]), *corners]).T
    envelopes = {1: ys, -1: np.append(ys[:2], TENSION_SHARE * ys[2:])}
    stiffness = {side: own[2] / xs[2] for side, own in envelopes.items()}
    # The largest displacement of each side, as known at the last reversal. It starts at the elastic limit.
    reach = {1: xs[2], -1: xs[2]}
    travel, load = np.append(0.0, history_mm), np.zeros(len(history_mm) + 1)
    is_on_envelope = True
    for start, end in _runs(travel):
        way = 1 if travel[end] > travel[start] else -1
        ahead = way * travel[start + 1 : end + 1]
        force = np.interp(ahead, xs, envelopes[way])
        if start:
            secant = max(np.interp(mm, xs, envelopes[side]) / mm / stiffness[side] for side, mm in reach.items())
            damage = max(reach.values()) / xs[-1]
            softening = min(pinching.g_k1 * damage, MOST_DAMAGE, max(0.0, 1 - secant))
            if is_on_envelope:
                reach[-way] = max(reach[-way] * _further(pinching, damage), -way * travel[start])
            aim = reach[way] * _further(pinching, damage)
            origin = (way * travel[start], way * load[start])
            target = (aim, float(np.interp(aim, xs, envelopes[way])))
            unloading, reloading = (stiffness[side] * (1 - softening) for side in (-way, way))
            path = np.array(_path(origin, target, pinching, unloading, reloading, way))
            force = np.where(ahead <= target[0], np.interp(ahead, *path.T), force)
            is_on_envelope = ahead[-1] > aim
        load[start + 1 : end + 1] = way * force
    return np.where(np.maximum.accumulate(history_mm) > GONE_BEYOND * xs[-1], 0.0, load[1:])


def _further(pinching: Pinching, damage: float) -> float:
    return 1 + min(pinching.g_d1 * damage, MOST_DAMAGE)


def _runs(travel: Array) -> list[tuple[int, int]]:
    """The first and last place of each stretch in one direction."""
    moving = np.flatnonzero(np.diff(travel))
    ways = np.sign(np.diff(travel)[moving])
    return list(pairwise([0, *moving[1:][ways[1:] != ways[:-1]].tolist(), len(travel) - 1]))


def _path(
    origin: Point, target: Point, pinching: Pinching, unloading: float, reloading: float, way: int
) -> list[Point]:
    """From a reversal, through no load and the pinch, to the farthest point of the other side. Mirrored to rise."""
    (x0, y0), (x3, y3) = origin, target
    if x0 >= 0:
        return [origin, target]
    pinch_n = pinching.r_force * y3
    pinch = (min(pinching.r_disp * x3, x3 - (y3 - pinch_n) / reloading), pinch_n)
    unloaded = (x0 - y0 / unloading, 0.0)
    between = pinch[0] - unloaded[0]
    if pinch[0] < x0 or (unloaded[0] >= x0 and between > 0 and pinch_n / between > max(unloading, reloading)):
        return [origin, target]
    if unloaded[0] < x0 or (between < 0 and unloaded[0] > 0):
        path = [origin, pinch, target]
    elif between >= 0:
        path = [origin, unloaded, pinch, target]
    elif pinch[0] < 0:
        path = [origin, unloaded, target]
    else:
        # The two corners have crossed, and meet at their mean load.
        level = pinch_n / 2
        slope = (y3 - pinch_n) / (x3 - pinch[0])
        path = [origin, (x0 + (level - y0) / unloading, level), (x3 - (y3 - level) / slope, level), target]
    if (np.diff(path, axis=0) >= 0).all():
        return path
    # A path that would fall is straight, or goes through the origin if it is flatter than the compressed side's secant.
    compressed = target if way < 0 else origin
    is_flat = 0 < (y3 - y0) / (x3 - x0) < compressed[1] / compressed[0]
    return [origin, (0.0, 0.0), target] if is_flat else [origin, target]
