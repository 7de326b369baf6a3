"""The jobs that flag one file under two names."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from pipeline.flows.jobs import Job
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.stored_frames import origin_of
from pipeline.notes import Note
from pipeline.store.ledger import Origin
from pipeline.store.reading import Database
from schemas.declare import Row


def duplicate_jobs(database: Database) -> Iterator[Job]:
    """The same samples under two names are usually one file copied and never replaced."""
    query = f"""
        SELECT stage, campaign, subject, reading, {", ".join(Origin._fields)} FROM internal.results
        WHERE replaced_at IS NULL AND reading IS NOT NULL QUALIFY count(*) OVER (PARTITION BY reading) > 1
        ORDER BY campaign, subject
    """
    twins: dict[str, list[Row]] = defaultdict(list)
    for row in database.rows(query):
        twins[row["reading"]].append(row)
    flagged = {(row["campaign"], row["subject"]): (row, rows) for rows in twins.values() for row in rows}
    for key, (row, rows) in flagged.items():
        other = rows[rows[0] is row]
        twin = f"{other['campaign']}/{other['subject']}"
        message = f"{row['file']} has the same bytes as the file of {twin}. Is one of them the wrong file?"
        if not row["file"]:
            message = (
                f"The row is the same as {twin}, and counts twice. If that campaign is an old name of this one, "
                "see docs/store.md."
            )
        yield Job(
            *key,
            origin_of(row),
            {"its twin": message},
            partial(
                Outcome,
                Outcome().tell([Note("warning", "duplicate_file" if row["file"] else "duplicate_row", message)]).tables,
            ),
        )
