"""Where batches are computed: in this process, or on the machine's other cores too. `cluster` has a third way."""

import importlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol

from pipeline.engine.machine import collect_garbage_seldom
from pipeline.notes import StrutlabError

# Windows can wait for no more processes than this.
_MOST_WORKERS = 61


class Executor(Protocol):
    worth_s: float
    """Work that takes less is quicker in this process."""

    def map(self, work: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        """The results in the batches' order."""


class InProcess:
    worth_s = 0.0

    def map(self, work: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        return map(work, batches)


class ProcessPool:
    """This process is one of the workers: it takes a batch whenever the others have enough."""

    # A worker takes a second or two to load its libraries.
    worth_s = 5.0

    def __init__(self, workers: int) -> None:
        self._others = min(workers, _MOST_WORKERS) - 1
        self._pool: ProcessPoolExecutor | None = None

    def map(self, work: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        with _told_plainly():
            yield from in_order(self._shared_out(work, batches), 3 * (self._others + 1))

    def warm_up(self, module: str) -> None:
        """Start the workers now, so that they import `module` while this process does something else."""
        for _ in range(self._others):
            self.submit(_import, module)

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future:
        """To another process, of which there must be one."""
        with _told_plainly():
            return self._started().submit(work, *arguments)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)

    def _shared_out(self, work: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Future]:
        under_way: list[Future] = []
        for batch in batches:
            under_way = [future for future in under_way if not future.done()]
            if len(under_way) < 2 * self._others:
                under_way.append(self.submit(work, batch))
                yield under_way[-1]
            else:
                own: Future = Future()
                own.set_result(work(batch))
                yield own

    def _started(self) -> ProcessPoolExecutor:
        # Spawned, as on Windows: a fork would copy the libraries' threads and locks.
        self._pool = self._pool or ProcessPoolExecutor(
            self._others, multiprocessing.get_context("spawn"), _begin_worker
        )
        return self._pool


def in_order(futures: Iterable[Any], ahead: int) -> Iterator[Any]:
    """The results of lazily submitted futures, with few enough under way that memory stays flat."""
    pending: deque[Any] = deque()
    for future in futures:
        pending.append(future)
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _told_plainly() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor as error:
        raise StrutlabError("worker_died") from error


def _import(module: str) -> None:
    importlib.import_module(module)


def _begin_worker() -> None:
    def die_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=die_with_parent, daemon=True).start()
    collect_garbage_seldom()
