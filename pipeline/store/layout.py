"""The database's tables, views and comments, from their declarations.

Rows are never changed. Each belongs to one row of internal.results, which says what made it and when it was replaced.
"""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

from schemas.declare import Column
from schemas.tables import RESULT_TABLES
from schemas.tables.bookkeeping import FILES, PROBLEMS, PROVENANCE, REPLACEMENT, RUNS

SQL_TYPES = {
    "text": "VARCHAR",
    "float": "DOUBLE",
    "int": "BIGINT",
    "bool": "BOOLEAN",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
}


def _columns(kind: str, *names: str) -> tuple[Column, ...]:
    return tuple(Column(name, kind, "") for name in names)  # type: ignore[arg-type]


_RESULT_ID = _columns("int", "result_id")
STORED = {
    **{name: (*_RESULT_ID, *table.columns) for name, table in RESULT_TABLES.items()},
    "results": (
        *_RESULT_ID,
        *_columns("text", "stage", "subject", "inputs", "digest", "reading"),
        *_columns("bool", "has_samples"),
        *PROVENANCE,
        *REPLACEMENT,
    ),
    "inbox": _columns("text", "campaign", "folder", "listing", "manifest", "program_version"),
    "files": FILES.columns,
    "runs": RUNS.columns,
    "meta": (*_columns("int", "format_version"), *_columns("text", "layout")),
}


@dataclass(frozen=True)
class View:
    name: str
    description: str
    columns: tuple[Column, ...]
    query: str


def views() -> Iterator[View]:
    for table in (FILES, RUNS):
        query = f"SELECT {', '.join(table.names)} FROM internal.{table.name} ORDER BY {', '.join(table.key)}"
        yield View(table.name, table.description, table.columns, query)
    for table in RESULT_TABLES.values():
        own = {column.name: f't."{column.name}"' for column in table.columns}
        if table is PROBLEMS:
            own["file"] = "coalesce(t.file, r.sheet)"
            own["line"] = "CASE WHEN t.file IS NULL THEN r.sheet_line ELSE t.line END"
        current = (PROVENANCE[0], *table.columns, *(column for column in PROVENANCE[1:] if column.name not in own))
        for name, description, columns, test in (
            (table.name, table.description, current, "IS NULL"),
            (f"{table.name}_history", f"The rows that have left {table.name}", (*current, *REPLACEMENT), "IS NOT NULL"),
        ):
            selected = ", ".join(f'{own.get(c.name, f"r.{c.name}")} AS "{c.name}"' for c in columns)
            query = (
                f"SELECT {selected} FROM internal.{table.name} t JOIN internal.results r USING (result_id) "
                f"WHERE r.replaced_at {test} ORDER BY r.campaign, r.replaced_at, r.sheet, r.sheet_line, r.stage, "
                "r.subject, t.rowid"
            )
            yield View(name, description, columns, query)


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def table_statements(existing: set[tuple[str, str]]) -> Iterator[str]:
    """What adds the declared tables and columns that are not among the `existing` (table, column) pairs."""
    yield "CREATE SCHEMA IF NOT EXISTS internal"
    tables = {table for table, _ in existing}
    for table, columns in STORED.items():
        # No primary keys: they make bulk inserts several times slower.
        missing = [f'"{c.name}" {SQL_TYPES[c.type]}' for c in columns if (table, c.name) not in existing]
        if table not in tables:
            yield f"CREATE TABLE internal.{table} ({', '.join(missing)})"
        else:
            yield from (f"ALTER TABLE internal.{table} ADD COLUMN {column}" for column in missing)


def view_statements() -> Iterator[str]:
    for view in views():
        yield f"CREATE OR REPLACE VIEW {view.name} AS {view.query}"
        yield f"COMMENT ON VIEW {view.name} IS {quoted(view.description)}"
        yield from (f'COMMENT ON COLUMN {view.name}."{c.name}" IS {quoted(c.description)}' for c in view.columns)


def layout_digest() -> str:
    return hashlib.sha256(repr([*table_statements(set()), *view_statements()]).encode()).hexdigest()
