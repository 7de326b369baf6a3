"""What the test reports are made from, for many campaigns in one query."""

from collections import defaultdict
from collections.abc import Collection

from pipeline.store.reading import Database
from schemas.declare import Row
from schemas.tables.reports import TEST_REPORTS

_AMONG = "campaign IN (SELECT unnest(?::VARCHAR[]))"


def by_campaign(
    database: Database, view: str, campaigns: Collection[str], columns: Collection[str] = ()
) -> dict[str, list[Row]]:
    """With all the view's columns, unless some are named."""
    selected = ", ".join(("campaign", *columns)) if columns else "*"
    found: dict[str, list[Row]] = defaultdict(list)
    for row in database.rows(f"SELECT {selected} FROM {view} WHERE {_AMONG}", list(campaigns)):
        found[row["campaign"]].append(row)
    return found


def latest(database: Database, campaigns: Collection[str]) -> dict[str, Row]:
    """Each campaign's last row of test_reports, though it has gone to the history."""
    joined = "internal.test_reports JOIN internal.results USING (result_id)"
    query = (
        f"SELECT campaign, {', '.join(TEST_REPORTS.names)} FROM {joined} "
        f"WHERE result_id IN (SELECT max(result_id) FROM {joined} WHERE {_AMONG} GROUP BY campaign)"
    )
    return {row.pop("campaign"): row for row in database.rows(query, list(campaigns))}
