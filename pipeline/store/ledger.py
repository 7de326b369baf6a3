"""Records each result with its inputs, and moves the one that it replaces to the history."""

import json
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from pipeline.engine.jobs import Job, Key
from pipeline.engine.updater import Known
from pipeline.store.writing import NextDatabase, utc_now
from pipeline.version import program_version
from schemas.declare import Row

_FLUSH_ROWS = 5_000
_SHOWN_CHARACTERS = 30


class Origin(NamedTuple):
    """Where a result came from. It may move without the result being computed again.

    `reading` is the same for two results that are of the same samples.
    """

    sheet: str | None = None
    sheet_line: int | None = None
    stale: bool = False
    synthetic: bool = False
    file: str | None = None
    file_sha256: str | None = None
    reading: str | None = None


class Computed(NamedTuple):
    """A result's rows by table, and whether its samples were written."""

    tables: dict[str, list[Row]]
    has_samples: bool


class Ledger:
    """One run's writing. Rows are held back and written in bulk; `flush` before reading them."""

    def __init__(self, database: NextDatabase, command: str, started_at: datetime) -> None:
        self.database, self.command, self.started_at = database, command, started_at
        self.run_id: int = database.rows("SELECT coalesce(max(run_id), 0) + 1 AS id FROM internal.runs")[0]["id"]
        self._next_id: int = database.rows("SELECT coalesce(max(result_id), 0) + 1 AS id FROM internal.results")[0][
            "id"
        ]
        self.computed = self.replaced = 0
        self._rows: dict[str, list[Row]] = defaultdict(list)
        self._held = 0
        self._moved: list[Row] = []
        self._replaced: dict[int, str | None] = {}

    def current(self, stage: str, scopes: Collection[str] | None = None) -> dict[Key, Known]:
        found = self._current(f"result_id, digest, {', '.join(Origin._fields)}", stage, scopes)
        return {row[:2]: Known(row[2], row[3], Origin._make(row[4:])) for row in found}

    def digests(self, stage: str, scopes: Collection[str] | None = None) -> dict[Key, str]:
        """Of the current results. Each changes whenever its result may have."""
        return {row[:2]: row[2] for row in self._current("digest", stage, scopes)}

    def _current(self, columns: str, stage: str, scopes: Collection[str] | None) -> list[Any]:
        query = (
            f"SELECT campaign, subject, {columns} FROM internal.results WHERE stage = $1 AND replaced_at IS NULL "
            "AND ($2::VARCHAR[] IS NULL OR campaign IN (SELECT unnest($2::VARCHAR[])))"
        )
        return self.database.connection.execute(query, [stage, None if scopes is None else list(scopes)]).fetchall()

    def add(self, stage: str, job: Job, inputs: str, digest: str, result: Computed) -> None:
        entry: Row = {"stage": stage, "campaign": job.key[0], "subject": job.key[1], "inputs": inputs, "digest": digest}
        entry |= job.origin._asdict() | {"has_samples": result.has_samples}
        made = {"program_version": program_version(), "run_id": self.run_id, "computed_at": self.started_at}
        for table, rows in {"results": [entry | made], **result.tables}.items():
            self._rows[table] += [row | {"result_id": self._next_id} for row in rows]
            self._held += len(rows)
        self._next_id += 1
        self.computed += 1
        if self._held >= _FLUSH_ROWS:
            self.flush()

    def move(self, result_id: int, origin: Origin) -> None:
        self._moved.append({"result_id": result_id, **origin._asdict()})

    def replace(self, result_id: int, inputs: str | None) -> None:
        """`inputs` are those of the result that takes its place, if one does."""
        self._replaced[result_id] = inputs
        self.replaced += 1

    def flush(self) -> None:
        for table, rows in self._rows.items():
            self.database.insert(table, rows)
        self._update(self._moved)
        if self._replaced:
            query = "SELECT result_id, inputs FROM internal.results WHERE result_id IN (SELECT unnest(?))"
            before = {row["result_id"]: row["inputs"] for row in self.database.rows(query, list(self._replaced))}
            self._update(
                [
                    {"result_id": key, "replaced_at": self.started_at, "replaced_because": _reason(before[key], inputs)}
                    for key, inputs in self._replaced.items()
                ]
            )
        self._rows, self._held, self._moved, self._replaced = defaultdict(list), 0, [], {}

    def close(self, files_archived: int = 0) -> None:
        """Record the run, if it changed anything."""
        self.flush()
        if not self.database.has_changed:
            return
        (counts,) = self.database.rows(
            "SELECT count(*) FILTER (severity = 'error') AS errors, count(*) FILTER (severity = 'warning') AS "
            "warnings FROM problems"
        )
        run = {
            "run_id": self.run_id,
            "started_at": self.started_at,
            "finished_at": utc_now(),
            "command": self.command,
            "program_version": program_version(),
            "files_archived": files_archived,
            "results_computed": self.computed,
            "results_replaced": self.replaced,
        }
        self.database.insert("runs", [run | counts])

    def _update(self, rows: list[Row]) -> None:
        if rows:
            changes = ", ".join(f"{name} = offered.{name}" for name in rows[0] if name != "result_id")
            with self.database.offered("results", rows):
                self.database.execute(
                    f"UPDATE internal.results r SET {changes} FROM offered WHERE r.result_id = offered.result_id"
                )


def _reason(before: str, after: str | None) -> str:
    if after is None:
        return "its row, or what it was made from, was removed"
    old, new = json.loads(before), json.loads(after)
    changes = []
    # Another program may call its inputs by other names.
    is_upgrade = old["the program"] != new["the program"]
    for name in [name for name in new if name in old] if is_upgrade else dict.fromkeys([*old, *new]):
        if old.get(name) != new.get(name):
            values = [side.get(name, "empty") for side in (old, new)]
            plain = all(not isinstance(value, list | dict) and len(str(value)) <= _SHOWN_CHARACTERS for value in values)
            changes.append(f"{name} changed from {values[0]} to {values[1]}" if plain else f"{name} changed")
    return "; ".join(changes) or "rebuilt from the archive"
