"""The specimens that the lab has to test soon."""

from datetime import date, timedelta

from pipeline.store.reading import Database
from schemas.declare import Row

_AHEAD = timedelta(days=7)
_DUE = """
    SELECT campaign, specimen_id, group_id, material, test, cast_date, age_days, due_date
    FROM specimen_results WHERE status = 'waiting' AND due_date <= ?
    ORDER BY due_date, campaign, specimen_id
"""


def due_specimens(database: Database, today: date) -> list[Row]:
    """The waiting specimens that are due within seven days or overdue, the earliest first."""
    # A store has no such column until a run has brought it up to date.
    if "due_date" not in {row["column_name"] for row in database.rows("DESCRIBE specimen_results")}:
        return []
    return database.rows(_DUE, today + _AHEAD)
