"""Liauw and Kwan (1984) [2nd]."""

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import from_width, relative_stiffness


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """w = 0.95 h cos θ / √(λs H)."""
    return from_width(frame, 0.95 * frame.panel.height_mm * frame.panel.cos * relative_stiffness(frame) ** -0.5)
