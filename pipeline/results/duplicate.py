"""A warning for the same samples under two names: usually one file that was copied and never replaced."""

from collections import defaultdict
from collections.abc import Iterator

from pipeline.engine.jobs import Job
from pipeline.notes import Note
from pipeline.results.outcome import only_problems
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of
from schemas.declare import Row

# Rows that took their record by their id have read the same one only if their ids are the same.
_READ_TWICE = """
    WITH by_name AS (SELECT DISTINCT campaign, subject, subject AS name FROM problems WHERE code = 'record_by_name'),
    readings AS (
        SELECT results.* EXCLUDE (inputs) REPLACE (reading || coalesce(' ' || by_name.name, '') AS reading)
        FROM internal.results AS results LEFT JOIN by_name USING (campaign, subject)
    )
    SELECT * FROM readings
    WHERE replaced_at IS NULL AND reading IS NOT NULL QUALIFY count(*) OVER (PARTITION BY reading) > 1
    ORDER BY campaign, subject
"""


def jobs(lab: Lab) -> Iterator[Job]:
    twins: dict[str, list[Row]] = defaultdict(list)
    for row in lab.database.rows(_READ_TWICE):
        twins[row["reading"]].append(row)
    flagged = {(row["campaign"], row["subject"]): (row, rows) for rows in twins.values() for row in rows}
    for key, (row, rows) in flagged.items():
        other = rows[rows[0] is row]
        twin = f"{other['campaign']}/{other['subject']}"
        if row["file"]:
            note = Note("warning", "duplicate_file", file=row["file"], twin=twin)
        else:
            note = Note("warning", "duplicate_row", twin=twin)
        yield Job(key, origin_of(row), only_problems, {"problems": [note]})


KIND = Kind("duplicate", "Look for tests that count twice", jobs, is_lab_wide=True)
