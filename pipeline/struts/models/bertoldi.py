"""Bertoldi, Decanini and Gavarini (1993) [2nd]."""

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import relative_stiffness


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """w/d = K1 / (λs H) + K2, at the least stress of four failure modes. The wall carries no vertical stress."""
    panel, (fm, em) = frame.panel, frame.need("fm_mpa", "em_mpa")
    ratio = relative_stiffness(frame)
    k1, k2 = (1.3, -0.178) if ratio < 3.14 else (0.707, 0.010) if ratio <= 7.85 else (0.47, 0.04)
    relative_width = k1 / ratio + k2
    stresses = {
        "centre crushing": 1.16 * fm * panel.sin / panel.cos / (k1 + k2 * ratio),
        "corner crushing": 1.12 * fm * panel.sin * panel.cos / (k1 * ratio**-0.12 + k2 * ratio**0.88),
    }
    if shear := frame.shear_strength_mpa:
        stresses["sliding"] = (1.2 * panel.sin + 0.45 * panel.cos) * shear / relative_width
        stresses["diagonal cracking"] = 0.6 * shear / relative_width
        remark = "shear_strength_mpa serves for both sliding and diagonal cracking"
    else:
        remark = "an upper bound: sliding and diagonal cracking need shear_strength_mpa"
    mode = min(stresses, key=stresses.__getitem__)
    width = relative_width * panel.diagonal_mm
    peak, secant = panel.strength_n(width, stresses[mode]), panel.stiffness_n_mm(width, em)
    at_peak = peak / secant
    backbone = ((0.8 * at_peak / 4, 0.8 * peak), (at_peak, peak), (at_peak * (1 + 0.65 / 0.02), 0.35 * peak))
    return Strut(width, peak, secant, backbone, 0.35 * peak, mode, remarks=(remark,))
