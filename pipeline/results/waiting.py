"""Which rows without a load are specimens that still cure, and not tests whose load was forgotten."""

from collections import defaultdict
from datetime import date, timedelta
from operator import itemgetter

from pipeline.materials.ages import has_mixed_ages
from schemas.declare import Row

_batch = itemgetter("material", "test", "group", "cast_date")


def waiting_ids(rows: list[Row], today: date) -> set[str]:
    """`rows` are those of one campaign's specimens sheet."""
    untested, tested = [], defaultdict(list)
    for row in rows:
        if row["max_load_kn"] or row["file"] or row["reported_strength_mpa"]:
            tested[_batch(row)].append(row)
        else:
            untested.append(row)
    return {row["specimen_id"] for row in untested if _is_waiting(row, tested[_batch(row)], today)}


def due_date(row: Row) -> date | None:
    """The planned test date, or else the cast date plus the planned age. No age is assumed."""
    if row["test_date"] or not row["cast_date"] or row["age_days"] is None:
        return row["test_date"]
    return row["cast_date"] + timedelta(days=row["age_days"])


def _is_waiting(row: Row, tested: list[Row], today: date) -> bool:
    """`tested` are the tested specimens of its batch."""
    if row["test_date"]:
        return row["test_date"] >= today and all(other["test_date"] != row["test_date"] for other in tested)
    if row["material"] == "steel" or not (row["cast_date"] or row["age_days"]):
        return False
    if row["age_days"] is None:
        # Its empty test date says something only where the tested ones have theirs, or an age.
        return all(_age_days(other) is not None for other in tested)
    ages = [age for other in tested if (age := _age_days(other)) is not None]
    return all(has_mixed_ages([age, row["age_days"]]) for age in ages)


def _age_days(row: Row) -> int | None:
    if row["age_days"] is None and row["cast_date"] and row["test_date"]:
        return (row["test_date"] - row["cast_date"]).days
    return row["age_days"]
