"""A specimen's sizes, compared with its typed area and its mass."""

import math

from pipeline.notes import Note
from schemas.declare import Row

# A nominal area beside measured sizes differs by this much.
_SAME_AREA = 0.05
# A ribbed or undersize bar is this far from its nominal area; the next bar size is farther.
_SAME_BAR_AREA = 0.2
# The hollowest units have 70 % voids (EN 1996-1-1 [unconfirmed]).
_LEAST_NET_SHARE = 0.2
_MAY_BE_HOLLOW = ("brick", "block", "masonry")
# A face this much longer than wide is a unit's or a half prism's, whatever the material is called.
_OBLONG = 1.5
# The faces of 150 and 100 mm cylinders and of 150 and 50 mm cubes, which stay behind in a copied sheet.
_MOULD_FACES_MM2 = (17_671, 7854, 22_500, 2500)
# Such a face is the same number, but for π taken as 3.14.
_COPIED_AREA = 0.001

# Height over diameter. A swap changes little above the first; cores are seldom cut below the second; and a swapped
# standard cylinder has 0.5.
_SQUAT, _SHORT_FOR_A_CORE, _LIKE_A_SWAP = 0.85, 0.7, 0.55
# The widest usual core barrel is 150 mm.
_WIDEST_CORE_MM = 160
# Ordinary mixes and solid units. Each range spans less than the factor of two that a swap makes.
_ORDINARY_KG_M3 = {"concrete": (1900, 2700), "mortar": (1600, 2500), "aac": (450, 850)}
_ORDINARY_UNIT_KG_M3 = (1300, 2400)


def gross_area_mm2(row: Row) -> float | None:
    """What the sizes alone give as the loaded area."""
    length, width, height = row["length_mm"], row["width_mm"], row["height_mm"]
    if row["test"] == "diagonal":
        if not (length and width and height):
            return None
        thickness, *sides = sorted((length, width, height))
        return sum(sides) / 2 * thickness
    if row["diameter_mm"]:
        return math.pi * row["diameter_mm"] ** 2 / 4
    return length * width if length and width else None


def area_fault(row: Row, written: dict[str, str]) -> Note | None:
    """A typed area wins over the sizes, so it must be one that they allow."""
    area, gross, heading = row["area_mm2"], gross_area_mm2(row), written["area_mm2"]
    if not (area and gross and row["material"]) or row["test"] in ("splitting", "flexure_3_point", "flexure_4_point"):
        return None
    share = area / gross
    if abs(share - 1) <= (_SAME_BAR_AREA if row["material"] == "steel" else _SAME_AREA):
        return None
    if share > 1:
        return Note("error", "conflict.area_too_large", heading=heading, area_mm2=area, gross_mm2=gross)
    if share < _LEAST_NET_SHARE or not _may_be_hollow(row):
        return Note("error", "conflict.area_too_small", heading=heading, area_mm2=area, gross_mm2=gross)
    if any(abs(area / face - 1) < _COPIED_AREA for face in _MOULD_FACES_MM2):
        return Note("warning", "conflict.area_of_a_mould", heading=heading, area_mm2=area, gross_mm2=gross)
    return Note("info", "net_area", heading=heading, share=share)


def _may_be_hollow(row: Row) -> bool:
    if row["diameter_mm"] or row["material"] == "steel":
        return False
    short, long = sorted((row["length_mm"], row["width_mm"]))
    return row["material"] in _MAY_BE_HOLLOW or long >= _OBLONG * short


def swap_fault(row: Row, written: dict[str, str]) -> Note | None:
    """A cylinder wider than it is high is a short core, or has its sizes in each other's columns.

    A splitting strength is the same either way round.
    """
    diameter, height = row["diameter_mm"], row["height_mm"]
    if not (diameter and height) or row["test"] not in ("compression", "modulus") or height >= _SQUAT * diameter:
        return None
    sizes = {
        "diameter": written["diameter_mm"],
        "diameter_mm": diameter,
        "height": written["height_mm"],
        "height_mm": height,
        "area": written["area_mm2"],
    }
    if row["mass_g"]:
        low, high = _ORDINARY_KG_M3.get(row["material"], _ORDINARY_UNIT_KG_M3)
        as_typed = 1e6 * row["mass_g"] / (math.pi * diameter**2 / 4 * height)
        swapped = as_typed * diameter / height
        if low <= as_typed <= high:
            return None
        if low <= swapped <= high:
            return Note("error", "sizes_swapped.by_mass", as_typed=as_typed, swapped=swapped, **sizes)
    if diameter > _WIDEST_CORE_MM or height <= _LIKE_A_SWAP * diameter:
        return Note("error", "sizes_swapped.by_shape", **sizes)
    return Note("warning", "sizes_swapped.by_shape", **sizes) if height < _SHORT_FOR_A_CORE * diameter else None
