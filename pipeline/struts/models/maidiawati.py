"""The contact-length model of Maidiawati and Sanada (2013), as Erva et al. give it in equations 1 to 12."""

import math
from dataclasses import replace

import numpy as np

from pipeline.notes import Refusal
from pipeline.struts.frame import Frame, Step, Strut, StrutOptions
from pipeline.struts.mechanics import bilinear, column_moment_n_mm


def contact_height_mm(height_mm: float, moment_n_mm: float, pressure_n_mm: float) -> float:
    """The smallest hs with δ(hs) = δ(h) hs / h. Strong walls have a second, false root near the top.

    In x = hs / h and m = Mu / (c h²), with Qu from equation 7, the condition is a polynomial.
    """
    x, m = np.polynomial.Polynomial([0, 1]), moment_n_mm / (pressure_n_mm * height_mm**2)
    shear = 2 * m + x - x**2 + x**3 / 3
    at_contact_over_x = x**3 / 24 - shear * x**2 / 6 + m * x / 2
    at_top = (x - shear) / 6 + m / 2 - x**2 / 4 + x**3 / 6 - x**4 / 24
    candidates: list[complex] = list(map(complex, (at_contact_over_x - at_top).roots()))
    roots = [root.real for root in candidates if abs(root.imag) < 1e-9 and 0 < root.real < 1 - 1e-6]
    if not roots:
        raise Refusal("out_of_range.contact_height")
    return float(min(roots)) * height_mm


def width_and_force(contact_mm: float, cos: float, thickness_mm: float, stress_mpa: float) -> tuple[float, float]:
    """w = 2 hs cos θ, and Cs = w t f."""
    width = 2 * contact_mm * cos
    return width, width * thickness_mm * stress_mpa


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """The column's height is the clear one."""
    panel, (fm,), moment = frame.panel, frame.need("fm_mpa"), column_moment_n_mm(frame)
    height, stress = panel.height_mm, options.maidiawati_reduction * fm
    pressure = panel.thickness_mm * stress * panel.cos**2
    contact = contact_height_mm(height, moment, pressure)
    shear = 2 * moment / height + pressure * contact * (1 - contact / height + (contact / height) ** 2 / 3)
    width, force = width_and_force(contact, panel.cos, panel.thickness_mm, stress)
    result = bilinear(frame, width, force * panel.cos)
    steps = [
        Step("θ", "atan(h / l)", math.degrees(panel.angle_rad), "°"),
        Step("α", "", options.maidiawati_reduction, ""),
        Step("f", "α fm", stress, "MPa"),
        Step("c", "t f cos²θ", pressure, "N/mm"),
        Step("Mu", "0.8 at fy D + 0.5 N D (1 − N / (b D fc))", moment / 1e6, "kN·m"),
        Step("hs", "δ(hs) = δ(h) hs / h", contact, "mm"),
        Step("Qu", "2 Mu / h + c hs − c hs² / h + c hs³ / (3 h²)", shear / 1e3, "kN"),
        Step("w", "2 hs cos θ", width, "mm"),
        Step("Cs", "w t f", force / 1e3, "kN"),
        Step("V", "Cs cos θ", force * panel.cos / 1e3, "kN"),
    ]
    if result.stiffness_n_mm:
        steps.append(Step("K", "Em w t cos²θ / d", result.stiffness_n_mm / 1e3, "kN/mm"))
        steps.append(Step("δy", "V / K", result.backbone[0][0], "mm"))
    return replace(result, mode="corner crushing", steps=tuple(steps))
