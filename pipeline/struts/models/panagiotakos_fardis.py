"""Panagiotakos and Fardis (1996) [2nd]."""

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.models import mainstone

_SHEAR_PER_ELASTIC_MODULUS = 0.4


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """Cracks at τ l t with stiffness G l t / h; peaks at 1.3 times that, on Mainstone's secant."""
    panel, (shear, em) = frame.panel, frame.need("shear_strength_mpa", "em_mpa")
    width = mainstone.strut(frame, options).width_mm
    section = panel.length_mm * panel.thickness_mm
    cracking, secant = shear * section, panel.stiffness_n_mm(width, em)
    initial = max(_SHEAR_PER_ELASTIC_MODULUS * em * section / panel.height_mm, secant)
    backbone = ((cracking / initial, cracking), (1.3 * cracking / secant, 1.3 * cracking))
    remarks = ("G is taken as 0.4 Em; no softening branch",)
    return Strut(width, 1.3 * cracking, secant, backbone, mode="diagonal cracking", remarks=remarks)
