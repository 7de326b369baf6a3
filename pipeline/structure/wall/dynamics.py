"""Natural modes, and their response to a spectrum of horizontal shaking."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags
from scipy.sparse.linalg import LinearOperator, eigsh

from pipeline.curves.arrays import Array
from pipeline.structure.wall.statics import GRAVITY_MM_S2, Statics

_DAMPING = 0.05


@dataclass(frozen=True)
class DesignSpectrum:
    """SNI 1726 [unconfirmed], in g."""

    sds: float
    sd1: float
    long_period_s: float

    def __call__(self, period_s: float) -> float:
        short = self.sd1 / self.sds
        if period_s < 0.2 * short:
            return self.sds * (0.4 + 0.6 * period_s / (0.2 * short))
        if period_s <= short:
            return self.sds
        return self.sd1 / period_s * min(1.0, self.long_period_s / period_s)


@dataclass(frozen=True)
class TabledSpectrum:
    """In g. Beyond its ends, their values hold."""

    periods_s: tuple[float, ...]
    accelerations_g: tuple[float, ...]

    def __call__(self, period_s: float) -> float:
        return float(np.interp(period_s, self.periods_s, self.accelerations_g))


Spectrum = DesignSpectrum | TabledSpectrum


@dataclass(frozen=True, eq=False)
class Mode:
    """`per_g` are its displacements under a spectral acceleration of 1 g."""

    period_s: float
    effective_mass_t: float
    mass_share: float
    per_g: Array


def natural_modes(statics: Statics, top_mass_t: float, count: int) -> list[Mode]:
    """The lowest, with the mass lumped at the nodes."""
    free = statics.free
    mass = np.tile(statics.nodal_mass_t + top_mass_t * statics.top_shares, 2)[free]
    sideways = mass * (free < statics.nodes)
    inverse = LinearOperator(statics.free_stiffness.shape, statics.factors.solve, dtype=float)
    # A fixed start makes the result the same in every run.
    start = np.random.default_rng(0).random(len(free))
    squares, shapes = eigsh(
        statics.free_stiffness, min(count, len(free) - 1), diags(mass), sigma=0, OPinv=inverse, v0=start
    )
    modes = []
    for square, shape in sorted(zip(squares, shapes.T, strict=True), key=lambda pair: pair[0]):
        participation = float(shape @ sideways)
        per_g = np.zeros(2 * statics.nodes)
        per_g[free] = participation * shape * GRAVITY_MM_S2 / square
        modes.append(
            Mode(float(2 * np.pi / np.sqrt(square)), participation**2, participation**2 / sideways.sum(), per_g)
        )
    return modes


def combine(modes: list[Mode], responses: Array, rule: str) -> Array:
    """The likely peak of responses that have one mode a row: by CQC at 5 % damping (Der Kiureghian 1981), or SRSS."""
    periods = np.array([mode.period_s for mode in modes])
    r = periods[:, None] / periods[None, :]
    cqc = 8 * _DAMPING**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * _DAMPING**2 * r * (1 + r) ** 2)
    correlation = cqc if rule == "cqc" else np.eye(len(modes))
    return np.asarray(np.sqrt(np.maximum((np.tensordot(correlation, responses, 1) * responses).sum(axis=0), 0)))
