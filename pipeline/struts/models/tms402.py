"""TMS 402, appendix B [unconfirmed]."""

from dataclasses import replace

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import bilinear, relative_stiffness_per_mm

_CRUSHED_LENGTH_MM = 152.4


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """w = 0.3 / (λs cos θ); corner crushing at 152.4 t fm."""
    panel, (fm,) = frame.panel, frame.need("fm_mpa")
    width = 0.3 / (relative_stiffness_per_mm(frame) * panel.cos)
    return replace(
        bilinear(frame, width, _CRUSHED_LENGTH_MM * panel.thickness_mm * fm),
        mode="corner crushing",
        remarks=("corner crushing alone, over a fixed 152.4 mm meant for full-size walls",),
    )
