"""A job is one result to be had. It is computed only when its inputs differ from those of the stored result."""

import hashlib
import json
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, is_dataclass
from typing import Any

from pipeline.flows.batches import Call
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.runner import Runner
from pipeline.store.ledger import Key, Ledger, Origin
from pipeline.version import program_version
from schemas.declare import Row

_BATCH_JOBS, _BATCH_S = 100, 2.0


def _plain(value: Any) -> Any:
    if isinstance(value, frozenset):
        return sorted(value)
    return vars(value) if is_dataclass(value) else str(value)


_ENCODER = json.JSONEncoder(default=_plain, ensure_ascii=False, check_circular=False)


@dataclass(frozen=True)
class Deferred:
    """A call whose arguments must first be fetched from the store, which is done only if it is due."""

    make: Callable[[], Callable[[], Outcome]]


@dataclass(slots=True)
class Job:
    """`inputs` name all that the result depends on. `call` must be one that can be sent to another process.

    `cost_s` is a rough time, for batching. `reading` is the same for two jobs that read the same samples.
    """

    campaign: str | None
    subject: str
    origin: Origin
    inputs: Row
    call: Callable[[], Outcome] | Deferred
    cost_s: float = 0.001
    reading: str | None = None
    text: str = field(init=False)

    def __post_init__(self) -> None:
        given = {name: value for name, value in self.inputs.items() if value is not None and value != []}
        self.text = _ENCODER.encode(given | {"the program": program_version()})
        self.inputs = {}

    def computation(self) -> Callable[[], Outcome]:
        return self.call.make() if isinstance(self.call, Deferred) else self.call

    def digest(self, stage: str) -> str:
        return hashlib.sha256(f"{stage}\0{self.campaign}\0{self.subject}\0{self.text}".encode()).hexdigest()


@dataclass
class Updater:
    """`force` computes every job, as a rebuild does."""

    ledger: Ledger
    runner: Runner
    force: bool = False

    def update(self, stage: str, jobs: Iterable[Job], campaigns: Collection[str] | None = None) -> list[Key]:
        """Make the stage's current results, within `campaigns` or everywhere, be those of `jobs`.

        Returns those that left.
        """
        known = self.ledger.current(stage, campaigns)
        due = []
        for job in jobs:
            old = known.pop((job.campaign, job.subject), None)
            if old and old.digest == job.digest(stage) and not self.force:
                if old.origin != job.origin:
                    self.ledger.move(old.result_id, job.origin)
                continue
            if old:
                self.ledger.replace(old.result_id, job.text, "rebuilt from the archive")
            due.append(job)
        for old in known.values():
            self.ledger.replace(old.result_id, None, "its row, or what it was made from, was removed")
        batches = list(_batched(due))
        calls = ([Call(job.computation(), job.subject, job.digest(stage)) for job in batch] for batch in batches)
        outcomes = self.runner.compute(calls, sum(job.cost_s for job in due) if len(batches) > 1 else 0, len(due))
        for batch, results in zip(batches, outcomes, strict=True):
            for job, (tables, has_samples) in zip(batch, results, strict=True):
                result = {"stage": stage, "campaign": job.campaign, "subject": job.subject, "inputs": job.text}
                result |= {"digest": job.digest(stage), "reading": job.reading, "has_samples": has_samples}  # type: ignore[dict-item]
                self.ledger.add(result, job.origin, tables)
        self.ledger.flush()
        return list(known)


def _batched(jobs: list[Job]) -> Iterator[list[Job]]:
    batch: list[Job] = []
    cost = 0.0
    for job in jobs:
        batch.append(job)
        cost += job.cost_s
        if len(batch) >= _BATCH_JOBS or cost >= _BATCH_S:
            yield batch
            batch, cost = [], 0.0
    if batch:
        yield batch
