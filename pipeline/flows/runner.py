"""Where a run's steps and batches are carried out: in this process, and on the machine's other cores."""

import importlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import TypeVar

from pipeline.flows.batches import Call, Computed, compute_batch, in_order
from pipeline.notes import StrutlabError
from pipeline.store.folder import Store

T = TypeVar("T")
_WORTH_WORKERS_S, _WORTH_WORKERS_FILES = 5.0, 1000


class Runner:
    """Runs a run's steps as plain calls. The Prefect layer overrides `step`."""

    def __init__(self, store: Store, workers: int, dask: str | None, say: Callable[[str], None]) -> None:
        # Windows can wait for no more processes than this.
        self.store, self.workers, self.dask, self.say = store, min(workers, 61), dask, say
        self._pool: ProcessPoolExecutor | None = None

    def step(self, name: str, work: Callable[[], T]) -> T:
        self.say(name)
        return work()

    def compute(self, batches: Iterable[list[Call]], cost_s: float, count: int) -> Iterator[list[Computed]]:
        """The batches' results in order."""
        done = shown = 0
        for results in self._results(batches, cost_s):
            done += len(results)
            if cost_s > _WORTH_WORKERS_S and done - shown >= count / 5:
                self.say(f"  {done:,} of {count:,}")
                shown = done
            yield results

    def _results(self, batches: Iterable[list[Call]], cost_s: float) -> Iterator[list[Computed]]:
        if self.dask and cost_s:
            from pipeline.flows.cluster import compute_on_cluster

            yield from compute_on_cluster(self.dask, self.store, batches)
            return
        if self.workers == 1 or cost_s < _WORTH_WORKERS_S:
            yield from (compute_batch(self.store, batch) for batch in batches)
            return
        try:
            yield from in_order(self._shared_out(batches), 3 * self.workers)
        except BrokenExecutor as error:
            raise StrutlabError(
                "A worker process died, perhaps for lack of memory. Run again with --workers 1."
            ) from error

    def _shared_out(self, batches: Iterable[list[Call]]) -> Iterator[Future[list[Computed]]]:
        """This process is one of the workers: it takes a batch whenever the others have enough."""
        under_way: list[Future[list[Computed]]] = []
        for batch in batches:
            under_way = [future for future in under_way if not future.done()]
            if len(under_way) < 2 * (self.workers - 1):
                under_way.append(self._started_pool().submit(compute_batch, self.store, batch))
                yield under_way[-1]
            else:
                own: Future[list[Computed]] = Future()
                own.set_result(compute_batch(self.store, batch))
                yield own

    def expect(self, files: int) -> None:
        """Start the workers now for many files, so that they load their libraries while the files are archived."""
        if self.workers > 1 and not self.dask and files >= _WORTH_WORKERS_FILES:
            for _ in range(self.workers - 1):
                self._started_pool().submit(_warm_up)

    def _started_pool(self) -> ProcessPoolExecutor:
        # Spawned, as on Windows: a fork would copy DuckDB's threads and locks.
        self._pool = self._pool or ProcessPoolExecutor(
            self.workers - 1, multiprocessing.get_context("spawn"), _die_with_parent
        )
        return self._pool

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)


def _warm_up() -> None:
    importlib.import_module("pipeline.flows.results.specimen")


def _die_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
