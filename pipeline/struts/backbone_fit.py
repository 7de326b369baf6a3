"""A multilinear backbone (cracking, peak, softening, residual) fitted to a wall-alone curve.

A backbone is six numbers, over the test's end and peak: the displacement and the load at cracking, at the peak, and at
the start of the residual. Where the test stops before a branch, that branch's displacement is fixed at the test's end.
"""

from collections.abc import Callable
from itertools import product

import numpy as np
import scipy

from pipeline.curves.arrays import Array, Curve
from pipeline.struts.fit import Estimate, Fit, Points, estimate
from pipeline.struts.frame import Frame
from pipeline.struts.intervals import draw_parameters

CRACK_X, CRACK_Y, PEAK_X, PEAK_Y, LAST_X, LAST_Y = range(6)
_FREE = {
    "rising": [CRACK_X, CRACK_Y, PEAK_Y],
    "softening": [CRACK_X, CRACK_Y, PEAK_X, PEAK_Y, LAST_Y],
    "residual": [CRACK_X, CRACK_Y, PEAK_X, PEAK_Y, LAST_X, LAST_Y],
}
# The search moves within a box, whose every point is an ordered backbone: see _from_box.
# Its peak may not pass the highest measured load, as the corner of a free fit to a rounded curve would.
_LOWER = np.array([0.002, 0.0, 0.005, 0.05, 0.005, 0.0])
_UPPER = np.array([0.98, 1.0, 0.999, 1.0, 1.0, 1.0])
_STARTS, _LEVEL = 5, 0.08
_LEAST_DROP, _LEAST_PLATEAU, _LEAST_RESIDUAL, _RESIDUAL_GAIN, _LEAST_KINK = 0.05, 0.25, 0.1, 0.7, 1.1

Formula = Callable[[Array], Array]


def fit_backbone(wall: Curve, frame: Frame) -> Fit:
    """The frame serves only to turn the backbone into a strut. Raises Refusal for a curve that cannot be fitted."""
    # A strut cannot pull, so the fit ends where the wall has nothing left.
    points = Points.of(wall.up_to(wall.falls_to(0.0) or wall.end_mm))
    shape, fitted = _best_shape(points)
    free = _FREE[shape]

    def whole(values: Array) -> Array:
        backbone = np.tile(fitted, (*values.shape[:-1], 1))
        backbone[..., free] = values
        return backbone

    draws = draw_parameters(
        lambda values: _loads(whole(values), points.x), fitted[free], points.x, points.y, points.weights
    )
    scale = np.tile([points.end_mm, points.peak_n], 3)
    if draws is not None:
        draws = np.maximum(whole(draws), [1e-4, 0, 1e-4, 1e-4, 1e-4, 0]) * scale
    backbone = fitted * scale
    estimates = tuple(
        estimate(name, formula, backbone, draws) if not reason else Estimate(name, reason=reason)
        for name, formula, reason in _quantities(shape, fitted, frame)
    )
    labels = {
        "rising": ("cracking", "end"),
        "softening": ("cracking", "peak", "end"),
        "residual": ("cracking", "peak", "residual"),
    }[shape]
    corners = tuple((float(x), float(y)) for x, y in backbone.reshape(3, 2)[: len(labels)])
    return Fit(corners, labels, estimates)


def _loads(backbone: Array, x: Array) -> Array:
    return np.asarray(np.interp(x, np.maximum.accumulate([0, *backbone[0::2]]), [0, *backbone[1::2]]))


def _from_box(box: Array, shape: str) -> Array:
    """Shares that keep the points in order, the first branch the steepest, and the peak the highest."""
    peak_x, peak_y = 1.0 if shape == "rising" else box[PEAK_X], box[PEAK_Y]
    crack_y = peak_y * (box[CRACK_X] + box[CRACK_Y] * (1 - box[CRACK_X]))
    last_x = peak_x + box[LAST_X] * (1 - peak_x) if shape == "residual" else 1.0
    last_y = peak_y * box[LAST_Y]
    return np.array([box[CRACK_X] * peak_x, crack_y, peak_x, peak_y, last_x + (shape == "rising"), last_y])


