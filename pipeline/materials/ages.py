"""A specimen's age, and what a group's ages allow."""

from collections.abc import Sequence
from datetime import date

from pipeline.materials import standards
from pipeline.notes import Note

# A test that is put off by up to a week still stands for 28 days.
LATEST_FOR_28_DAYS = 35


def has_mixed_ages(ages_days: Sequence[int]) -> bool:
    """A day either way, or a tenth of the age, is ordinary scheduling."""
    return bool(ages_days) and max(ages_days) - min(ages_days) > max(1, 0.1 * min(ages_days))


def age_days(typed_days: int | None, cast: date | None, tested: date | None) -> tuple[int | None, list[Note]]:
    """From the dates, else as typed. None where the two disagree, since either may be the wrong one."""
    if not (cast and tested):
        return typed_days, []
    days = (tested - cast).days
    if typed_days is None or days < 0 or not has_mixed_ages([days, typed_days]):
        return days, []
    return None, [Note("warning", "age_differs", typed=typed_days, days=days, cast=cast, tested=tested)]


def grading_age_days(ages_days: dict[str, int | None]) -> tuple[float | None, list[Note]]:
    """The age from which these specimens' mean can be brought to 28 days, or None and why there is none."""
    known = [age for age in ages_days.values() if age is not None]
    if not known:
        return None, [Note("info", "no_grade.age_unknown")]
    if unknown := [name for name, age in ages_days.items() if age is None]:
        return None, [Note("info", "no_grade.some_ages_unknown", specimens=unknown)]
    if has_mixed_ages(known):
        return None, [Note("info", "no_grade.mixed_ages")]
    age = sum(known) / len(known)
    if age < min(standards.MATURITY):
        return None, [Note("info", "no_grade.too_young", age=age, least=min(standards.MATURITY))]
    return age, [Note("info", "late_grade", age=age)] if age > LATEST_FOR_28_DAYS else []
