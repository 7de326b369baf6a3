"""The test reports' earlier revisions."""

from collections.abc import Collection

from pipeline.store.reading import Database
from schemas.declare import Row
from schemas.tables.reports import TEST_REPORTS


def latest(database: Database, campaigns: Collection[str]) -> dict[str, Row]:
    """Each campaign's last row of test_reports, though it has gone to the history."""
    joined = "internal.test_reports JOIN internal.results USING (result_id)"
    query = (
        f"SELECT campaign, {', '.join(TEST_REPORTS.names)} FROM {joined} "
        f"WHERE result_id IN (SELECT max(result_id) FROM {joined} "
        "WHERE campaign IN (SELECT unnest(?::VARCHAR[])) GROUP BY campaign)"
    )
    return {row.pop("campaign"): row for row in database.rows(query, list(campaigns))}
