"""The lab's own strength, compared with ours. Labs round and convert theirs, and neither is a fault."""

import statistics
from dataclasses import dataclass
from itertools import product

import numpy as np

from pipeline.materials import standards
from pipeline.notes import Note

# Taking g as 10 makes 2 %, and a nominal area or a table's variant as much again.
_AGREEMENT = 0.04
# A bar's figure may be its yield strength, which is at least this share of its tensile one.
_LEAST_YIELD_SHARE = 0.55
# Where the sheet gives no age, the lab may still have converted from one of these.
_USUAL_AGES_DAYS = (7, 14, 21)
# With fewer, there is no telling which figure is the odd one.
_LEAST_PEERS = 3

Span = tuple[float, float]


@dataclass(frozen=True)
class Reported:
    """`strength_mpa` is ours. `net_share` is the loaded area over the gross one."""

    reported_mpa: float
    strength_mpa: float
    material: str
    test: str
    age_days: int | None = None
    correction_factor: float | None = None
    net_share: float = 1.0
    may_be_cylinder: bool = True
    may_be_cube: bool = True

    @property
    def ratio(self) -> float:
        return self.reported_mpa / self.strength_mpa

    @property
    def slack(self) -> float:
        """The share by which it may differ, with half of the last digit that it seems to be rounded to."""
        step = next((10.0**-places for places in range(3) if round(self.reported_mpa, places) == self.reported_mpa), 0)
        return _AGREEMENT + step / 2 / self.reported_mpa

    @property
    def is_explained(self) -> bool:
        return any(
            shape * area * low / (1 + self.slack) <= self.ratio <= shape * area * high * (1 + self.slack)
            for shape, area, (low, high) in product(_shape_factors(self), (1.0, self.net_share), _gains(self))
        )


def _shape_factors(own: Reported) -> list[float]:
    factors = [1.0, own.correction_factor or 1.0]
    if own.material != "concrete" or own.test != "compression":
        return factors
    as_cube = [factor / standards.CYLINDER_PER_CUBE for factor in factors] if own.may_be_cylinder else []
    as_cylinder = [standards.CYLINDER_PER_CUBE] if own.may_be_cube else []
    return factors + as_cube + as_cylinder


def _gains(own: Reported) -> list[Span]:
    """The factors, other than of shape, that lead from our strength to a figure that a lab might report."""
    if own.test == "tension":
        return [(_LEAST_YIELD_SHARE, 1.0)]
    gains = [(1.0, 1.0)]
    if own.material in ("concrete", "mortar"):
        table = standards.MATURITY_BY_CEMENT
        for age in _USUAL_AGES_DAYS if own.age_days is None else (own.age_days,):
            shares = [float(np.interp(age, list(table), cement)) for cement in zip(*table.values(), strict=True)]
            gains.append((1 / max(shares), 1 / min(shares)))
    return gains


def difference_notes(own: Reported) -> list[Note]:
    if own.is_explained:
        return []
    return [Note("warning", "strength_differs.specimen", reported_mpa=own.reported_mpa, strength_mpa=own.strength_mpa)]


def odd_one_notes(figures: dict[str, Reported]) -> list[Note]:
    """A slip can look like a conversion, but a lab converts like specimens alike."""
    explained = {name: own for name, own in figures.items() if own.is_explained}
    notes = []
    for name, own in explained.items():
        peers = [peer for peer in explained.values() if _are_alike(own, peer)]
        usual = statistics.median(peer.ratio for peer in peers)
        slack = own.slack + max(peer.slack for peer in peers) - _AGREEMENT
        if len(peers) >= _LEAST_PEERS and abs(own.ratio / usual - 1) > slack:
            notes.append(Note("warning", "strength_differs.from_peers", specimen=name, ratio=own.ratio, usual=usual))
    return notes


def _are_alike(one: Reported, other: Reported) -> bool:
    shapes = (one.correction_factor or 1.0) / (other.correction_factor or 1.0)
    return one.age_days == other.age_days and abs(shapes - 1) < _AGREEMENT / 2
