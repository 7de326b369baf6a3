"""Stiffness, mass, loads and stresses of a meshed wall on a fixed base."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import bmat
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, LinearForm, Mesh

from pipeline.curves.arrays import Array
from pipeline.structure.wall.model import Wall, centres

GRAVITY_MM_S2 = 9806.65
_TONNES_PER_MM3 = 1e-12


def factorise(matrix: Any) -> Any:
    """With the ordering for a symmetric matrix, which halves the fill."""
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


class Statics:
    """A vector over the degrees of freedom has all the nodes' x, then all their y."""

    def __init__(self, wall: Wall, mesh: Mesh) -> None:
        self.wall, self.mesh = wall, mesh
        self.nodes = mesh.p.shape[1]
        self.basis = Basis(mesh, mesh.elem(), intorder=2)
        x, y = centres(mesh)
        self.in_panel = (x > 0) & (x < wall.length_mm) & (y < wall.height_mm)
        frame, masonry = wall.frame, wall.masonry
        concrete = frame.concrete if frame else masonry
        member = np.where(y < wall.height_mm, frame.column_width_mm, frame.beam_width_mm) if frame else 0.0
        self.thickness = np.where(self.in_panel, wall.thickness_mm, member)
        self.modulus = np.where(self.in_panel, masonry.modulus_mpa, concrete.modulus_mpa)
        self.poisson = np.where(self.in_panel, masonry.poisson, concrete.poisson)
        self.density = _TONNES_PER_MM3 * np.where(
            self.in_panel, masonry.density_kg_m3 or 0, concrete.density_kg_m3 or 0
        )
        self.stiffness = self._assemble()
        self.free = np.flatnonzero(np.tile(mesh.p[1] > 0, 2))

    def _assemble(self) -> Any:
        """K = ∫ Bᵀ D B t dA, by its blocks in x and y."""
        plate = (self.modulus * self.thickness / (1 - self.poisson**2))[:, None]
        cross, shear = plate * self.poisson[:, None], plate * (1 - self.poisson[:, None]) / 2

        def block(first: tuple[Array, int, int], second: tuple[Array, int, int]) -> Any:
            return BilinearForm(lambda u, v, _: sum(c * u.grad[i] * v.grad[j] for c, i, j in (first, second))).assemble(
                self.basis
            )

        coupling = block((cross, 1, 0), (shear, 0, 1))
        return bmat(
            [[block((plate, 0, 0), (shear, 1, 1)), coupling], [coupling.T, block((plate, 1, 1), (shear, 0, 0))]], "csr"
        )

    @cached_property
    def free_stiffness(self) -> Any:
        return self.stiffness[self.free][:, self.free]

    @cached_property
    def factors(self) -> Any:
        return factorise(self.free_stiffness)

    @cached_property
    def nodal_mass_t(self) -> Array:
        return np.asarray(LinearForm(lambda v, _: (self.density * self.thickness)[:, None] * v).assemble(self.basis))

    @cached_property
    def top_shares(self) -> Array:
        """Each node's share of a load spread evenly along the top edge."""
        ends = self.mesh.t[:, (np.abs(self.mesh.p[1, self.mesh.t] - self.wall.top_mm) < 1e-3).sum(axis=0) == 2]
        edges = ends.T[np.abs(self.mesh.p[1, ends.T] - self.wall.top_mm) < 1e-3].reshape(-1, 2)
        lengths = np.abs(np.diff(self.mesh.p[0, edges], axis=1))
        return np.bincount(edges.ravel(), np.repeat(lengths, 2), self.nodes) / (2 * lengths.sum())

    def along(self, x: Array | float = 0.0, y: Array | float = 0.0) -> Array:
        return np.concatenate([np.broadcast_to(part, self.nodes) for part in (x, y)])

    def solve(self, loads: Array) -> Array:
        displacements = np.zeros(2 * self.nodes)
        displacements[self.free] = self.factors.solve(loads[self.free])
        return displacements

    def top_displacement_mm(self, displacements: Array) -> float:
        """The mean along the top edge, on which the lateral load works."""
        return float(self.top_shares @ displacements[: self.nodes])

    def lateral_stiffness_n_mm(self) -> float:
        return 1 / self.top_displacement_mm(self.solve(self.along(x=self.top_shares)))

    def reactions_n(self, displacements: Array, loads: Array | float = 0.0) -> Array:
        """The base's horizontal and vertical force on the wall."""
        forces = self.stiffness @ displacements - loads
        forces[self.free] = 0
        return np.asarray(forces.reshape(2, -1).sum(axis=1))

    @cached_property
    def _corner_basis(self) -> Basis:
        corners = self.mesh.elem().doflocs.T
        return Basis(
            self.mesh,
            self.mesh.elem(),
            quadrature=(corners, np.ones(corners.shape[1])),
            elements=np.flatnonzero(self.in_panel),
        )

    def stresses_mpa(self, displacements: Array) -> Array:
        """The masonry's σx, σy and τ at each node, averaged over its elements; NaN at the frame's own nodes."""
        du, dv = (self._corner_basis.interpolate(part).grad for part in displacements.reshape(2, -1))
        modulus, poisson = self.wall.masonry.modulus_mpa, self.wall.masonry.poisson
        strains = (du[0] + poisson * dv[1], dv[1] + poisson * du[0], (1 - poisson) / 2 * (du[1] + dv[0]))
        nodes = self.mesh.t[:, self.in_panel].T.ravel()
        counts = np.bincount(nodes, minlength=self.nodes)
        sums = np.array([np.bincount(nodes, strain.ravel(), self.nodes) for strain in strains])
        return modulus / (1 - poisson**2) * sums / np.where(counts, counts, np.nan)


def principal_stresses(stresses: Array) -> Array:
    """The larger, the smaller, and the angle of the smaller from the horizontal in degrees. Tension is positive."""
    centre, half = (stresses[0] + stresses[1]) / 2, (stresses[0] - stresses[1]) / 2
    radius = np.hypot(half, stresses[2])
    return np.array([centre + radius, centre - radius, np.degrees(np.arctan2(-stresses[2], -half)) / 2])
