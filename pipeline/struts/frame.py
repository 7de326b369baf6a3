"""An infilled frame as the strut models see it, and the strut that they return."""

import math
from dataclasses import dataclass

from pipeline.notes import Refusal

Point = tuple[float, float]


@dataclass(frozen=True)
class Frame:
    """The names are the frames sheet's, in N, mm and MPa. `estimated` names the values that were not measured."""

    clear_height_mm: float | None = None
    clear_length_mm: float | None = None
    wall_thickness_mm: float | None = None
    opening_width_mm: float | None = None
    opening_height_mm: float | None = None
    column_depth_mm: float | None = None
    column_width_mm: float | None = None
    beam_depth_mm: float | None = None
    column_tension_steel_mm2: float | None = None
    axial_load_n: float = 0.0
    fc_mpa: float | None = None
    ec_mpa: float | None = None
    fy_mpa: float | None = None
    fm_mpa: float | None = None
    em_mpa: float | None = None
    unit_strength_mpa: float | None = None
    mortar_strength_mpa: float | None = None
    shear_strength_mpa: float | None = None
    unit_length_mm: float | None = None
    unit_height_mm: float | None = None
    unit_width_mm: float | None = None
    bed_joint_mm: float | None = None
    head_joint_mm: float | None = None
    bond: str = "half_brick"
    strut_axial_load_n: float = 0.0
    drift_height_mm: float | None = None
    stirrup_diameter_mm: float | None = None
    stirrup_spacing_mm: float | None = None
    stirrup_legs: int | None = None
    stirrup_fy_mpa: float | None = None
    estimated: frozenset[str] = frozenset()

    def need(self, *names: str) -> list[float]:
        """These values, or a Refusal that names all that are missing."""
        if missing := [name for name in names if getattr(self, name) is None]:
            raise Refusal("missing_input.strut_model", inputs=missing)
        return [getattr(self, name) for name in names]

    @property
    def panel(self) -> "Panel":
        return Panel(*self.need("clear_height_mm", "clear_length_mm", "wall_thickness_mm"))

    @property
    def fm_basis(self) -> str:
        """measured, formula (from units and mortar) or default (for its type of unit)."""
        if "fm_mpa" not in self.estimated:
            return "measured"
        return "formula" if self.unit_strength_mpa and self.mortar_strength_mpa else "default"

    @property
    def has_opening(self) -> bool:
        return bool(self.opening_width_mm and self.opening_height_mm)


@dataclass(frozen=True)
class Panel:
    height_mm: float
    length_mm: float
    thickness_mm: float

    @property
    def diagonal_mm(self) -> float:
        return math.hypot(self.height_mm, self.length_mm)

    @property
    def angle_rad(self) -> float:
        return math.atan2(self.height_mm, self.length_mm)

    @property
    def cos(self) -> float:
        return self.length_mm / self.diagonal_mm

    @property
    def sin(self) -> float:
        return self.height_mm / self.diagonal_mm

    def stiffness_n_mm(self, width_mm: float, modulus_mpa: float) -> float:
        """Lateral stiffness of a strut of this width."""
        return modulus_mpa * width_mm * self.thickness_mm * self.cos**2 / self.diagonal_mm

    def strength_n(self, width_mm: float, stress_mpa: float) -> float:
        """Lateral load on a strut of this width at this stress."""
        return width_mm * self.thickness_mm * stress_mpa * self.cos


@dataclass(frozen=True)
class Step:
    """One line of a calculation that can be checked by hand."""

    symbol: str
    formula: str
    value: float
    unit: str


@dataclass(frozen=True)
class Strut:
    """Lateral values. The stiffness is the secant to the peak; `backbone` is (displacement, load) after the origin.

    `labels` name its points, where the model does. `remarks` say what was assumed.
    """

    width_mm: float
    strength_n: float | None = None
    stiffness_n_mm: float | None = None
    backbone: tuple[Point, ...] = ()
    residual_n: float | None = None
    mode: str | None = None
    steps: tuple[Step, ...] = ()
    remarks: tuple[str, ...] = ()
    is_in_range: bool = True
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class StrutOptions:
    """Chen's original may have 5/4 and 0.232 for the last two [unconfirmed]."""

    maidiawati_reduction: float = 0.66
    chen_lambda_constant: float = 5 / 3
    chen_tension_factor: float = 0.323
