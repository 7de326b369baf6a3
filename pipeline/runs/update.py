"""The steps that bring the store up to date. Each returns what it counted."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from pipeline.engine.executors import Executor
from pipeline.engine.updater import Updater
from pipeline.events import Notice, Status, emit
from pipeline.inbox.arrivals import Arrivals
from pipeline.inbox.intake import Intake
from pipeline.results.batch import compute_batch
from pipeline.results.kinds import KINDS
from pipeline.results.planning import Kind, Lab
from pipeline.runs.due import Due, RunOptions
from pipeline.store.held_files import remove
from pipeline.store.ledger import Ledger
from pipeline.store.samples import unused_samples
from pipeline.store.writing import next_database, utc_now
from pipeline.version import program_version
from pipeline.wording import Message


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
def writing(options: RunOptions, due: Due, executor: Executor, intake: Intake) -> Iterator[Update]:
    """The next database, which takes the present one's place if the block ends without an error."""
    with next_database(options.store, options.wait_s) as database:
        lab = Lab(Arrivals(database, due.changed, intake), Ledger(database, options.command, utc_now()))
        yield Update(options, due, lab, executor)
        unused = unused_samples(database, everywhere=options.command == "rebuild")
    for path in unused:
        remove(path)
