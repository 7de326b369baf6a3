"""Paulay and Priestley (1992) [2nd]."""

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import from_width


def strut(frame: Frame, options: StrutOptions) -> Strut:
    """w = d / 4."""
    return from_width(frame, frame.panel.diagonal_mm / 4)
