"""Our own model: peak load = 4 Mu / h + a t d fm^b fj^c, with fj the mortar's strength.

A stress over the diagonal section plus the frame's mechanism: both grow with the square of a specimen's scale.
"""

import math
from dataclasses import dataclass, replace

from scipy.special import stdtrit

from pipeline.struts.frame import Frame, Strut
from pipeline.struts.mechanics import bare_strength_n, bilinear, with_opening


@dataclass(frozen=True)
class Calibration:
    """Scatters are standard deviations of the logarithm. `ranges` are those of the tests behind it, by quantity."""

    coefficient: float
    masonry_exponent: float
    mortar_exponent: float
    usual_mortar_mpa: float
    scatter: float
    series: int
    tests: int
    ranges: tuple[tuple[str, float, float], ...]
    basis: str = "shipped"
    lab_factor: float = 1.0
    scatter_with_estimated_fm: float = 0.0


def range_quantities(frame: Frame) -> dict[str, float | None]:
    panel = frame.panel
    return {
        "fm_mpa": frame.fm_mpa,
        "mortar_strength_mpa": frame.mortar_strength_mpa,
        "clear_height_mm": panel.height_mm,
        "h/l": panel.height_mm / panel.length_mm,
        "h/t": panel.height_mm / panel.thickness_mm,
    }


def wall_strength_n(frame: Frame, calibration: Calibration) -> float:
    """Of the solid wall."""
    panel, (fm,) = frame.panel, frame.need("fm_mpa")
    mortar = frame.mortar_strength_mpa or calibration.usual_mortar_mpa
    stress = (
        calibration.coefficient
        * math.pow(fm, calibration.masonry_exponent)
        * math.pow(mortar, calibration.mortar_exponent)
    )
    return calibration.lab_factor * stress * panel.thickness_mm * panel.diagonal_mm


def strut(frame: Frame, calibration: Calibration) -> Strut:
    """Only the strength is calibrated.

    The width is the one that carries it at fm, and the stiffness follows from that.
    """
    strength = wall_strength_n(frame, calibration)
    width = strength / frame.panel.strength_n(1.0, frame.need("fm_mpa")[0])
    values = range_quantities(frame)
    outside = [
        f"{name} is {value:.3g}, outside the calibrated {low:.3g} to {high:.3g}"
        for name, low, high in calibration.ranges
        if (value := values[name]) is not None and not 0.999 * low <= value <= 1.001 * high
    ]
    outside += ["calibrated on solid walls only"] if frame.has_opening else []
    assumed = [] if frame.mortar_strength_mpa else [f"the mortar is taken as {calibration.usual_mortar_mpa:.2g} MPa"]
    remarks = (*outside, *assumed, "width and stiffness are not calibrated: the width carries the strength at fm")
    return with_opening(frame, replace(bilinear(frame, width, strength), remarks=remarks, is_in_range=not outside))


def interval_n(frame: Frame, calibration: Calibration, wall_n: float) -> tuple[float, float]:
    """The 90 % prediction interval of frame and wall together."""
    peak = bare_strength_n(frame) + wall_n
    scatter = calibration.scatter
    if "fm_mpa" in frame.estimated:
        scatter = max(scatter, calibration.scatter_with_estimated_fm)
    elif not frame.mortar_strength_mpa:
        # An unknown mortar is within a factor of e of the usual one, two times in three.
        scatter = math.hypot(scatter, calibration.mortar_exponent * wall_n / peak)
    spread = math.exp(float(stdtrit(calibration.series - 1, 0.95)) * scatter)
    return peak / spread, peak * spread
