"""A run's beginning and end, and the whole of one without Prefect. Imports nothing heavy unless something is due."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.events import Notice, Status, emit
from pipeline.reports.state import current_reports
from pipeline.runs.due import Due, RunOptions, find_due
from pipeline.runs.summary import Summary, summarise
from pipeline.store.folder import Store, log_of
from pipeline.store.held_files import rename
from pipeline.store.lock import sole_writer
from pipeline.store.reading import DamagedDatabase, read_database, verify
from pipeline.store.requests import Request, add_requests, drop_requests
from pipeline.wording import Message

if TYPE_CHECKING:
    from pipeline.runs.update import Update

# More than these are a list that nobody reads.
_SHOWN_FILES, _SHOWN_REPORTS = 5, 3


def run(options: RunOptions) -> Summary:
    with taking_turn(options) as due:
        if due:
            _update(options, due)
        return sum_up(options, due)


def is_anything_due(options: RunOptions) -> bool:
    """Only a look: what is due is found again once it is the run's turn."""
    with _locked(options):
        return bool(find_due(options))


@contextmanager
def taking_turn(options: RunOptions) -> Iterator[Due]:
    """What is due, with the store held for this run alone."""
    with _locked(options):
        last_run = _last_run(options)
        due = replace(find_due(options), last_run=last_run)
        for file in due.loose_files[:_SHOWN_FILES]:
            emit(Notice(Message("notice.loose_file", file=file)))
        if not due:
            emit(Status(Message("Nothing new.")))
        yield due


@contextmanager
def updating(options: RunOptions, due: Due) -> Iterator["Update"]:
    """For the store's sole writer. What can go on beside the loading of the libraries is started before it."""
    from pipeline.inbox.intake import Intake
    from pipeline.runs.executor import executor_for

    with closing(Intake(options.store, options.settle_s)) as intake:
        intake.begin(due.changed)
        with executor_for(options, due, intake) as executor:
            from pipeline.runs.update import writing

            with writing(options, due, executor, intake) as update:
                yield update


def sum_up(options: RunOptions, due: Due) -> Summary:
    """With the reports brought up to date, if they are wanted."""
    if due:
        emit(Status(Message("Draw the reports") if options.reports else Message("Sum up")))
    summary = summarise(options.store, due.in_inbox if options.raw else None, due.last_run, options.wait_s)
    if not options.reports:
        return summary
    pages = current_reports(options.store)
    if pages is None:
        from pipeline.reports.site import draw_reports

        pages = draw_reports(options.store, workers=options.workers)
    own = [pages[name] for name in due.in_inbox if name in pages]
    shown = own if len(own) <= _SHOWN_REPORTS else []
    return replace(summary, reports=(*shown, options.store.reports / "index.html"))


def analyse(store: Store, requests: list[Request], reports: bool, forget: bool = False) -> None:
    """Take on some analyses of stored frames, or with `forget` give them up, and bring the store up to that."""
    options = RunOptions(None, store, reports, command=requests[0].command)
    with sole_writer(store):
        (drop_requests if forget else add_requests)(store, requests)
        _update(options, Due())
        sum_up(options, Due())


def _update(options: RunOptions, due: Due) -> None:
    with updating(options, due) as update:
        update.archive_files()
        for kind in update.kinds:
            update.compute(kind)
        update.store_results()


@contextmanager
def _locked(options: RunOptions) -> Iterator[None]:
    if not options.store.root.exists():
        find_due(options)  # A mistyped inbox must not leave an empty store behind.
    with sole_writer(options.store, options.wait_s):
        yield


def _last_run(options: RunOptions) -> int:
    """A rebuild sets a damaged database aside."""
    database = options.store.database
    if not database.exists():
        return 0
    try:
        with read_database(options.store, options.wait_s) as stored:
            if options.command == "rebuild":
                verify(stored)
            return int(stored.rows("SELECT coalesce(max(run_id), 0) AS last FROM runs")[0]["last"])
    except DamagedDatabase:
        if options.raw is not None:
            raise
    find_due(options)
    aside = database.with_name(f"lab.damaged-{database.stat().st_mtime_ns}.duckdb")
    rename(database, aside)
    if log_of(database).exists():
        rename(log_of(database), log_of(aside))
    emit(Notice(Message("notice.set_aside", path=aside)))
    return 0
