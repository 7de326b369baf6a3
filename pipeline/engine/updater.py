"""Finds the jobs whose inputs differ from those of the stored result, and computes them in batches."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from pipeline.engine.executors import Executor, InProcess
from pipeline.engine.jobs import Job, Key
from pipeline.events import Progress, emit

# A batch shares the fixed cost of being sent and validated, and is short enough to spread over a few workers.
_BATCH_JOBS, _BATCH_S = 100, 2.0
# Work that takes this long tells its progress, in this many parts.
_LONG_S, _PROGRESS_PARTS = 5.0, 20


class Known(NamedTuple):
    """A stored result."""

    result_id: int
    digest: str
    origin: Any


class Call(NamedTuple):
    """A stale job as a worker gets it."""

    compute: Callable[..., Any]
    inputs: dict[str, Any]
    subject: str
    digest: str


class Counts(NamedTuple):
    computed: int
    unchanged: int
    removed: list[Key]


class Ledger(Protocol):
    """Where the results are kept."""

    def current(self, stage: str, scopes: Collection[str] | None = None) -> Mapping[Key, Known]: ...
    def add(self, stage: str, job: Job, inputs: str, digest: str, result: Any) -> None: ...
    def move(self, result_id: int, origin: Any) -> None: ...
    def replace(self, result_id: int, inputs: str | None) -> None: ...
    def flush(self) -> None: ...


class _Stale(NamedTuple):
    job: Job
    inputs: str
    digest: str


@dataclass(frozen=True)
class Updater:
    """`compute_batch` gives one result a call. A new `version` makes every job stale, and so does `force`."""

    ledger: Ledger
    executor: Executor
    compute_batch: Callable[[list[Call]], list[Any]]
    version: str
    force: bool = False

    def update(self, stage: str, jobs: Iterable[Job], scopes: Collection[str] | None = None) -> Counts:
        """Make the stage's current results, within `scopes` or everywhere, be those of `jobs`."""
        known = dict(self.ledger.current(stage, scopes))
        stale, unchanged = [], 0
        for job in jobs:
            old, inputs = known.pop(job.key, None), job.described(self.version)
            digest = hashlib.sha256(f"{stage}\0{job.key[0]}\0{job.key[1]}\0{inputs}".encode()).hexdigest()
            if old and old.digest == digest and not self.force:
                unchanged += 1
                if old.origin != job.origin:
                    self.ledger.move(old.result_id, job.origin)
                continue
            if old:
                self.ledger.replace(old.result_id, inputs)
            stale.append(_Stale(job, inputs, digest))
        for old in known.values():
            self.ledger.replace(old.result_id, None)
        self._compute(stage, stale)
        self.ledger.flush()
        return Counts(len(stale), unchanged, list(known))

    def _compute(self, stage: str, stale: list[_Stale]) -> None:
        batches, cost_s = list(_batched(stale)), sum(job.cost_s for job, *_ in stale)
        executor = self.executor if len(batches) > 1 and cost_s >= self.executor.worth_s else InProcess()
        calls = ([Call(job.compute, job.fetched(), job.key[1], digest) for job, _, digest in own] for own in batches)
        done = shown = 0
        if cost_s > _LONG_S:
            emit(Progress(0, len(stale)))
        for batch, results in zip(batches, executor.map(self.compute_batch, calls), strict=True):
            for entry, result in zip(batch, results, strict=True):
                self.ledger.add(stage, *entry, result)
            done += len(batch)
            if cost_s > _LONG_S and (done == len(stale) or done - shown >= len(stale) / _PROGRESS_PARTS):
                emit(Progress(shown := done, len(stale)))


def _batched(stale: list[_Stale]) -> Iterator[list[_Stale]]:
    batch: list[_Stale] = []
    cost_s = 0.0
    for entry in stale:
        batch.append(entry)
        cost_s += entry.job.cost_s
        if len(batch) >= _BATCH_JOBS or cost_s >= _BATCH_S:
            yield batch
            batch, cost_s = [], 0.0
    if batch:
        yield batch
