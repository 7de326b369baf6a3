"""Fits the exported struts' pinching and unloading to a wall's loops, with the backbone held."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from pipeline.curves.arrays import Array, Curve
from pipeline.struts.frame import Point
from pipeline.struts.pinching import CAUTIOUS, MOST_DAMAGE, Pinching, pair_load_n

# Two whole cycles, the least that shows a reloading on each side.
LEAST_REVERSALS = 4
# A loop is drawn well by this many steps over the test's span. A very long history gets longer steps.
_STEPS_IN_SPAN, _MOST_STEPS = 100, 4000
# Pinching4 treats an rForce of 0 as another rule, and at 1 there is no pinching left.
_BOUNDS = ((0.0, 0.9), (0.01, 0.9), (0.0, MOST_DAMAGE), (0.0, MOST_DAMAGE))
# The error has steps and several hollows, so the search starts from a thin, a middling and a fat loop.
_STARTS = (CAUTIOUS, Pinching(0.4, 0.2, 0.7, 0.2), Pinching(0.2, 0.5, 0.3, 0.4))
_FIRST_STEP, _CLOSE_ENOUGH, _MOST_TRIALS = 0.15, 0.005, 160


@dataclass(frozen=True, eq=False)
class Loops:
    """A history from zero, positive in push, at nearly equal steps of travel. Its reversals are among them."""

    displacement_mm: Array
    load_n: Array
    reversals: int

    def energy_n_mm(self, load_n: Array) -> float:
        return float(np.trapezoid(load_n, self.displacement_mm))


@dataclass(frozen=True, eq=False)
class HysteresisFit:
    """`rms_error` is a share of the loops' peak, and `energy_ratio` the model's work over the test's."""

    pinching: Pinching
    load_n: Array
    rms_error: float
    energy_ratio: float


def wall_loops(travel_mm: Array, load_n: Array, turns: list[int], bare: dict[int, Curve], limit_mm: float) -> Loops:
    """The record less the bare frame's envelope, which leaves the frame's own loops in.

    `turns` are the test's start, reversals and end. `bare` is by sign. It ends where the record first passes
    `limit_mm`.
    """
    beyond = np.flatnonzero(np.abs(travel_mm[turns[0] : turns[-1] + 1]) > limit_mm)
    if len(beyond):
        end = turns[0] + int(beyond[0]) - 1
        turns = [*(turn for turn in turns if turn < end), end]
    tips = travel_mm[turns]
    step = max(np.ptp(tips) / _STEPS_IN_SPAN, np.abs(np.diff(tips)).sum() / _MOST_STEPS)
    points, loads = [np.zeros(1)], [np.zeros(1)]
    for start, end in pairwise(turns):
        way = np.sign(travel_mm[end] - travel_mm[start])
        ahead = np.maximum.accumulate(way * travel_mm[start : end + 1])
        grid = np.linspace(ahead[0], ahead[-1], 2 + int((ahead[-1] - ahead[0]) / step))[1:]
        points.append(way * grid)
        loads.append(np.interp(grid, ahead, load_n[start : end + 1]))
    travel, load = np.concatenate(points), np.concatenate(loads)
    frame = sum(sign * curve.load_at(np.maximum(sign * travel, 0)) for sign, curve in bare.items())
    return Loops(travel, load - frame, max(0, len(turns) - 2))


def fit_hysteresis(loops: Loops, corners: list[Point]) -> HysteresisFit:
    """The least error of the load, weighted by the distance travelled."""
    weights = np.abs(np.diff(loops.displacement_mm, prepend=0))

    def load_n(values: Array) -> Array:
        return pair_load_n(corners, Pinching(*values.tolist()), loops.displacement_mm)

    def error(values: Array) -> float:
        squares = (load_n(values) - loops.load_n) ** 2
        return float(np.sqrt(np.average(squares, weights=weights)) / np.abs(loops.load_n).max())

    def search(start: Pinching) -> Array:
        first = np.array(list(vars(start).values()))
        simplex = np.vstack([first, first + np.diag(np.where(first < 0.5, _FIRST_STEP, -_FIRST_STEP))])
        options = {"initial_simplex": simplex, "xatol": _CLOSE_ENOUGH, "maxfev": _MOST_TRIALS}
        return np.round(
            scipy.optimize.minimize(error, first, method="Nelder-Mead", bounds=_BOUNDS, options=options).x, 3
        )

    best = min(map(search, _STARTS), key=error)
    ratio = loops.energy_n_mm(load_n(best)) / loops.energy_n_mm(loops.load_n)
    return HysteresisFit(Pinching(*best.tolist()), load_n(best), error(best), ratio)
