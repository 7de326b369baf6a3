"""A group of concrete specimens against the strength that was ordered. The decision rule is our own."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.materials import standards
from pipeline.materials.ages import LATEST_FOR_28_DAYS, has_mixed_ages
from pipeline.wording import Message

DECISION_RULE = Message("decision_rule")
REASONS = {
    "mean_short": Message("verdict_reason.mean_short"),
    "specimen_short": Message("verdict_reason.specimen_short"),
    "single_specimen": Message("verdict_reason.single_specimen"),
    "age_unknown": Message("verdict_reason.age_unknown"),
    "mixed_ages": Message("verdict_reason.mixed_ages"),
    "too_young": Message("verdict_reason.too_young"),
    "tested_late": Message("verdict_reason.tested_late"),
    "no_shape_factor": Message("verdict_reason.no_shape_factor"),
    "specified_differs": Message("verdict_reason.specified_differs"),
    "specified_unreadable": Message("verdict_reason.specified_unreadable"),
    "missing_result": Message("verdict_reason.missing_result"),
    "not_tested": Message("verdict_reason.not_tested"),
    "mixed_group": Message("verdict_reason.mixed_group"),
    "not_concrete_compression": Message("verdict_reason.not_concrete_compression"),
}
_SPECIFIED_AGE_DAYS = 28
# A strength that is exactly at a limit must not fail by the arithmetic's last bit.
_ROUNDING_MPA = 1e-9


@dataclass(frozen=True)
class Judgement:
    """`reason` is a key of REASONS, and None for a pass. `achieved` is the mean's share of the specified strength."""

    verdict: str | None = None
    reason: str | None = None
    achieved: float | None = None


def judge(
    specified_mpa: float, cylinders_mpa: Sequence[float], ages_days: Sequence[int | None], is_complete: bool = True
) -> Judgement:
    """All strengths are a standard cylinder's. A group is not complete if a specimen that should count has none."""
    ages = [age for age in ages_days if age is not None]
    if len(ages) < len(ages_days):
        return Judgement(reason="age_unknown")
    if has_mixed_ages(ages):
        return Judgement(reason="mixed_ages")
    table = standards.EARLY_MATURITY | standards.MATURITY
    if min(ages) < min(table):
        return Judgement(reason="too_young")
    maturity = float(np.interp(statistics.fmean(ages), list(table), list(table.values())))
    at_28_days = [strength / maturity for strength in cylinders_mpa]
    achieved = statistics.fmean(at_28_days) / specified_mpa
    if not is_complete:
        return Judgement(None, "missing_result", achieved)
    if len(at_28_days) == 1:
        return Judgement(None, "single_specimen", achieved)
    shortfall = _shortfall(specified_mpa, at_28_days)
    if min(ages) < _SPECIFIED_AGE_DAYS:
        return Judgement("behind" if shortfall else "on_track", shortfall, achieved)
    if not shortfall and max(ages) > LATEST_FOR_28_DAYS:
        return Judgement(None, "tested_late", achieved)
    return Judgement("below" if shortfall else "meets", shortfall, achieved)


def _shortfall(specified_mpa: float, cylinders_mpa: Sequence[float]) -> str | None:
    if statistics.fmean(cylinders_mpa) + _ROUNDING_MPA < specified_mpa:
        return "mean_short"
    allowed_mpa = max(standards.SHORTFALL_MPA, standards.SHORTFALL_SHARE * specified_mpa)
    return "specimen_short" if min(cylinders_mpa) + _ROUNDING_MPA < specified_mpa - allowed_mpa else None
