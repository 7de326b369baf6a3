"""Our own model: peak load = 4 Mu / h + a t d fm^b fj^c, with fj the mortar's strength.

A stress over the diagonal section plus the frame's mechanism: both grow with the square of a specimen's scale.
"""

import math
from dataclasses import dataclass, replace

from pipeline.struts import scatter
from pipeline.struts.backbone import END_DRIFT
from pipeline.struts.frame import Frame, Strut
from pipeline.struts.mechanics import bare_strength_n, opening_factor, with_opening
from pipeline.struts.scatter import PeakInterval, Siblings

# Each point's drift, and its load over the wall's strength: typical values of the tests, the same for every wall.
BACKBONE = {"cracking": (0.002, 0.8), "peak": (0.007, 1.0), "residual": (0.02, 0.4), "end": (END_DRIFT, 0.4)}
_LEAST_FACTORS = {"measured": 1.0, "default": scatter.FACTOR_WITH_DEFAULT_FM, "formula": scatter.FACTOR_WITH_FORMULA_FM}
_NO_SIBLINGS = Siblings()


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


def strut(frame: Frame, calibration: Calibration, siblings: Siblings = _NO_SIBLINGS) -> Strut:
    """Only the strength is calibrated. The width is the one that carries it at fm."""
    strength = siblings.factor * wall_strength_n(frame, calibration)
    width = strength / frame.panel.strength_n(1.0, frame.need("fm_mpa")[0])
    height = frame.drift_height_mm or frame.panel.height_mm
    points = {label: (drift * height, share * strength) for label, (drift, share) in BACKBONE.items()}
    values = range_quantities(frame)
    outside = [
        f"{name} is {value:.3g}, outside the calibrated {low:.3g} to {high:.3g}"
        for name, low, high in calibration.ranges
        if (value := values[name]) is not None and not 0.999 * low <= value <= 1.001 * high
    ]
    outside += ["calibrated on solid walls only"] if frame.has_opening else []
    assumed = [] if frame.mortar_strength_mpa else [f"the mortar is taken as {calibration.usual_mortar_mpa:.2g} MPa"]
    remarks = (*outside, *assumed, "only the strength is calibrated: the drifts are typical, and the stiffness rough")
    whole = Strut(width, strength, strength / points["peak"][0], tuple(points.values()), points["residual"][1])
    return with_opening(frame, replace(whole, remarks=remarks, is_in_range=not outside, labels=tuple(points)))


def peak_interval(frame: Frame, calibration: Calibration, siblings: Siblings = _NO_SIBLINGS) -> PeakInterval:
    """The peak of frame and wall together, with its 90 % prediction interval."""
    wall_n = wall_strength_n(frame, calibration) * opening_factor(frame)
    factor = scatter.interval_factor(calibration.scatter, siblings, _LEAST_FACTORS[frame.fm_basis])
    return PeakInterval(siblings.factor * bare_strength_n(frame), siblings.factor * wall_n, factor)
