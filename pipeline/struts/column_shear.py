"""A strut's lateral force against one column's shear capacity, after ACI 318-14 and SNI 2847:2019, 22.5 [2nd].

It is a warning and never a check: a ratio under 1 clears nothing.
"""

import math

from pipeline.notes import Refusal
from pipeline.struts.frame import Frame

# The effective depth over the column's, our choice.
_EFFECTIVE_DEPTH = 0.8
# One closed hoop.
_USUAL_LEGS = 2


def column_capacity_n(frame: Frame) -> float:
    """Vc + Vs without φ: 0.17 (1 + N / (14 b D)) √fc b d + Av fyt d / s, the second at most 0.66 √fc b d."""
    steel = "stirrup_fy_mpa" if frame.stirrup_fy_mpa else "fy_mpa"
    diameter, spacing, fy, width, depth, fc = frame.need(
        "stirrup_diameter_mm", "stirrup_spacing_mm", steel, "column_width_mm", "column_depth_mm", "fc_mpa"
    )
    effective = _EFFECTIVE_DEPTH * depth
    section = math.sqrt(fc) * width * effective
    legs_mm2 = (frame.stirrup_legs or _USUAL_LEGS) * math.pi * diameter**2 / 4
    concrete = 0.17 * (1 + frame.axial_load_n / (14 * width * depth)) * section
    return concrete + min(legs_mm2 * fy * effective / spacing, 0.66 * section)


def column_shear_ratio(frame: Frame, wall_n: float | None) -> float | None:
    """One column's end takes the strut's whole lateral force. None where an input is missing."""
    try:
        return wall_n / column_capacity_n(frame) if wall_n else None
    except Refusal:
        return None
