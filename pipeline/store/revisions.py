"""What the test reports are made from, for many campaigns in one query."""

from collections import defaultdict
from collections.abc import Collection

from pipeline.store.reading import Database
from schemas.declare import Row
from schemas.tables.reports import TEST_REPORTS

_AMONG = "campaign IN (SELECT unnest(?::VARCHAR[]))"


def by_campaign(database: Database, view: str, campaigns: Collection[str]) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = defaultdict(list)
    for row in database.rows(f"FROM {view} WHERE {_AMONG}", list(campaigns)):
        found[row["campaign"]].append(row)
    return found


def latest(database: Database, campaigns: Collection[str]) -> dict[str, Row]:
    """Each campaign's last row of test_reports, though it has gone to the history."""
    query = (
        f"SELECT campaign, {', '.join(TEST_REPORTS.names)} FROM internal.test_reports JOIN internal.results "
        f"USING (result_id) WHERE {_AMONG} QUALIFY result_id = max(result_id) OVER (PARTITION BY campaign)"
    )
    return {row.pop("campaign"): row for row in database.rows(query, list(campaigns))}
