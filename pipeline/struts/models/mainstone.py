"""Mainstone (1971), as FEMA 356 gives it [2nd]."""

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import from_width, relative_stiffness


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """w = 0.175 (λs H)^-0.4 d."""
    return from_width(frame, 0.175 * relative_stiffness(frame) ** -0.4 * frame.panel.diagonal_mm)
