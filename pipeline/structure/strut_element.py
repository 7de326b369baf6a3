"""A lateral backbone as a strut between the joints of a frame model, whose length and angle are not the panel's."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pipeline.struts.backbone import four_corners, model_end_mm
from pipeline.struts.frame import Point
from pipeline.struts.mechanics import round_bar_diameter_mm
from pipeline.struts.pinching import CAUTIOUS, Pinching
from pipeline.wording import Message

NOMINAL_MODULUS_MPA = 1000.0


@dataclass(frozen=True)
class HingePoint:
    """Axial, compression positive. The plastic shortening is the whole less the elastic strut's."""

    name: str
    force_n: float
    shortening_mm: float
    plastic_mm: float


@dataclass(frozen=True)
class StrutElement:
    """`backbone` is lateral, and the strut is gone beyond `end_mm`. `cautions` go into each exported file."""

    backbone: tuple[Point, ...]
    span_mm: float
    height_mm: float
    modulus_mpa: float
    end_mm: float | None = None
    pinching: Pinching = CAUTIOUS
    cautions: tuple[Message, ...] = ()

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
        return four_corners(self.backbone, self.end_mm or model_end_mm(self.backbone, self.height_mm))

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

    @property
    def steepest_fall(self) -> float:
        """Of the hinge's force against its plastic shortening, as a share of the elastic strut's stiffness."""
        falls = [
            (a.force_n - b.force_n) / (b.plastic_mm - a.plastic_mm)
            for a, b in pairwise(self.hinge)
            if b.force_n < a.force_n
        ]
        return max(falls, default=0.0) / self.axial_stiffness_n_mm
