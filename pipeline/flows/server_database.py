"""What Prefect's own database tells of the work that its server may leave out when it starts."""

import sqlite3
import zlib
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path


def is_migrated(database: Path) -> bool:
    """Whether this very version of Prefect has started on it. Prefect loads every migration to find that out."""
    return _answer(database, "PRAGMA user_version") == _mark()


def mark_migrated(database: Path) -> None:
    """The mark is in the file, so that a restored or a new database cannot have another's."""
    _answer(database, f"PRAGMA user_version = {_mark()}")


def may_have_automations(database: Path) -> bool:
    """A lab can set them up in the UI, for example to be told of a failed run."""
    return database.exists() and _answer(database, "SELECT count(*) FROM automation") != 0


def _answer(database: Path, statement: str) -> int | None:
    """None where it cannot be had. The server then does all its work, and reports what is wrong."""
    if database.exists():
        with suppress(sqlite3.Error), closing(sqlite3.connect(database)) as connection:
            return next((int(row[0]) for row in connection.execute(statement).fetchall()), None)
    return None


def _mark() -> int:
    return zlib.crc32(version("prefect").encode()) >> 1  # SQLite's field is signed.
