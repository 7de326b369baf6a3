"""Batches on a Dask cluster, which gives a dead worker's to the others. This process stays the one writer."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from pipeline.engine.executors import in_order
from pipeline.notes import StrutlabError
from pipeline.wording import Message

_CONNECT_S = 15


@dataclass
class DaskCluster:
    """`why_unfit` runs on each worker first."""

    address: str
    why_unfit: Callable[[], Message | None]
    worth_s: float = 0.0

    def map(self, work: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        try:
            from distributed import Client, KilledWorker
        except ImportError as error:
            raise StrutlabError("dask.not_installed") from error
        try:
            with Client(self.address, timeout=_CONNECT_S) as client:
                client.wait_for_workers(1, timeout=_CONNECT_S)
                for worker, fault in client.run(self.why_unfit).items():
                    if fault:
                        raise StrutlabError("dask.unfit", worker=worker, fault=fault)
                futures = (client.submit(work, batch, pure=False) for batch in batches)
                yield from in_order(futures, 2 * sum(client.nthreads().values()))
        except (OSError, ValueError, ImportError, KilledWorker) as error:
            raise StrutlabError("dask.failed", address=self.address, error=str(error)) from error
