"""Bilinear idealisations of an envelope, and the ductility that they give."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Curve

ULTIMATE_SHARE = 0.8
_SEMI_DUCTILE, _DUCTILE = 2, 4


@dataclass(frozen=True)
class Idealisation:
    """`is_lower_bound`: the load never fell to 80 % of its peak, so the ultimate displacement is the test's end."""

    method: str
    stiffness_n_mm: float
    yield_load_n: float
    ultimate_displacement_mm: float
    is_lower_bound: bool

    @property
    def yield_displacement_mm(self) -> float:
        return self.yield_load_n / self.stiffness_n_mm

    @property
    def ductility(self) -> float:
        return self.ultimate_displacement_mm / self.yield_displacement_mm

    @property
    def behaviour(self) -> str:
        return (
            "brittle" if self.ductility < _SEMI_DUCTILE else "semi-ductile" if self.ductility <= _DUCTILE else "ductile"
        )


def secant_stiffness_n_mm(curve: Curve, share: float = 0.4) -> float:
    return share * curve.peak_n / curve.reaches(share * curve.peak_n)


def _ultimate(curve: Curve) -> tuple[float, bool]:
    fallen = curve.falls_to(ULTIMATE_SHARE * curve.peak_n)
    return (curve.end_mm, True) if fallen is None else (fallen, False)


def _equal_energy(curve: Curve, method: str, share: float) -> Idealisation:
    stiffness = secant_stiffness_n_mm(curve, share)
    ultimate, is_lower_bound = _ultimate(curve)
    root = ultimate**2 - 2 * curve.up_to(ultimate).energy_n_mm / stiffness
    # A straight line has a root of zero, which rounding must not make negative.
    strength = stiffness * (ultimate - math.sqrt(max(root, 0))) if root > -1e-9 * ultimate**2 else 0.0
    return Idealisation(method, stiffness, strength if strength > 0 else 0.85 * curve.peak_n, ultimate, is_lower_bound)


def astm_e2126(curve: Curve) -> Idealisation:
    """Elastic-plastic with equal energy, on the secant at 0.4 of the peak."""
    return _equal_energy(curve, "astm_e2126", 0.4)


def secant_70(curve: Curve) -> Idealisation:
    """The same on the secant at 0.7 of the peak, after Vanin et al. (2017)."""
    return _equal_energy(curve, "secant_70", 0.7)


def asce41(curve: Curve) -> Idealisation:
    """A secant through 0.6 Vy and a second line to the peak, with equal areas and Vy at most the peak."""
    peak, at_peak = curve.peak_n, curve.peak_displacement_mm
    area = curve.up_to(at_peak).energy_n_mm

    def surplus(strength: float) -> float:
        at_yield = curve.reaches(0.6 * strength) / 0.6
        return (strength * at_peak + peak * (at_peak - at_yield)) / 2 - area

    trials = np.linspace(0.05, 1, 40) * peak
    enough = np.array([surplus(trial) > 1e-9 * area for trial in trials])
    crossings = np.flatnonzero(enough[1:] & ~enough[:-1])
    strength = (
        _zero_between(surplus, *trials[crossings[0] : crossings[0] + 2])
        if len(crossings) and surplus(trials[crossings[0]]) < 0
        else peak
    )
    return Idealisation("asce41", secant_stiffness_n_mm(curve, 0.6 * strength / peak), strength, *_ultimate(curve))


def _zero_between(rising: Callable[[float], float], low: float, high: float) -> float:
    """By halving, to the last digit. Loading SciPy's solvers takes as long as reducing five million samples."""
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return float(high)