def _starts(points: Points, shape: str) -> list[Array]:
    """The best of a grid of displacements, for each of which the loads follow by linear least squares."""
    peaks = [0.999] if shape == "rising" else [*np.geomspace(0.02, 0.95, 17), min(points.x[points.y.argmax()], 0.99)]
    lasts = np.geomspace(0.03, 0.9, 6) if shape == "residual" else [1.0]
    crack, peak, last = np.array(list(product(np.geomspace(0.02, 0.85, 8), peaks, lasts))).T[:, :, None]
    ramps = [
        np.clip((points.x - start) / (end - start), 0, 1)
        for start, end in ((0, crack * peak), (crack * peak, peak), (peak, peak + last * (1 - peak)))
    ]
    basis = np.stack([ramps[0] - ramps[1], ramps[1] - ramps[2], ramps[2]], axis=1)
    weighted = basis * points.weights
    loads = np.linalg.solve(weighted @ basis.transpose(0, 2, 1) + 1e-9 * np.eye(3), (weighted @ points.y)[..., None])[
        ..., 0
    ]
    crack, peak, last = crack[:, 0], peak[:, 0], last[:, 0]
    top = np.clip(loads[:, 1], _LOWER[PEAK_Y], _UPPER[PEAK_Y])
    boxes = np.column_stack([crack, (loads[:, 0] / top - crack) / (1 - crack), peak, top, last, loads[:, 2] / top])
    boxes = np.clip(boxes, _LOWER + 1e-6, _UPPER - 1e-6)
    ordered = np.column_stack([top * (crack + boxes[:, CRACK_Y] * (1 - crack)), top, top * boxes[:, LAST_Y]])
    costs = (np.einsum("gk,gkn->gn", ordered, basis) - points.y) ** 2 @ points.weights
    order = np.argsort(costs, kind="stable")
    # The best for each place of the peak, since the best overall are neighbours in one valley.
    distinct = np.unique((crack if shape == "rising" else peak)[order], return_index=True)[1]
    return list(boxes[order[np.sort(distinct)[:_STARTS]]])


def _fit_shape(points: Points, shape: str) -> tuple[float, Array]:
    roots = np.sqrt(points.weights)

    def misfit(box: Array) -> Array:
        return roots * (_loads(_from_box(box, shape), points.x) - points.y)

    fits = [
        scipy.optimize.least_squares(misfit, start, bounds=(_LOWER, _UPPER), max_nfev=60)
        for start in _starts(points, shape)
    ]
    best = min(fits, key=lambda fit: fit.cost)
    return float(best.cost), _from_box(best.x, shape)


def _has_drop(backbone: Array) -> bool:
    return bool(backbone[LAST_Y] < (1 - _LEAST_DROP) * backbone[PEAK_Y])


def _best_shape(points: Points) -> tuple[str, Array]:
    """A branch is kept only where the test reached it."""
    cost, softening = _fit_shape(points, "softening")
    residual_cost, residual = _fit_shape(points, "residual")
    reached = 1 - residual[LAST_X] >= _LEAST_RESIDUAL and len(points.x) >= 6 and _is_level(points, residual[LAST_X])
    if _has_drop(residual) and reached and residual_cost < _RESIDUAL_GAIN * cost:
        return "residual", residual
    fell = points.y[points.y.argmax() :].min() < (1 - _LEAST_DROP) * points.y.max()
    levelled = 1 - softening[PEAK_X] >= _LEAST_PLATEAU and _is_level(points, softening[PEAK_X])
    if (_has_drop(softening) and fell) or levelled or points.y[points.y.argmax() :].min() < 0.8 * points.y.max():
        return "softening", softening
    return "rising", _fit_shape(points, "rising")[1]


