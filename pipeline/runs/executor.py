"""Where a run computes. Imports nothing heavy, so that workers can begin while the run loads its libraries."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from pipeline.engine.cluster import DaskCluster
from pipeline.engine.executors import Executor, ProcessPool
from pipeline.inbox.intake import Intake
from pipeline.runs.due import Due, RunOptions
from pipeline.store.folder import Store
from pipeline.store.manifest import manifest_path
from pipeline.version import program_version
from pipeline.wording import Message

# So many new files are sure to need the workers.
_MANY_FILES = 1000


@contextmanager
def executor_for(options: RunOptions, due: Due, intake: Intake) -> Iterator[Executor]:
    if options.dask:
        yield DaskCluster(options.dask, partial(_why_unfit, options.store, program_version()))
        return
    with closing(ProcessPool(options.workers)) as pool:
        new = [listing for listing in due.changed if not manifest_path(options.store, listing.campaign).exists()]
        if options.workers > 1 and sum(len(listing.stamps) for listing in new) >= _MANY_FILES:
            intake.share_out(new, pool.submit)
            pool.warm_up("pipeline.results.specimen")
        yield pool


def _why_unfit(store: Store, version: str) -> Message | None:
    if program_version() != version:
        return Message("dask.other_version", theirs=program_version(), ours=version)
    return None if store.archive.is_dir() else Message("dask.no_store", folder=store.root)
