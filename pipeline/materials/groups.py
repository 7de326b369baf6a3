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


def brick_class(summary: Statistics) -> str | None:
    if summary.cov is None:
        return None
    met = (name for name, mean, cov in standards.BRICK_CLASSES if summary.mean >= mean and 100 * summary.cov <= cov)
    return str(next(met, "below 50"))


def k_grade_kgf_cm2(cylinder_mpa: float, age_days: float | None) -> float | None:
    """The 150 mm cube strength at 28 days. An unknown age counts as 28 days; under 7 there is no factor."""
    if age_days is not None and age_days < min(standards.MATURITY):
        return None
    maturity = np.interp(age_days or 28, list(standards.MATURITY), list(standards.MATURITY.values()))
    return float(cylinder_mpa / standards.CYLINDER_PER_CUBE / standards.MPA_PER_KGF_CM2 / maturity)


def has_mixed_ages(ages_days: Sequence[int]) -> bool:
    """A day either way, or a tenth of the age, is ordinary scheduling."""
    return bool(ages_days) and max(ages_days) - min(ages_days) > max(1, 0.1 * min(ages_days))


def coulomb_line(precompressions_mpa: Sequence[float], strengths_mpa: Sequence[float]) -> tuple[float, float]:
    """Cohesion and friction from triplets at several precompressions (EN 1052-3 [unconfirmed])."""
    friction, cohesion = line(np.array(precompressions_mpa), np.array(strengths_mpa))
    return cohesion, friction
