"""One run, from finding what is due to its summary."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from pipeline.flows.due import Due, RunOptions, find_due
from pipeline.flows.summary import Summary, summarise
from pipeline.reports.state import current_reports
from pipeline.store.folder import Store, log_of
from pipeline.store.lock import sole_writer
from pipeline.store.reading import DamagedDatabase, read_database, verify
from pipeline.store.requests import Request, add_requests, drop_requests

if TYPE_CHECKING:
    from pipeline.flows.runner import Runner

Say = Callable[[str], None]
Work = Callable[["Runner"], Summary]
Orchestrate = Callable[[RunOptions, Work, Say], Summary]


def directly(options: RunOptions, work: Work, say: Say) -> Summary:
    from pipeline.flows.runner import Runner

    return work(Runner(options.store, options.workers, options.dask, say))


def run(options: RunOptions, say: Say, orchestrate: Orchestrate = directly) -> Summary:
    """`orchestrate` is called only if there is something to compute."""
    if not options.store.root.exists():
        find_due(options)  # A mistyped inbox must not leave an empty store behind.
    with sole_writer(options.store, options.wait_s):
        last_run = _last_run(options, say)
        due = find_due(options)
        for file in due.loose_files[:5]:
            say(f"Note: {file} lies directly in the inbox, and was not read. Move it into a campaign's folder.")

        def work(runner: "Runner") -> Summary:
            from pipeline.flows.steps import process

            process(options, due, runner)
            return runner.step(
                "Draw the reports" if options.reports else "Sum up", lambda: _finish(options, due, last_run)
            )

        if due:
            return orchestrate(options, work, say)
        say("Nothing new.")
        return _finish(options, due, last_run)


def analyse(store: Store, requests: list[Request], reports: bool, forget: bool = False) -> None:
    """Take on some analyses of stored frames, or with `forget` give them up, and bring the store up to that."""
    from pipeline.flows.runner import Runner
    from pipeline.flows.steps import process

    options = RunOptions(None, store, reports, command=requests[0].command)
    with sole_writer(store):
        (drop_requests if forget else add_requests)(store, requests)
        process(options, Due(), Runner(store, 1, None, lambda _: None))
        _finish(options, Due(), 0)


def _last_run(options: RunOptions, say: Say) -> int:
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
    aside = database.replace(database.with_name(f"lab.damaged-{database.stat().st_mtime_ns}.duckdb"))
    log_of(database).unlink(missing_ok=True)
    say(f"The damaged database was set aside as {aside}.")
    return 0


def _finish(options: RunOptions, due: Due, last_run: int) -> Summary:
    summary = summarise(options.store, due.in_inbox if options.raw else None, last_run, options.wait_s)
    if not options.reports:
        return summary
    pages = current_reports(options.store)
    if pages is None:
        from pipeline.reports.site import draw_reports

        pages = draw_reports(options.store)
    own = [pages[name] for name in due.in_inbox if name in pages]
    return replace(summary, reports=(*(own if len(own) <= 3 else []), options.store.reports / "index.html"))
