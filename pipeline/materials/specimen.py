"""A specimen, its record, and the choices that a campaign can make."""

import math
from dataclasses import dataclass

from pipeline.curves.arrays import Array
from pipeline.materials.estimates import MASONRY_MODULUS_RATIO


@dataclass(frozen=True)
class Specimen:
    material: str
    test: str
    length_mm: float | None = None
    width_mm: float | None = None
    diameter_mm: float | None = None
    area_mm2: float | None = None
    height_mm: float | None = None
    mass_g: float | None = None
    rig_weight_n: float | None = None
    max_load_n: float | None = None
    span_mm: float | None = None
    yield_load_n: float | None = None

    @property
    def face_mm2(self) -> float | None:
        """The gross area of the loaded face."""
        if self.diameter_mm:
            return math.pi * self.diameter_mm**2 / 4
        return self.length_mm * self.width_mm if self.length_mm and self.width_mm else self.area_mm2


@dataclass(frozen=True, eq=False)
class Loading:
    """The load and each gauge's strain, with the logger's signs. `is_apparent`: the strains include the machine's."""

    load_n: Array
    strains: dict[str, Array]
    is_apparent: bool = False


@dataclass(frozen=True)
class MaterialOptions:
    """`modulus_methods` pairs a material with the method that replaces its default."""

    modulus_methods: tuple[tuple[str, str], ...] = ()
    masonry_modulus_ratio: float = MASONRY_MODULUS_RATIO
    characteristic: str = "normal"
    mortar_rule: str = "flag"
    use_apparent_modulus: bool = False
