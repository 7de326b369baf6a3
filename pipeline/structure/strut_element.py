"""A lateral backbone as a strut between the joints of a frame model, whose length and angle are not the panel's."""

import math
from dataclasses import dataclass
from functools import cached_property

from pipeline.struts.frame import Point
from pipeline.struts.mechanics import round_bar_diameter_mm

NOMINAL_MODULUS_MPA = 1000.0
TENSION_SHARE = 1e-4  # Of its compression: next to none, in every export.
_ON_THE_LINE = 1e-6
_FLAT_TO = 10


@dataclass(frozen=True)
class HingePoint:
    """Axial, compression positive. The plastic shortening is the whole less the elastic strut's."""

    name: str
    force_n: float
    shortening_mm: float
    plastic_mm: float


@dataclass(frozen=True)
class StrutElement:
    """`backbone` is lateral. `end_mm` is where the test behind it ended; nothing is known beyond."""

    backbone: tuple[Point, ...]
    span_mm: float
    height_mm: float
    modulus_mpa: float
    end_mm: float | None = None

    @property
    def length_mm(self) -> float:
        return math.hypot(self.span_mm, self.height_mm)

    @property
    def cos(self) -> float:
        return self.span_mm / self.length_mm

    @property
    def axial_stiffness_n_mm(self) -> float:
        displacement, load = self.backbone[0]
        return load / displacement / self.cos**2

    @property
    def area_mm2(self) -> float:
        return self.axial_stiffness_n_mm * self.length_mm / self.modulus_mpa

    @property
    def diameter_mm(self) -> float:
        return round_bar_diameter_mm(self.area_mm2)

    @cached_property
    def corners(self) -> list[Point]:
        """The backbone as exactly four lateral points, the first at the end of the elastic line."""
        slope = self.backbone[0][1] / self.backbone[0][0]
        elastic = [point for point in self.backbone if point[1] / point[0] > slope * (1 - _ON_THE_LINE)]
        points = [elastic[-1], *(point for point in self.backbone if point[0] > elastic[-1][0])]
        end = self.end_mm or _FLAT_TO * max(points, key=lambda point: point[1])[0]
        if len(points) < 4 and end > points[-1][0] * (1 + _ON_THE_LINE):
            points.append((end, points[-1][1]))
        if len(points) == 1:
            points.append((points[0][0] * 1.001, points[0][1]))
        while len(points) < 4:
            (x0, y0), (x1, y1) = points[-2:]
            points.insert(-1, ((x0 + x1) / 2, (y0 + y1) / 2))
        return points

    @property
    def hinge(self) -> list[HingePoint]:
        axial = [(load / self.cos, displacement * self.cos) for displacement, load in self.corners]
        return [
            HingePoint(
                name,
                force,
                shortening,
                0.0 if name == "B" else max(0.0, shortening - force / self.axial_stiffness_n_mm),
            )
            for name, (force, shortening) in zip("BCDE", axial, strict=True)
        ]
