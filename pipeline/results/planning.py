"""What a kind of result is, and what it may look at to say which jobs there should be."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pipeline.engine.jobs import Deferred, Job
from pipeline.inbox.arrivals import Arrivals
from pipeline.inbox.campaign import Campaign, Entry
from pipeline.results.outcome import Outcome
from pipeline.store.ledger import Ledger
from pipeline.store.reading import Database
from schemas.declare import Row

# About what it takes to open a logger file, and to read it.
_FILE_S, _BYTES_PER_S = 0.005, 5e7


@dataclass(frozen=True)
class Lab:
    """The campaigns that this run takes up, and the store with the results of all earlier kinds in it."""

    arrivals: Arrivals
    ledger: Ledger

    @property
    def campaigns(self) -> list[Campaign]:
        return self.arrivals.campaigns

    @property
    def database(self) -> Database:
        return self.ledger.database


@dataclass(frozen=True)
class Kind:
    """`stage` is stored with each result, and never changes. `title` names its step to a person.

    The jobs are those of the run's campaigns, or with `is_lab_wide` of the whole store. `strutlab check` leaves out a
    kind that `is_modelling`. One that `is_sheet_row` says when rows have left their sheet.
    """

    stage: str
    title: str
    jobs: Callable[[Lab], Iterable[Job]]
    is_lab_wide: bool = False
    is_modelling: bool = False
    is_sheet_row: bool = False


def reading_job(campaign: Campaign, subject: str, entry: Entry, compute: Callable[..., Outcome], inputs: Row) -> Job:
    """For a computation that gets the row's logger files as `source`, or None where it names none."""
    values, source = entry.row.values, entry.source
    if not source:
        # The same typed test under the same name is a campaign that was copied, or renamed and changed at once.
        is_typed = values.get("max_load_kn") or values.get("peak_load_kn")
        origin = entry.origin._replace(reading=repr(list(values.values())) if is_typed else None)
        return Job((campaign.name, subject), origin, compute, inputs | {"source": None})
    reading = f"{source.sha256} {values['record'] or 1} {values['load_channel'] or ''}"
    if values.get("first_line") or values.get("last_line"):
        # Two tests may be two stretches of one file.
        reading += f" lines {values['first_line']} to {values['last_line']}"
    known = {"file": source.file, "the file's content": source.sha256, "the channel settings": source.settings}
    cost_s = _FILE_S + sum(campaign.manifest.files[file.name].size for file in source.files) / _BYTES_PER_S
    inputs |= {"source": Deferred(known, lambda: source)}
    return Job((campaign.name, subject), entry.origin._replace(reading=reading), compute, inputs, cost_s)
