"""The wall-alone curve: the infilled frame less the bare frame at equal drift (Erva et al.)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, Curve


@dataclass(frozen=True, eq=False)
class WallAlone:
    """Against the infilled frame's displacement. `bare_n` has one row a bare frame."""

    displacement_mm: Array
    infilled_n: Array
    bare_n: Array

    @property
    def wall(self) -> Curve:
        return Curve(self.displacement_mm, self.infilled_n - self.bare_n.mean(axis=0))


def wall_alone(infilled: Curve, height_mm: float, bares: Sequence[tuple[Curve, float]]) -> WallAlone:
    """On the union of all curves' points, up to where the first of them ends. Each bare curve comes with its height."""
    scaled = [Curve(bare.displacement_mm * (height_mm / height), bare.load_n) for bare, height in bares]
    end = min(curve.end_mm for curve in (infilled, *scaled))
    points = np.unique(np.concatenate([curve.displacement_mm for curve in (infilled, *scaled)]))
    points = points[points <= end]
    points = points[np.diff(points, append=np.inf) > 1e-9 * end]
    return WallAlone(points, infilled.load_at(points), np.array([bare.load_at(points) for bare in scaled]))
