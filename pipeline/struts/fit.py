"""What fitting a backbone and fitting a published model share: the weighted points, the estimates and the errors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, Curve
from pipeline.curves.idealisation import secant_stiffness_n_mm
from pipeline.notes import Refusal
from pipeline.struts.frame import Point

_MOST_POINTS, _LEAST_POINTS = 150, 4


@dataclass(frozen=True, eq=False)
class Points:
    """A curve's points over its end and its peak. Each weighs the displacement that it stands for."""

    x: Array
    y: Array
    weights: Array
    end_mm: float
    peak_n: float

    @classmethod
    def of(cls, curve: Curve) -> "Points":
        x, y = curve.displacement_mm[1:] / curve.end_mm, curve.load_n[1:]
        if len(x) < _LEAST_POINTS or curve.peak_n <= 0:
            raise Refusal("no_fit.few_points", least=_LEAST_POINTS)
        if len(x) > _MOST_POINTS:
            kept = np.unique(np.searchsorted(x, np.linspace(0, 1, _MOST_POINTS + 1)[1:] ** 1.5))
            x, y = x[kept], y[kept]
        edges = np.concatenate([[x[0] / 2], (x[1:] + x[:-1]) / 2, [1]])
        return cls(x, y / curve.peak_n, np.diff(edges), curve.end_mm, curve.peak_n)


@dataclass(frozen=True)
class Estimate:
    """In N, mm and MPa, with its 90 % interval. Without a value, `reason` says why the test cannot determine it."""

    name: str
    value: float | None = None
    low: float | None = None
    high: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Fit:
    """`labels` name the backbone's points."""

    backbone: tuple[Point, ...]
    labels: tuple[str, ...]
    estimates: tuple[Estimate, ...]


@dataclass(frozen=True)
class Errors:
    """Of a backbone against a test, as shares: positive where the backbone is higher. `rms` is of the test's peak."""

    peak: float
    stiffness: float
    energy: float
    rms: float


def estimate(name: str, formula: Callable[[Array], Array], fitted: Array, draws: Array | None) -> Estimate:
    """`formula` takes the parameters along its first axis."""
    value = float(formula(fitted))
    if draws is None:
        return Estimate(name, value, reason="too few points for an interval")
    low, high = np.percentile(formula(draws.T), (5, 95))
    return Estimate(name, value, min(float(low), value), max(float(high), value))


def as_curve(backbone: tuple[Point, ...]) -> Curve:
    return Curve(*np.array([(0.0, 0.0), *backbone]).T)


def errors(backbone: tuple[Point, ...], test: Curve) -> Errors:
    model = as_curve(backbone)
    grid = np.linspace(0, test.end_mm, 1001)
    within = model.up_to(test.end_mm)
    return Errors(
        peak=model.peak_n / test.peak_n - 1,
        stiffness=secant_stiffness_n_mm(model) / secant_stiffness_n_mm(test) - 1,
        energy=within.energy_n_mm / max(test.energy_n_mm, 1e-9) - 1,
        rms=float(np.sqrt(np.mean((model.load_at(grid) - test.load_at(grid)) ** 2))) / test.peak_n,
    )