def _quantities(shape: str, fitted: Array, frame: Frame) -> list[tuple[str, Formula, str | None]]:
    """Each reported quantity, its formula, and why it is undetermined if it is."""
    no_peak = "the test ended before the peak" if shape == "rising" else None
    no_softening = no_peak or (None if _has_drop(fitted) else "the load did not fall after the peak")
    no_residual = no_softening or (None if shape == "residual" else "the test ended before a residual branch")
    kink = fitted[CRACK_Y] / fitted[CRACK_X] / (fitted[PEAK_Y] / fitted[PEAK_X])
    no_crack = None if kink > _LEAST_KINK else "the curve has no kink before its peak"

    def initial(b: Array) -> Array:
        return np.asarray(b[CRACK_Y] / b[CRACK_X])

    def secant(b: Array) -> Array:
        return np.asarray(b[PEAK_Y] / b[PEAK_X])

    lateral: list[tuple[str, Formula, str | None]] = [
        ("initial_stiffness_n_mm", initial, None),
        ("cracking_displacement_mm", lambda b: b[CRACK_X], no_crack),
        ("cracking_load_n", lambda b: b[CRACK_Y], no_crack),
        ("peak_displacement_mm", lambda b: b[PEAK_X], no_peak),
        ("peak_load_n", lambda b: b[PEAK_Y], no_peak),
        ("secant_stiffness_n_mm", secant, no_peak),
        (
            "softening_stiffness_n_mm",
            lambda b: (b[LAST_Y] - b[PEAK_Y]) / np.maximum(b[LAST_X] - b[PEAK_X], 1e-6),
            no_softening,
        ),
        ("residual_displacement_mm", lambda b: b[LAST_X], no_residual),
        ("residual_load_n", lambda b: b[LAST_Y], no_residual),
    ]
    has_panel = frame.clear_height_mm and frame.clear_length_mm and frame.wall_thickness_mm
    no_panel = None if has_panel else "needs clear_height_mm, clear_length_mm, wall_thickness_mm"
    is_measured = frame.em_mpa and "em_mpa" not in frame.estimated
    no_width = no_panel or (None if is_measured else "the test gives only width times modulus: measure em_mpa")

    def width(stiffness: Array) -> Array:
        return stiffness / frame.panel.stiffness_n_mm(1.0, frame.need("em_mpa")[0])

    def strain(displacement: Array) -> Array:
        return displacement * frame.panel.cos / frame.panel.diagonal_mm

    return [
        *lateral,
        ("axial_strength_n", lambda b: b[PEAK_Y] / frame.panel.cos, no_peak or no_panel),
        ("width_times_modulus_n_mm", lambda b: secant(b) / frame.panel.stiffness_n_mm(1.0, 1.0), no_peak or no_panel),
        ("initial_width_mm", lambda b: width(initial(b)), no_width),
        ("width_mm", lambda b: width(secant(b)), no_peak or no_width),
        ("width_over_diagonal", lambda b: width(secant(b)) / frame.panel.diagonal_mm, no_peak or no_width),
        ("area_mm2", lambda b: width(secant(b)) * frame.panel.thickness_mm, no_peak or no_width),
        (
            "strut_stress_mpa",
            lambda b: b[PEAK_Y] / frame.panel.strength_n(1.0, 1.0) / width(secant(b)),
            no_peak or no_width,
        ),
        ("cracking_strain", lambda b: strain(b[CRACK_X]), no_crack or no_panel),
        ("peak_strain", lambda b: strain(b[PEAK_X]), no_peak or no_panel),
        ("residual_strain", lambda b: strain(b[LAST_X]), no_residual or no_panel),
    ]


def _is_level(points: Points, start: float) -> bool:
    """Whether the curve neither rises nor falls much from `start` to its end."""
    tail = points.x >= start - 1e-6
    return tail.sum() >= 2 and abs(np.polyfit(points.x[tail], points.y[tail], 1)[0]) * (1 - start) < _LEVEL
