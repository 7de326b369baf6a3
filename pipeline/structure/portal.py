"""A fixed-base reinforced-concrete portal, as the pushover models it."""

from dataclasses import dataclass

Layer = tuple[float, float]
"""A row of bars: its distance from the section's centre, and its area."""


@dataclass(frozen=True)
class Section:
    depth_mm: float
    width_mm: float
    layers: tuple[Layer, ...]


@dataclass(frozen=True)
class Portal:
    """The span and the height are between axes. A beam without layers stays elastic."""

    span_mm: float
    height_mm: float
    column: Section
    beam: Section
    fc_mpa: float
    ec_mpa: float
    fy_mpa: float
    es_mpa: float
    axial_load_n: float


def bar_layers(depth_mm: float, to_bar_centre_mm: float, face_mm2: float, total_mm2: float) -> tuple[Layer, ...]:
    """A layer at each face, and the rest of the steel at the centre."""
    arm, rest = depth_mm / 2 - to_bar_centre_mm, total_mm2 - 2 * face_mm2
    return ((arm, face_mm2), (-arm, face_mm2), *([(0.0, rest)] if rest > 0.01 * total_mm2 else []))
