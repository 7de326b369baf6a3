"""Opening the database, and reading from it."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.store.format import check_format
from pipeline.store.layout import quoted
from schemas.declare import Row

WAIT_S = 30.0


class DamagedDatabase(StrutlabError):
    pass


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection, store: Store) -> None:
        self.connection, self.store = connection, store

    def rows(self, query: str, *parameters: Any) -> list[Row]:
        cursor = self.connection.execute(query, parameters) if parameters else self.connection.execute(query)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, values, strict=True)) for values in cursor.fetchall()]

    def arrow(self, query: str, *parameters: Any) -> Any:
        return self.connection.sql(query, params=parameters).to_arrow_table()

    def of_frame(self, view: str, campaign: str, frame_id: str) -> list[Row]:
        return self.rows(f"FROM {view} WHERE campaign = ? AND frame_id = ?", campaign, frame_id)


def attach(path: Path, options: str) -> duckdb.DuckDBPyConnection:
    """Attached, not opened: DuckDB would share an opened file with this process's older connections to the replaced
    one.
    """
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
    try:
        connection.execute(
            f"SET enable_progress_bar = false; ATTACH {quoted(str(path))} AS lab (TYPE duckdb, {options}); USE lab"
        )
    except BaseException:
        connection.close()
        raise
    return connection


def require_store(store: Store) -> Store:
    if not store.database.exists():
        raise StrutlabError("store.missing", folder=store.root)
    return store


@contextmanager
def read_database(store: Store, wait_s: float = WAIT_S) -> Iterator[Database]:
    """Waits for a client that has the database open for writing. A newer format is refused."""
    connection = _attach_when_free(require_store(store).database, time.monotonic() + wait_s)
    try:
        database = Database(connection, store)
        try:
            (meta,) = database.rows("SELECT format_version FROM internal.meta")
        except (duckdb.Error, ValueError) as error:
            raise _damaged(store.database, error) from error
        check_format(meta["format_version"], store.database)
        yield database
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise StrutlabError("store.older", path=store.database) from error
    except duckdb.OutOfMemoryException as error:
        raise MemoryError from error
    except duckdb.Error as error:
        raise_if_damaged(store.database, error)
        raise
    finally:
        connection.close()


def _attach_when_free(path: Path, deadline: float) -> duckdb.DuckDBPyConnection:
    while True:
        try:
            return attach(path, "READ_ONLY")
        except duckdb.OutOfMemoryException as error:
            raise MemoryError from error
        except duckdb.Error as error:
            said = str(error).lower()
            if "permission denied" in said or "newer version" in said:
                raise StrutlabError("store.closed", path=path, error=str(error)) from error
            if not any(sign in said for sign in ("set lock", "already open", "another process", "handle conflict")):
                raise _damaged(path, error) from error
            if time.monotonic() >= deadline:
                raise StrutlabError("store.open_for_writing", path=path) from error
        time.sleep(0.25)


def raise_if_damaged(path: Path, error: Exception) -> None:
    if re.search(r"(?i)corrupt|checksum", str(error)):
        raise _damaged(path, error) from error


def verify(database: Database) -> None:
    """Read every stored value, so that a damaged block shows itself."""
    for table in database.rows("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'internal'"):
        database.rows(f"SELECT max(hash(t)) FROM internal.{table['table_name']} t")


def _damaged(path: Path, error: Exception) -> DamagedDatabase:
    return DamagedDatabase("store.damaged", path=path, error=str(error))
