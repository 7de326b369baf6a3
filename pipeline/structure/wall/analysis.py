"""The whole analysis of a wall: its stiffness, its modes, and each combination of loads."""

import re
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pipeline.curves.arrays import Array
from pipeline.notes import Refusal
from pipeline.structure.wall.dynamics import Mode, Spectrum, combine, natural_modes
from pipeline.structure.wall.model import Opening, Wall, build_mesh
from pipeline.structure.wall.statics import GRAVITY_MM_S2, Statics, principal_stresses
from pipeline.struts.frame import Panel

_CORNER_OF_SIDE = 0.1
_TERM = r"([-+]?)(\d+\.?\d*|\.\d+)?\*?([DLHE])"


@dataclass(frozen=True)
class Loads:
    """The cases are D (self-weight), L (the vertical load), H (the lateral load) and E (the spectrum)."""

    combinations: tuple[str, ...]
    lateral_n: float = 0.0
    vertical_n: float = 0.0
    top_mass_t: float = 0.0
    spectrum: Spectrum | None = None
    modes: int = 12
    modal_combination: str = "cqc"


@dataclass(frozen=True, eq=False)
class Response:
    """With a spectrum, its part is added in whichever sign is worse. `principal` is as principal_stresses gives it."""

    top_displacement_mm: float
    base_shear_n: float
    vertical_reaction_n: float
    principal: Array


@dataclass(frozen=True, eq=False)
class WallAnalysis:
    """`mesh_change` is how much stiffer a mesh twice as coarse is.

    `near_corner` marks the nodes whose stress depends on the mesh.
    """

    points_mm: Array
    near_corner: NDArray[np.bool_]
    stiffness_n_mm: float
    bare_stiffness_n_mm: float | None
    strut_width_mm: float
    mesh_change: float
    modes: list[Mode]
    modal_shears_n: list[float]
    responses: dict[str, Response]


def combination_factors(text: str) -> dict[str, float]:
    compact = text.replace(" ", "").upper().replace(",", ".")
    terms = re.findall(_TERM, compact)
    if not re.fullmatch(f"(?:{_TERM})+", compact) or not all(sign for sign, *_ in terms[1:]):
        raise Refusal("bad_combination", combination=text)
    return {case: sum(float(f"{sign}{size or 1}") for sign, size, own in terms if own == case) for *_, case in terms}


def analyse_wall(wall: Wall, loads: Loads, element: str, mesh_mm: float) -> WallAnalysis:
    """The caller sees to it that a wall under D or E has a density, and that E has a spectrum."""

    def statics_of(own: Wall, size_mm: float = mesh_mm) -> Statics:
        return Statics(own, build_mesh(own, element, size_mm))

    statics = statics_of(wall)
    stiffness = statics.lateral_stiffness_n_mm()
    bare = (
        statics_of(replace(wall, opening=Opening(wall.length_mm, wall.height_mm, 0))).lateral_stiffness_n_mm()
        if wall.frame
        else None
    )
    per_width = Panel(wall.height_mm, wall.length_mm, wall.thickness_mm).stiffness_n_mm(1.0, wall.masonry.modulus_mpa)
    modes = natural_modes(statics, loads.top_mass_t, loads.modes) if wall.masonry.density_kg_m3 else []
    modal = [_effects(statics, loads.spectrum(mode.period_s) * mode.per_g) for mode in modes] if loads.spectrum else []
    shaking = [combine(modes, np.array(part), loads.modal_combination) for part in zip(*modal, strict=True)]
    reach = _CORNER_OF_SIDE * min(wall.length_mm, wall.height_mm)
    return WallAnalysis(
        points_mm=statics.mesh.p,
        near_corner=np.any(
            [np.hypot(*(statics.mesh.p.T - corner).T) < reach for corner in wall.singular_corners], axis=0
        ),
        stiffness_n_mm=stiffness,
        bare_stiffness_n_mm=bare,
        strut_width_mm=(stiffness - (bare or 0)) / per_width,
        mesh_change=statics_of(wall, 2 * mesh_mm).lateral_stiffness_n_mm() / stiffness - 1,
        modes=modes,
        modal_shears_n=[abs(float(totals[1])) for totals, _ in modal],
        responses={text: _response(statics, loads, combination_factors(text), shaking) for text in loads.combinations},
    )


def _effects(statics: Statics, displacements: Array, forces: Array | float = 0.0) -> tuple[Array, Array]:
    """Top displacement, base shear and vertical reaction; and the stresses."""
    horizontal, vertical = statics.reactions_n(displacements, forces)
    return np.array([statics.top_displacement_mm(displacements), -horizontal, vertical]), statics.stresses_mpa(
        displacements
    )


def _response(statics: Statics, loads: Loads, factors: dict[str, float], shaking: list[Array]) -> Response:
    weight = GRAVITY_MM_S2 * statics.nodal_mass_t * factors.get("D", 0)
    down = weight + loads.vertical_n * factors.get("L", 0) * statics.top_shares
    forces = statics.along(loads.lateral_n * factors.get("H", 0) * statics.top_shares, -down)
    totals, stresses = _effects(statics, statics.solve(forces), forces)
    if not (share := abs(factors.get("E", 0))):
        return Response(totals[0], totals[1], totals[2], principal_stresses(stresses))
    # Combined modes have lost their signs, so each stress component is tried both ways.
    tried = np.array(
        [
            principal_stresses(stresses + share * shaking[1] * np.array(signs)[:, None])
            for signs in product((1, -1), repeat=3)
        ]
    )
    worst = np.array([tried[:, 0].max(axis=0), tried[:, 1].min(axis=0), np.full(statics.nodes, np.nan)])
    totals += share * np.copysign(shaking[0], totals)
    return Response(totals[0], totals[1], totals[2], worst)
