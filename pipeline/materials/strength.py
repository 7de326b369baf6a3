"""Strength, its shape correction, and density."""

import math

from pipeline.materials import flexure, standards
from pipeline.materials.specimen import Specimen
from pipeline.notes import Refusal

_PLAUSIBLE_MPA: dict[str, tuple[float, float]] = {
    "mortar": (0.1, 120),
    "brick": (0.3, 200),
    "aac": (0.3, 20),
    "block": (0.3, 80),
    "concrete": (2, 200),
    "masonry": (0.1, 80),
    "steel": (150, 2500),
}
_PLAUSIBLE_SHEAR_MPA = (0.005, 8.0)
# A splitting strength is about a tenth of the compressive one; fibres raise it.
_SPLITTING_OF_LOW, _SPLITTING_OF_HIGH = 0.1, 0.15
# A flexural strength is up to twice the splitting one.
_FLEXURE_OF_LOW, _FLEXURE_OF_HIGH = 0.1, 0.25
PLAUSIBLE_DENSITY_KG_M3 = {"aac": (250, 1400), "steel": (7000, 8700), "concrete": (800, 4000)}
USUAL_DENSITY_KG_M3 = (300, 3000)

METHODS = {
    "compression": "P / A",
    "tension": "P / A",
    "shear": "(P + rig weight) / 2A",
    "diagonal": "0.707 P / A (ASTM E519)",
    "splitting": "2 P / (π L D) (ASTM C496)",
    "flexure_3_point": "3 P L / (2 b d²) (ASTM C293)",
    "flexure_4_point": "P L / (b d²) (ASTM C78)",
}
# The gauges of these tests read no strain along a uniform stress.
WITHOUT_MODULUS = ("shear", "diagonal", "splitting", *flexure.TESTS)
_LOAD_FACTORS = {"shear": 0.5, "diagonal": standards.DIAGONAL_FACTOR, "splitting": 2 / math.pi}


def stressed_area_mm2(specimen: Specimen) -> float | None:
    """A typed area wins, since it may be a hollow block's net one."""
    if specimen.test == "splitting":
        # Not here: a typed area is likely the round face's, and the cylinder splits along its length.
        return specimen.diameter_mm and specimen.height_mm and specimen.diameter_mm * specimen.height_mm
    if specimen.test in flexure.TESTS:
        section = flexure.section_mm(specimen)
        return math.prod(section) if section else None
    if specimen.area_mm2 or specimen.test != "diagonal":
        return specimen.area_mm2 or specimen.face_mm2
    if not (specimen.length_mm and specimen.width_mm and specimen.height_mm):
        return None
    thickness, *sides = sorted((specimen.length_mm, specimen.width_mm, specimen.height_mm))
    return sum(sides) / 2 * thickness


def stress_per_load(specimen: Specimen, area_mm2: float) -> float:
    if specimen.test in flexure.TESTS:
        return flexure.stress_per_load(specimen)
    return _LOAD_FACTORS.get(specimen.test, 1.0) / area_mm2


def strength_mpa(specimen: Specimen, peak_n: float, area_mm2: float) -> float:
    """Raises Refusal for a strength that the material cannot have."""
    rig_n = (specimen.rig_weight_n or 0.0) if specimen.test == "shear" else 0.0
    strength = (peak_n + rig_n) * stress_per_load(specimen, area_mm2)
    low, high = _PLAUSIBLE_SHEAR_MPA if specimen.test in ("shear", "diagonal") else _PLAUSIBLE_MPA[specimen.material]
    if specimen.test == "splitting":
        low, high = _SPLITTING_OF_LOW * low, _SPLITTING_OF_HIGH * high
    elif specimen.test in flexure.TESTS:
        low, high = _FLEXURE_OF_LOW * low, _FLEXURE_OF_HIGH * high
    if not low <= strength <= high:
        raise Refusal(
            "implausible_strength.specimen",
            load_kn=peak_n / 1e3,
            area_mm2=area_mm2,
            strength_mpa=strength,
            material=specimen.material,
            test=specimen.test,
            low=low,
            high=high,
        )
    return strength


def shape_correction(specimen: Specimen) -> tuple[float | None, str]:
    """The factor to the standard shape and its source, or None and why there is none."""
    sides = [side for side in (specimen.length_mm, specimen.width_mm) if side]
    least = specimen.diameter_mm or (min(sides) if len(sides) == 2 else None)
    if specimen.material == "mortar":
        return 1.0, "none for mortar"
    if not (least and specimen.height_mm):
        return None, "needs the height and the sides"
    slenderness = specimen.height_mm / least
    if specimen.material == "masonry":
        factor, source = standards.prism_factor(slenderness), f"ASTM C1314, h/t {slenderness:.2f}"
    elif specimen.material != "concrete":
        factor, source = standards.unit_shape_factor(specimen.height_mm, least), "EN 772-1"
    elif specimen.diameter_mm:
        factor, source = standards.cylinder_factor(slenderness), f"ASTM C39, L/D {slenderness:.2f}"
    else:
        is_standard = all(abs(size - 150) <= 7.5 for size in (*sides, specimen.height_mm))
        factor, source = standards.CYLINDER_PER_CUBE if is_standard else None, "PBI 1971, 150 mm cube to cylinder"
    return factor, source if factor else f"outside the table of {source}"


def density_kg_m3(specimen: Specimen) -> float | None:
    """None for a triplet, whose sizes are those of one joint."""
    if specimen.test == "shear" or not (specimen.mass_g and specimen.face_mm2 and specimen.height_mm):
        return None
    return 1e6 * specimen.mass_g / (specimen.face_mm2 * specimen.height_mm)
