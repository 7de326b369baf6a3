"""A published model's own free parameters, fitted to a wall-alone curve."""

from dataclasses import replace

import numpy as np
import scipy

from pipeline.curves.arrays import Array, Curve
from pipeline.curves.idealisation import ULTIMATE_SHARE
from pipeline.notes import Refusal
from pipeline.struts.fit import Estimate, Fit, Points, as_curve, estimate
from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.intervals import draw_parameters
from pipeline.struts.models import MAIDIAWATI, predict_strut

_PEAK_PLACES = np.geomspace(0.005, 1, 120)
_REDUCTIONS = np.geomspace(0.02, 3, 80)


def fit_model(model: str, strut: Strut, wall: Curve, frame: Frame, options: StrutOptions, peak_reached: bool) -> Fit:
    """The model's backbone with its stiffness and its strength scaled.

    One that cannot soften is fitted up to the 80 % point.
    """
    if strut.residual_n is None:
        wall = wall.up_to(wall.falls_to(ULTIMATE_SHARE * wall.peak_n) or wall.end_mm)
    points, own = Points.of(wall), as_curve(strut.backbone)

    def loads(peak: Array) -> Array:
        """The model's shape with its peak moved to (x, y)."""
        return np.asarray(peak[1] / own.peak_n * own.load_at(points.x / peak[0] * own.peak_displacement_mm))

    def best_at(place: float) -> tuple[float, float]:
        shape = loads(np.array([place, 1.0]))
        height = max(float(points.weights @ (shape * points.y) / (points.weights @ shape**2)), 0.01)
        return float(points.weights @ (height * shape - points.y) ** 2), height

    best = int(np.argmin([best_at(place)[0] for place in _PEAK_PLACES]))
    bounds = _PEAK_PLACES[[max(best - 1, 0), min(best + 1, len(_PEAK_PLACES) - 1)]]
    place = scipy.optimize.minimize_scalar(
        lambda x: best_at(x)[0], bounds=bounds, method="bounded", options={"xatol": 1e-8}
    ).x
    fitted = np.array([place, best_at(place)[1]])
    draws = draw_parameters(loads, fitted, points.x, points.y, points.weights)
    scale = np.array([points.end_mm / own.peak_displacement_mm, points.peak_n / own.peak_n])
    factors, draws = fitted * scale, None if draws is None else np.maximum(draws, 1e-4) * scale
    stiffness = estimate("stiffness_factor", lambda f: f[1] / f[0], factors, draws)
    strength = estimate("strength_factor", lambda f: f[1], factors, draws)
    if not peak_reached:
        strength = Estimate(strength.name, reason="the test ended before the peak")
    width = replace(stiffness, name="width_factor")
    if "em_mpa" in frame.estimated:
        width = Estimate(width.name, reason="the test gives only width times modulus: measure em_mpa")
    estimates = [stiffness, width, strength]
    if model == MAIDIAWATI:
        estimates.append(_reduction_factor(strength, own.peak_n, frame, options))
    backbone = tuple((float(x * factors[0]), float(y * factors[1])) for x, y in strut.backbone)
    return Fit(backbone, (), tuple(estimates))


def _reduction_factor(strength: Estimate, published_n: float, frame: Frame, options: StrutOptions) -> Estimate:
    """The α at which the contact-length model has the fitted strength."""
    name = "reduction_factor"
    if strength.value is None or "fm_mpa" in frame.estimated:
        return Estimate(name, reason=strength.reason or "the test gives only α times fm: measure fm_mpa")
    reached = {}
    for reduction in _REDUCTIONS:
        try:
            strut = predict_strut(MAIDIAWATI, frame, replace(options, maidiawati_reduction=reduction))
        except Refusal:
            continue
        reached[np.log((strut.strength_n or 0) / published_n)] = np.log(reduction)

    def invert(factor: float | None) -> float | None:
        inside = factor and min(reached) <= np.log(factor) <= max(reached)
        return (
            float(np.exp(np.interp(np.log(factor), list(reached), list(reached.values()))))
            if factor and inside
            else None
        )

    value = invert(strength.value)
    if value is None:
        return Estimate(name, reason=f"no α from {_REDUCTIONS[0]:g} to {_REDUCTIONS[-1]:g} gives the measured strength")
    return Estimate(name, value, invert(strength.low), invert(strength.high), strength.reason)
