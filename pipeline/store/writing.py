"""Builds the next database beside the current one, and renames it into place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from pipeline.notes import StrutlabError
from pipeline.store import layout
from pipeline.store.folder import Store, log_of
from pipeline.store.format import FORMAT_VERSION, MIGRATIONS
from pipeline.store.held_files import patiently, remove, rename
from pipeline.store.reading import WAIT_S, Database, attach, pythons_own_errors, raise_if_damaged, read_database
from schemas.declare import Row

ARROW_TYPES = {
    "text": pa.string(),
    "float": pa.float64(),
    "int": pa.int64(),
    "bool": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
}
# Clients from DuckDB 1.4 on can open it. Small blocks keep a store of many small tables small.
_CREATION = "STORAGE_VERSION 'v1.4.0', BLOCK_SIZE 16384"


def utc_now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)


class NextDatabase(Database):
    """Thrown away unless `has_changed`."""

    has_changed = False

    def execute(self, statement: str, *parameters: Any) -> None:
        self.has_changed = True
        self.connection.execute(statement, parameters)

    def insert(self, table: str, rows: list[Row]) -> None:
        if rows:
            with self.offered(table, rows):
                self.execute(f"INSERT INTO internal.{table} BY NAME SELECT * FROM offered")

    @contextmanager
    def offered(self, table: str, rows: list[Row]) -> Iterator[None]:
        """Makes rows of `table` readable in SQL under the name `offered`."""
        types = {column.name: ARROW_TYPES[column.type] for column in layout.STORED[table]}
        names = sorted({name for row in rows for name in row})
        arrays = {name: pa.array([row.get(name) for row in rows], types[name], from_pandas=True) for name in names}
        self.connection.register("offered", pa.table(arrays))
        yield
        self.connection.unregister("offered")


@contextmanager
def next_database(store: Store, wait_s: float = WAIT_S) -> Iterator[NextDatabase]:
    """For the sole writer. Until the block ends without an error, everyone else sees the current database."""
    following = store.root / "lab.next.duckdb"
    _remove(following)
    try:
        with ExitStack() as held:
            if store.database.exists():
                # Held to the end, so that no client writes to a file that is about to be replaced.
                held.enter_context(read_database(store, wait_s))
                _copy(store.database, following, held)
            options = "READ_WRITE" if following.exists() else _CREATION
            with _writing_explained(store), attach(following, options) as connection:
                # A run makes many small statements, which take longer to hand to other threads than to carry out.
                connection.execute("SET threads = 1")
                database = NextDatabase(connection, store)
                _bring_up_to_date(database)
                yield database
                connection.execute("CHECKPOINT lab")
            if database.has_changed:
                _publish(following, store.database, held, wait_s)
    finally:
        _remove(following)


@contextmanager
def _writing_explained(store: Store) -> Iterator[None]:
    """Before the open current database would take the fault for its own."""
    try:
        with pythons_own_errors():
            yield
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise_if_damaged(store.database, error)
        raise StrutlabError("store.not_written", error=str(error)) from error


def _remove(database: Path) -> None:
    remove(database)
    remove(log_of(database))


def _copy(current: Path, following: Path, held: ExitStack) -> None:
    # Closing any handle on the file would drop this process's lock on it.
    source = held.enter_context(current.open("rb"))
    with following.open("wb") as target:
        shutil.copyfileobj(source, target, 2**22)
    if log_of(current).exists():
        shutil.copyfile(log_of(current), log_of(following))


def _bring_up_to_date(database: NextDatabase) -> None:
    def stored_columns() -> set[tuple[str, str]]:
        query = "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'internal'"
        return set(database.connection.execute(query).fetchall())

    wanted = {"format_version": FORMAT_VERSION, "layout": layout.layout_digest()}
    is_new = not database.rows("FROM duckdb_schemas() WHERE schema_name = 'internal'")
    found = {"format_version": FORMAT_VERSION} if is_new else database.rows("FROM internal.meta")[0]
    if found == wanted:
        return
    for version in range(found["format_version"], FORMAT_VERSION):
        database.execute(MIGRATIONS[version])
    statements = [*layout.table_statements(set() if is_new else stored_columns()), *layout.view_statements()]
    database.execute(";".join(["BEGIN", *statements, "DELETE FROM internal.meta", "COMMIT"]))
    database.insert("meta", [wanted])


def _publish(following: Path, current: Path, held: ExitStack, wait_s: float) -> None:
    with patiently(lambda: following.open("r+b")) as file:
        os.fsync(file.fileno())
    aside = log_of(following).with_suffix(".old")
    remove(aside)

    def swap() -> None:
        try:
            # A log left by a client belongs to the old file, and is in the new one already.
            if log_of(current).exists():
                log_of(current).replace(aside)
            following.replace(current)
        except PermissionError:
            # Windows replaces no file that is open, even by this process.
            held.close()
            if aside.exists():
                rename(aside, log_of(current))
            raise

    try:
        patiently(swap, wait_s)
    except PermissionError as error:
        raise StrutlabError("store.open_elsewhere", path=current) from error
    # The results are stored, and the next run removes what is left.
    with suppress(PermissionError):
        remove(aside)
