"""The statistics of a group of specimens."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.materials import standards
from pipeline.materials.gauges import line
from pipeline.notes import Note
from pipeline.wording import Message

_FAR_FROM_MEDIAN = 0.35
# Hand-made bricks of one lot differ by a tenth in density; a wrong size or mass makes a third or more.
_UNLIKE_DENSITY = 0.25


@dataclass(frozen=True)
class Statistics:
    count: int
    mean: float
    cov: float | None
    characteristic: float | None


def summarise(values: Sequence[float], distribution: str = "normal") -> Statistics:
    """The characteristic value is the 5 % fractile of EN 1990 Annex D. It needs three values, and is never negative."""
    count, mean = len(values), statistics.fmean(values)
    cov = statistics.stdev(values) / mean if count > 1 else None
    if cov is None or count < 3:
        return Statistics(count, mean, cov, None)
    factor = standards.characteristic_factor(count)
    if distribution == "lognormal":
        logs = [math.log(value) for value in values]
        return Statistics(count, mean, cov, math.exp(statistics.fmean(logs) - factor * statistics.stdev(logs)))
    return Statistics(count, mean, cov, mean * (1 - factor * cov) if factor * cov < 1 else None)


def outlier_notes(values: dict[str, float], quantity: str) -> list[Note]:
    """Grubbs' test, and for the small groups in which it says nearly nothing, the distance from the median."""
    if len(values) < 3 or not (spread := statistics.stdev(values.values())):
        return []
    mean, median = statistics.fmean(values.values()), statistics.median(values.values())
    name = max(values, key=lambda name: abs(values[name] - mean))
    off = values[name] / median - 1
    by_grubbs = (
        len(values) > 3 and abs(values[name] - mean) / spread > standards.grubbs_limit(len(values)) and abs(off) > 0.05
    )
    # Two outliers hide each other from Grubbs' test, but not from the median.
    usual = 0 if len(values) <= 6 else 5 * statistics.median(abs(value / median - 1) for value in values.values())
    if not by_grubbs and abs(off) <= max(_FAR_FROM_MEDIAN, usual):
        return []
    return [
        Note(
            "warning",
            "outlier.grubbs" if by_grubbs else "outlier.median",
            quantity=Message("quantity.modulus" if quantity == "modulus" else "quantity.strength"),
            specimen=name,
            value_mpa=values[name],
            off=abs(off),
        )
    ]


def mortar_range(values: dict[str, float], drop: bool) -> tuple[dict[str, float], list[Note]]:
    """The cubes that count under ASTM C109's rule for two or three.

    Without `drop`, all do, and a wide range is flagged.
    """

    def spread(cubes: dict[str, float]) -> float:
        return (max(cubes.values()) - min(cubes.values())) / statistics.fmean(cubes.values())

    limit = {2: standards.MORTAR_RANGE_OF_TWO, 3: standards.MORTAR_RANGE_OF_THREE}.get(len(values))
    if limit is None or spread(values) <= limit:
        return values, []
    cubes = [Message("{name} {value:.3g}", name=name, value=value) for name, value in values.items()]
    fault = Message("mortar_range", cubes=cubes, spread=spread(values), limit=limit)
    if not drop:
        return values, [Note("warning", "excessive_range.kept", fault=fault)]
    mean = statistics.fmean(values.values())
    farthest = max(values, key=lambda name: abs(values[name] - mean))
    rest = {name: value for name, value in values.items() if name != farthest}
    if len(rest) == 2 and spread(rest) <= standards.MORTAR_RANGE_OF_TWO:
        return rest, [Note("warning", "dropped_by_standard", fault=fault, specimen=farthest)]
    return {}, [Note("warning", "excessive_range.no_strength", fault=fault)]


def density_notes(densities_kg_m3: dict[str, float]) -> list[Note]:
    if len(densities_kg_m3) < 3:
        return []
    usual = statistics.median(densities_kg_m3.values())
    return [
        Note("warning", "density_differs", specimen=name, density=density, usual=usual)
        for name, density in densities_kg_m3.items()
        if abs(density / usual - 1) > _UNLIKE_DENSITY
    ]


def brick_class(summary: Statistics) -> str | None:
    """None for a single brick, and for bricks that are strong enough for a class but scatter too much for any."""
    if summary.cov is None:
        return None
    if _class_by_mean(summary) is None:
        return "below 50"
    met = (name for name, mean, cov in standards.BRICK_CLASSES if summary.mean >= mean and 100 * summary.cov <= cov)
    return next(map(str, met), None)


def brick_scatter_notes(summary: Statistics) -> list[Note]:
    """Why the class is not the one that the mean reaches."""
    given, by_mean = brick_class(summary), _class_by_mean(summary)
    if summary.cov is None or by_mean in (None, given):
        return []
    values = {"mean_mpa": summary.mean, "by_mean": by_mean, "cov": summary.cov}
    if given is None:
        return [Note("info", "brick_scatter.no_class", **values)]
    return [Note("info", "brick_scatter.lower_class", given=given, **values)]


def _class_by_mean(summary: Statistics) -> str | None:
    return next((str(name) for name, mean, _ in standards.BRICK_CLASSES if summary.mean >= mean), None)


def k_grade_kgf_cm2(cylinder_mpa: float, age_days: float | None) -> float | None:
    """The 150 mm cube strength at 28 days. There is no factor for an unknown age, or under 7 days."""
    if age_days is None or age_days < min(standards.MATURITY):
        return None
    maturity = np.interp(age_days, list(standards.MATURITY), list(standards.MATURITY.values()))
    return float(cylinder_mpa / standards.CYLINDER_PER_CUBE / standards.MPA_PER_KGF_CM2 / maturity)


def coulomb_line(precompressions_mpa: Sequence[float], strengths_mpa: Sequence[float]) -> tuple[float, float]:
    """Cohesion and friction from triplets at several precompressions (EN 1052-3 [unconfirmed])."""
    friction, cohesion = line(np.array(precompressions_mpa), np.array(strengths_mpa))
    return cohesion, friction
