"""Computes batches of jobs and validates what comes out, in this process or on the machine's other cores."""

import multiprocessing
import os
import signal
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pipeline.flows.results.outcome import Outcome
from pipeline.notes import Note, StrutlabError
from pipeline.store.folder import Store
from pipeline.store.samples import write_samples
from schemas.declare import Row
from schemas.tables import RESULT_TABLES
from schemas.tables.samples import SAMPLES
from schemas.validation import find_faults, to_frame

T = TypeVar("T")
Computed = tuple[dict[str, list[Row]], bool]
"""A job's rows by table, and whether it wrote samples."""

_WORTH_WORKERS_S = 5.0


@dataclass(frozen=True)
class Call:
    compute: Callable[[], Outcome]
    subject: str
    digest: str


def compute_batch(store: Store, calls: list[Call]) -> list[Computed]:
    outcomes = [_guarded(call) for call in calls]
    for index, fault in _faults(outcomes).items():
        outcomes[index] = _failure(fault)
    for call, outcome in zip(calls, outcomes, strict=True):
        for problem in outcome.tables.get("problems", []) if call.subject else []:
            problem |= {"subject": call.subject, "message": f"{call.subject}: {problem['message']}"}
        if outcome.samples:
            write_samples(store, call.digest, outcome.samples)
    return [(outcome.tables, bool(outcome.samples)) for outcome in outcomes]


def _guarded(call: Call) -> Outcome:
    """One odd file must not stop every run from then on. A fault of the disk must stop this one."""
    try:
        with np.errstate(all="ignore"):
            return call.compute()
    except OSError:
        raise
    except MemoryError:
        message = (
            "There was not enough memory for it. Export fewer channels, or run strutlab rebuild on a larger machine."
        )
        return Outcome().tell([Note("error", "out_of_memory", message)])
    except Exception as error:
        return _failure(repr(error))


def _failure(reason: str) -> Outcome:
    message = f"It could not be computed ({reason}). Check its data; if that is sound, this is a fault of strutlab."
    return Outcome().tell([Note("error", "internal_error", message)])


def _faults(outcomes: list[Outcome]) -> dict[int, str]:
    """What pandera finds, by job. It is called once a table for the whole batch, since each call has a fixed cost."""
    rows: dict[str, list[Row]] = defaultdict(list)
    owners: dict[str, list[int]] = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        for table, own in outcome.tables.items():
            rows[table] += own
            owners[table] += [index] * len(own)
    faults = {}
    for table in filter(rows.get, rows):
        columns = RESULT_TABLES[table].columns
        for fault in find_faults(columns, to_frame(columns, rows[table])):
            faults[owners[table][fault.index]] = f"{table}.{fault.column} would be {fault.value}"
    layouts: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, outcome in enumerate(outcomes):
        layouts[tuple(outcome.samples)].append(index)
    for names, indices in layouts.items():
        parts = {name: [outcomes[index].samples[name] for index in indices] for name in names}
        frame = pd.DataFrame(
            {name: np.concatenate(own) if len(own) > 1 else own[0] for name, own in parts.items()}, copy=False
        )
        ends = np.cumsum([len(part) for part in parts.get("load_kn", [])])
        for fault in find_faults(tuple(c for c in SAMPLES.columns if c.name in names), frame) if names else []:
            faults[indices[int(np.searchsorted(ends, fault.index, "right"))]] = (
                f"a sample's {fault.column} would be {fault.value}"
            )
    return faults


class Runner:
    """Runs a run's steps as plain calls. The Prefect layer overrides `step`."""

    def __init__(self, store: Store, workers: int, dask: str | None, say: Callable[[str], None]) -> None:
        self.store, self.workers, self.dask, self.say = store, workers, dask, say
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
        # Spawned, as on Windows: a fork would copy DuckDB's threads and locks.
        pool = self._pool = self._pool or ProcessPoolExecutor(
            self.workers, multiprocessing.get_context("spawn"), _die_with_parent
        )
        try:
            yield from in_order((pool.submit(compute_batch, self.store, batch) for batch in batches), 2 * self.workers)
        except BrokenExecutor as error:
            raise StrutlabError(
                "A worker process died, perhaps for lack of memory. Run again with --workers 1."
            ) from error

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)


def in_order(futures: Iterable[Any], ahead: int) -> Iterator[Any]:
    """The results of lazily submitted futures, with few enough under way that memory stays flat."""
    pending: deque[Any] = deque()
    for future in futures:
        pending.append(future)
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _die_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
