"""A wall, alone or bonded in its frame, and its mesh. The origin is the panel's lower left corner."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from skfem import Mesh, MeshQuad, MeshTri

from pipeline.curves.arrays import Array
from pipeline.notes import Refusal

MAX_DEGREES_OF_FREEDOM = 1_000_000
_ACROSS, _ACROSS_A_MEMBER, _MOST_BY_DEFAULT = 32, 4, 40_000


@dataclass(frozen=True)
class Solid:
    modulus_mpa: float
    poisson: float
    density_kg_m3: float | None


@dataclass(frozen=True)
class Opening:
    """In the middle of the wall's length."""

    width_mm: float
    height_mm: float
    sill_mm: float


@dataclass(frozen=True)
class Surround:
    column_depth_mm: float
    column_width_mm: float
    beam_depth_mm: float
    beam_width_mm: float
    concrete: Solid


@dataclass(frozen=True)
class Wall:
    length_mm: float
    height_mm: float
    thickness_mm: float
    masonry: Solid
    opening: Opening | None = None
    frame: Surround | None = None

    @property
    def top_mm(self) -> float:
        return self.height_mm + (self.frame.beam_depth_mm if self.frame else 0)

    @property
    def hole(self) -> tuple[float, float, float, float] | None:
        """The opening's left, right, bottom and top."""
        if not (hole := self.opening):
            return None
        left = (self.length_mm - hole.width_mm) / 2
        return left, left + hole.width_mm, hole.sill_mm, hole.sill_mm + hole.height_mm

    @property
    def singular_corners(self) -> list[tuple[float, float]]:
        """Where elastic stress has no limit: an opening's corners, the ends of the fixed base, and the frame's
        corners.
        """
        left, right, bottom, top = self.hole or (0.0, self.length_mm, 0.0, 0.0)
        levels = (0.0, self.height_mm) if self.frame else (0.0,)
        return [(x, y) for x in (0.0, self.length_mm) for y in levels] + [
            (x, y) for x in (left, right) for y in (bottom, top)
        ]

    @property
    def default_mesh_mm(self) -> float:
        members = (self.frame.column_depth_mm, self.frame.beam_depth_mm) if self.frame else ()
        size = min([min(self.length_mm, self.height_mm) / _ACROSS, *(depth / _ACROSS_A_MEMBER for depth in members)])
        return max(size, math.sqrt(self.length_mm * self.height_mm / _MOST_BY_DEFAULT))


def _grid_lines(breaks: list[float], size_mm: float) -> Array:
    edges = np.unique(np.round(breaks, 6))
    return np.concatenate(
        [edges[:1], *(np.linspace(a, b, math.ceil((b - a) / size_mm - 1e-9) + 1)[1:] for a, b in pairwise(edges))]
    )


def check_wall(wall: Wall, size_mm: float) -> None:
    """Raises Refusal where it cannot be meshed."""
    column = wall.frame.column_depth_mm if wall.frame else 0.0
    count = 2 * (wall.length_mm + 2 * column) * wall.top_mm / size_mm**2
    if count > MAX_DEGREES_OF_FREEDOM:
        raise Refusal("too_large.mesh", size_mm=size_mm, count=count, limit=MAX_DEGREES_OF_FREEDOM)
    left, right, _, top = wall.hole or (0.0, 0.0, 0.0, 0.0)
    if left < 0 or top > wall.height_mm or (not wall.frame and right - left >= wall.length_mm):
        raise Refusal("conflict.opening_outside_wall")


def build_mesh(wall: Wall, element: str, size_mm: float) -> Mesh:
    """Three-node triangles or four-node rectangles, with a grid line along every edge of the opening and the frame."""
    column = wall.frame.column_depth_mm if wall.frame else 0.0
    left, right, bottom, top = wall.hole or (0.0, 0.0, 0.0, 0.0)
    xs = _grid_lines([-column, 0, left, right, wall.length_mm, wall.length_mm + column], size_mm)
    ys = _grid_lines([0, bottom, top, wall.height_mm, wall.top_mm], size_mm)
    mesh = (MeshTri if element == "triangle" else MeshQuad).init_tensor(xs, ys)
    x, y = centres(mesh)
    inside = np.flatnonzero((x > left) & (x < right) & (y > bottom) & (y < top))
    return mesh.remove_elements(inside) if len(inside) else mesh


def centres(mesh: Mesh) -> Array:
    return np.asarray(mesh.p[:, mesh.t].mean(axis=1))
