"""Moduli estimated from strength. They stand beside measured ones, never for them."""

import math

MASONRY_MODULUS_RATIO = 550.0


def concrete_modulus_mpa(strength_mpa: float) -> float:
    """4700 √fc, as SNI 2847 gives it."""
    return 4700 * math.sqrt(strength_mpa)


def modulus_from_density_mpa(density_kg_m3: float, strength_mpa: float) -> float:
    """0.043 ρ^1.5 √f, which Zarkasi (2021) applies to AAC."""
    return 0.043 * math.pow(density_kg_m3, 1.5) * math.sqrt(strength_mpa)


def estimate_modulus(
    material: str, strength_mpa: float, density_kg_m3: float | None, masonry_ratio: float
) -> tuple[float, str] | None:
    """The estimate that suits the material, and its formula."""
    if material == "concrete":
        return concrete_modulus_mpa(strength_mpa), "4700 √fc"
    if material == "masonry":
        return masonry_ratio * strength_mpa, f"{masonry_ratio:g} fm"
    if density_kg_m3 and material in ("aac", "block", "mortar"):
        return modulus_from_density_mpa(density_kg_m3, strength_mpa), "0.043 ρ^1.5 √f"
    return None
