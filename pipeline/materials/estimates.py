"""Moduli estimated from strength. They stand beside measured ones, never for them."""

import math

MASONRY_MODULUS_RATIO = 550.0
Estimate = tuple[float, str]
"""A modulus in MPa, and its formula."""


def concrete_modulus(strength_mpa: float) -> Estimate:
    """4700 √fc, as SNI 2847 gives it."""
    return 4700 * math.sqrt(strength_mpa), "4700 √fc"


def masonry_modulus(strength_mpa: float, ratio: float) -> Estimate:
    return ratio * strength_mpa, f"{ratio:g} fm"


def modulus_from_density_mpa(density_kg_m3: float, strength_mpa: float) -> float:
    """0.043 ρ^1.5 √f, which Zarkasi (2021) applies to AAC."""
    return 0.043 * math.pow(density_kg_m3, 1.5) * math.sqrt(strength_mpa)


def estimate_modulus(
    material: str, strength_mpa: float, corrected_mpa: float | None, density_kg_m3: float | None, masonry_ratio: float
) -> Estimate | None:
    """The estimate that suits the material. fc and fm are of the standard shape, so corrected where that is known."""
    if material == "concrete":
        return concrete_modulus(corrected_mpa or strength_mpa)
    if material == "masonry":
        return masonry_modulus(corrected_mpa or strength_mpa, masonry_ratio)
    if density_kg_m3 and material in ("aac", "block", "mortar"):
        return modulus_from_density_mpa(density_kg_m3, strength_mpa), "0.043 ρ^1.5 √f"
    return None
