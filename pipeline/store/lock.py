"""One writer at a time."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import filelock

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.store.reading import WAIT_S


@contextmanager
def sole_writer(store: Store, wait_s: float = WAIT_S) -> Iterator[None]:
    """The system frees the lock when its holder dies, so a killed run leaves none behind."""
    # DuckDB would take the rest of the path for options, and misplace its log.
    if "?" in str(store.root.resolve()):
        raise StrutlabError("store.question_mark", folder=store.root.resolve())
    store.archive.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(store.root / "run.lock")
    try:
        # One attempt first, since a time-out of 0 can run out before any is made.
        with suppress(filelock.Timeout):
            lock.acquire(blocking=False)
        if not lock.is_locked:
            lock.acquire(timeout=wait_s)
    except filelock.Timeout as error:
        raise StrutlabError("store.busy", folder=store.root) from error
    try:
        yield
    finally:
        lock.release()
