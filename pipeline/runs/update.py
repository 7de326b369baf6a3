"""The steps that bring the store up to date. Each returns what it counted."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial

from pipeline.engine.cluster import DaskCluster
from pipeline.engine.executors import Executor, ProcessPool
from pipeline.engine.updater import Updater
from pipeline.events import Notice, Status, emit
from pipeline.inbox.arrivals import Arrivals
from pipeline.results.batch import compute_batch
from pipeline.results.kinds import KINDS
from pipeline.results.planning import Kind, Lab
from pipeline.runs.due import Due, RunOptions
from pipeline.store.folder import Store
from pipeline.store.held_files import remove
from pipeline.store.ledger import Ledger
from pipeline.store.manifest import manifest_path
from pipeline.store.samples import unused_samples
from pipeline.store.writing import next_database, utc_now
from pipeline.version import program_version
from pipeline.wording import Message

# So many new files are sure to need the workers, which can load their libraries while the files are archived.
_MANY_FILES = 1000


class Update:
    """One writing of the store. Nobody else sees any of it until its block has ended."""

    def __init__(self, options: RunOptions, due: Due, lab: Lab, executor: Executor) -> None:
        self.options, self.due, self.lab = options, due, lab
        self.kinds = [kind for kind in KINDS if not (kind.is_modelling and options.command == "check")]
        is_rebuild = options.command == "rebuild"
        self._updater = Updater(
            lab.ledger, executor, partial(compute_batch, options.store), program_version(), is_rebuild
        )

    def archive_files(self) -> dict[str, int]:
        emit(Status(Message("Archive new files")))
        arrivals = self.lab.arrivals
        arrivals.archive(self.due.archived, self.due.in_inbox)
        if self.options.dask:
            arrivals.intake.finish()  # Other machines see the archive, and not the inbox.
        return {"campaigns": len(arrivals.names), "files": arrivals.intake.count}

    def compute(self, kind: Kind) -> dict[str, int]:
        emit(Status(Message(kind.title)))
        arrivals = self.lab.arrivals
        counts = self._updater.update(kind.stage, kind.jobs(self.lab), None if kind.is_lab_wide else arrivals.names)
        # A folder's name that is used again takes the earlier rows away.
        left = Counter(name for name, _ in counts.removed if kind.is_sheet_row and not arrivals.gone.get(name or ""))
        for campaign, count in left.items():
            emit(Notice(Message("notice.rows_left", count=count, kind=Message(kind.stage), campaign=campaign)))
        return {"computed": counts.computed, "unchanged": counts.unchanged, "removed": len(counts.removed)}

    def store_results(self) -> dict[str, int]:
        emit(Status(Message("Store the results")))
        self.lab.arrivals.record()
        self.lab.ledger.close(self.lab.arrivals.intake.count)
        return {"computed": self.lab.ledger.computed, "replaced": self.lab.ledger.replaced}


@contextmanager
def updating(options: RunOptions, due: Due) -> Iterator[Update]:
    """For the store's sole writer."""
    with next_database(options.store, options.wait_s) as database, ExitStack() as ending:
        lab = Lab(Arrivals(database, due.changed, options.settle_s), Ledger(database, options.command, utc_now()))
        ending.callback(lab.arrivals.intake.close)
        yield Update(options, due, lab, _executor(options, due, ending))
        unused = unused_samples(database, everywhere=options.command == "rebuild")
    for path in unused:
        remove(path)


def _executor(options: RunOptions, due: Due, ending: ExitStack) -> Executor:
    if options.dask:
        return DaskCluster(options.dask, partial(_why_unfit, options.store, program_version()))
    pool = ProcessPool(options.workers)
    ending.callback(pool.close)
    new = [listing for listing in due.changed if not manifest_path(options.store, listing.campaign).exists()]
    if sum(len(listing.stamps) for listing in new) >= _MANY_FILES:
        pool.warm_up("pipeline.results.specimen")
    return pool


def _why_unfit(store: Store, version: str) -> Message | None:
    if program_version() != version:
        return Message("dask.other_version", theirs=program_version(), ours=version)
    return None if store.archive.is_dir() else Message("dask.no_store", folder=store.root)
