"""Chen (2003), as Zarkasi (2021) gives it in equations 4 to 20. It follows the equations, not the worked example."""

import math
from dataclasses import replace

from pipeline.notes import Refusal
from pipeline.struts.frame import Frame, Step, Strut, StrutOptions
from pipeline.struts.mechanics import bilinear, round_bar_diameter_mm

_POISSON = 0.15
_TENSION_SHARE = 0.45
_YIELD_SHARE = 0.45
_ASPECTS = (0.5, 2.0)


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """Valid for h / l from 0.5 to 2. Without the units' and the mortar's data it gives the area and the stiffness."""
    panel = frame.panel
    aspect = panel.height_mm / panel.length_mm
    flexibility = (
        (options.chen_lambda_constant + 1.5 * _POISSON) / aspect
        + (2 + 1.75 * _POISSON) * aspect
        + (2 + 1.5 * _POISSON) * aspect**3
    )
    area = panel.diagonal_mm * panel.thickness_mm / (flexibility * panel.cos**2)
    steps = [
        Step(
            "λ",
            f"({options.chen_lambda_constant:.4g} + 1.5ν) l/h + (2 + 1.75ν) h/l + (2 + 1.5ν)(h/l)³, ν = 0.15",
            flexibility,
            "",
        ),
        Step("d", "√(h² + l²)", panel.diagonal_mm, "mm"),
        Step("θ", "atan(h / l)", math.degrees(panel.angle_rad), "°"),
        Step("A", "d t / (λ cos²θ)", area, "mm²"),
        Step("Ø", "√(4 A / π)", round_bar_diameter_mm(area), "mm"),
    ]
    is_in_range = _ASPECTS[0] <= aspect <= _ASPECTS[1]
    remarks = () if is_in_range else (f"h/l is {aspect:.2f}, outside the model's 0.5 to 2",)
    result = replace(bilinear(frame, area / panel.thickness_mm, None), remarks=remarks, is_in_range=is_in_range)
    try:
        peak, residual, mode = _strength(frame, area, options, steps)
    except Refusal as refusal:
        return replace(result, steps=tuple(steps), remarks=(*remarks, f"the strength {refusal}"))
    if result.stiffness_n_mm:
        at_peak = peak / result.stiffness_n_mm
        steps.append(Step("Δu", "λ Vn / (Em t)", at_peak, "mm"))
        # Its hinge table, with the elastic strut carrying the load up to point B.
        points = ((_YIELD_SHARE, _YIELD_SHARE * peak), (1, peak), (1.1, residual), (10, residual))
        result = replace(result, backbone=tuple((share * at_peak, load) for share, load in points))
    return replace(result, strength_n=peak, residual_n=residual, mode=mode, steps=tuple(steps))


def _crack_slope(frame: Frame) -> Step:
    length, height, bed, head = frame.need("unit_length_mm", "unit_height_mm", "bed_joint_mm", "head_joint_mm")
    if frame.bond == "half_brick":
        return Step("s", "2 (hu + gb) / (lu + gh)", 2 * (height + bed) / (length + head), "")
    (width,) = frame.need("unit_width_mm")
    return Step("s", "2 (hu + gb) / (wu + lu + 2 gh)", 2 * (height + bed) / (width + length + 2 * head), "")


def _strength(frame: Frame, area_mm2: float, options: StrutOptions, steps: list[Step]) -> tuple[float, float, str]:
    """Vn, Vr and the mode."""
    mortar, *_ = frame.need("mortar_strength_mpa", "unit_length_mm", "unit_height_mm", "bed_joint_mm", "head_joint_mm")
    height, length, thickness = frame.panel.height_mm, frame.panel.length_mm, frame.panel.thickness_mm
    slope = _crack_slope(frame)
    friction = 0.0258 * mortar**0.885 + (0.654 + 0.00515 * mortar) * frame.strut_axial_load_n / area_mm2
    bond = options.chen_tension_factor * mortar**0.338
    peak = thickness * (length * friction + _TENSION_SHARE * height * bond)
    mine = [
        slope,
        Step("τ", "0.0258 fj^0.885 + (0.654 + 0.00515 fj) N / A", friction, "MPa"),
        Step("fmbt", f"{options.chen_tension_factor:g} fj^0.338", bond, "MPa"),
    ]
    formula, mode = "t (l τ + 0.45 h fmbt)", "stepped joint cracking"
    split_mm = min(length, height) - length * slope.value
    if slope.value < height / length and split_mm > 0:
        tension = 0.2 * frame.need("unit_strength_mpa")[0] ** 0.7
        peak += thickness * 0.5 * split_mm * _TENSION_SHARE * (bond + tension)
        mine += [Step("fbt", "0.2 fu^0.7", tension, "MPa"), Step("l s", "", length * slope.value, "mm")]
        formula, mode = formula + " + 0.5 t (min(l, h) − l s) 0.45 (fmbt + fbt)", "joint and unit cracking"
    residual = min(friction * thickness * length, 0.6 * peak)
    steps += [*mine, Step("Vn", formula, peak / 1e3, "kN"), Step("Vr", "min(τ t l, 0.6 Vn)", residual / 1e3, "kN")]
    return peak, residual, mode
