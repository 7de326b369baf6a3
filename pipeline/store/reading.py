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
from pipeline.store.held_files import SCAN_S
from pipeline.store.layout import quoted
from schemas.declare import Row

WAIT_S = 30.0
# DuckDB's own words. What the system adds to them is in the language of Windows, and cannot be relied on.
_DAMAGE = re.compile(r"corrupt|checksum|not a valid duckdb|could not read (enough|all) bytes|failed to deserialize")
_NOT_OPENED, _INTERRUPTED = "cannot open file", "Query interrupted"
_IN_USE = re.compile(r"set lock|already open|another process|handle conflict")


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


@contextmanager
def pythons_own_errors() -> Iterator[None]:
    """DuckDB gives errors of its own for a lack of memory, and for Ctrl+C during a query."""
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise MemoryError from error
    except RuntimeError as error:
        if str(error) == _INTERRUPTED:
            raise KeyboardInterrupt from error
        raise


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
    connection = _attach_when_free(require_store(store).database, wait_s)
    try:
        database = Database(connection, store)
        with pythons_own_errors():
            check_format(_format_version(database), store.database)
            yield database
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise StrutlabError("store.older", path=store.database) from error
    except duckdb.Error as error:
        raise_if_damaged(store.database, error)
        if isinstance(error, duckdb.IOException):
            raise StrutlabError("store.closed", path=store.database, error=str(error)) from error
        raise
    finally:
        connection.close()


def _format_version(database: Database) -> int:
    try:
        (meta,) = database.rows("SELECT format_version FROM internal.meta")
    except (duckdb.CatalogException, duckdb.BinderException, ValueError) as error:
        raise _damaged(database.store.database, error) from error
    return meta["format_version"]


def _attach_when_free(path: Path, wait_s: float) -> duckdb.DuckDBPyConnection:
    start = time.monotonic()
    while True:
        try:
            with pythons_own_errors():
                return attach(path, "READ_ONLY")
        except duckdb.Error as error:
            raise_if_damaged(path, error)
            said = _own_words(path, error)
            is_in_use = bool(_IN_USE.search(said))
            patience_s = max(wait_s if is_in_use else 0, SCAN_S if _NOT_OPENED in said else 0)
            if time.monotonic() - start >= patience_s:
                if is_in_use:
                    raise StrutlabError("store.open_for_writing", path=path) from error
                raise StrutlabError("store.closed", path=path, error=str(error)) from error
        time.sleep(0.25)


def _own_words(path: Path, error: Exception) -> str:
    """Without the file's name and other quoted text, in which any word may stand."""
    return re.sub(r'"[^"]*"|\'[^\']*\'', "", str(error).replace(str(path.parent.absolute()), "")).lower()


def raise_if_damaged(path: Path, error: Exception) -> None:
    """Only on evidence from the file's content, since a rebuild sets a damaged database aside with its history."""
    said = _own_words(path, error)
    if _DAMAGE.search(said) and not (_NOT_OPENED in said or "newer version" in said or _IN_USE.search(said)):
        raise _damaged(path, error) from error


def verify(database: Database) -> None:
    """Read every stored value, so that a damaged block shows itself."""
    for table in database.rows("SELECT table_name FROM duckdb_tables() WHERE schema_name = 'internal'"):
        database.rows(f"SELECT max(hash(t)) FROM internal.{table['table_name']} t")


def _damaged(path: Path, error: Exception) -> DamagedDatabase:
    return DamagedDatabase("store.damaged", path=path, error=str(error))
