"""Users' SQL: it can read the store, and nothing else."""

import re
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import duckdb

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.store.reading import read_database

LIST_VIEWS = """
    SELECT * FROM (
        SELECT view_name AS view, comment AS description FROM duckdb_views()
        WHERE database_name = 'lab' AND NOT internal
        UNION ALL SELECT 'samples', 'One row a sample of a record, at full rate; only in strutlab sql'
    ) ORDER BY view LIKE '%history', view
"""


@contextmanager
def _stoppable(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """After Ctrl+C DuckDB waits for its threads, which go on with the query unless they are told too."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return

    def stop(number: int, frame: FrameType | None) -> None:
        connection.interrupt()
        usual(number, frame)

    signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


@contextmanager
def user_query(store: Store, query: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """A cursor on the query's result."""
    with read_database(store) as database:
        connection = database.connection
        try:
            statements = connection.extract_statements(query)
            kinds = [statement.type.name for statement in statements]
            # A PIVOT has a kind of its own, but so has a COPY of one.
            is_pivot = kinds == ["MULTI"] and re.match(r"(?i)\s*(pivot|select|from)\b", query)
            if kinds != ["SELECT"] and not is_pivot:
                raise StrutlabError("sql.read_only")
            if re.search(r"\bsamples\b", query, re.IGNORECASE):
                from pipeline.store.samples import offer_samples

                offer_samples(database)
            connection.execute(
                "SET python_enable_replacements = false; SET enable_external_access = false; SET "
                "lock_configuration = true"
            )
            with _stoppable(connection):
                yield connection.execute(query)
        except duckdb.Error as error:
            raise StrutlabError("sql.failed", error=str(error)) from error
