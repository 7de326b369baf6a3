"""The same batches on a Dask cluster. The workers only compute; this process stays the one writer."""

import os
from collections.abc import Iterable, Iterator

from pipeline.flows.batches import Call, Computed, compute_batch, in_order
from pipeline.flows.orchestration.environment import switch_off_telemetry
from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.version import program_version

_CONNECT_S = 15


def _unfit(store: Store, version: str) -> str | None:
    if program_version() != version:
        return f"has strutlab {program_version()}, and this machine {version}. Install the same on all"
    return None if store.archive.is_dir() else f"does not see {store.root}. Share that folder under the same path"


def compute_on_cluster(address: str, store: Store, batches: Iterable[list[Call]]) -> Iterator[list[Computed]]:
    """Dask gives a dead worker's batches to the others."""
    switch_off_telemetry()
    os.environ.setdefault("PREFECT_HOME", str(store.prefect))
    try:
        from distributed import KilledWorker
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        raise StrutlabError(
            '--dask needs its extra. In strutlab\'s source folder, run: pip install ".[dask]"'
        ) from error
    try:
        with DaskTaskRunner(address=address, client_kwargs={"timeout": _CONNECT_S}) as runner:
            client = runner.client
            client.wait_for_workers(1, timeout=_CONNECT_S)
            for worker, fault in client.run(_unfit, store, program_version()).items():
                if fault:
                    raise StrutlabError(f"The Dask worker {worker} {fault}.")
            # Plain Dask calls: as Prefect tasks, they would need each worker to reach a server that is on loopback.
            futures = (client.submit(compute_batch, store, batch, pure=False) for batch in batches)
            yield from in_order(futures, 2 * sum(client.nthreads().values()))
    except (OSError, ValueError, ImportError, KilledWorker) as error:
        raise StrutlabError(f"The Dask cluster at {address} failed ({error}). The store is as it was.") from error
