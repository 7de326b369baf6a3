"""strutlab run, rebuild and check."""

import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from pipeline.cli.printing import answer, print_rows
from pipeline.cli.progress import showing
from pipeline.inbox.lending import lend_archive
from pipeline.language import terminal_wording
from pipeline.runs import run as running
from pipeline.runs.due import RunOptions
from pipeline.runs.summary import Summary
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.wording import Message


def run_options(options: Namespace, raw: Path | None) -> RunOptions:
    return RunOptions(
        raw,
        Store(options.out.resolve()),
        options.reports,
        wait_s=options.wait_s,
        workers=options.workers,
        dask=options.dask,
    )


def run(options: Namespace) -> int:
    wanted = run_options(options, options.raw)
    with showing():
        if options.direct or not running.is_anything_due(wanted):
            return _conclude(running.run(wanted), options.out)
        from pipeline.flows.server import through_prefect

        return _conclude(through_prefect(wanted), options.out)


def rebuild(options: Namespace) -> int:
    with showing():
        return _conclude(running.run(replace(run_options(options, None), command="rebuild")), options.out)


def _conclude(summary: Summary, out: Path) -> int:
    answer(
        *summary.lines(terminal_wording()),
        Message("Tables: {path}", path=Store(out.resolve()).database),
        *(Message("Report: {path}", path=page) for page in summary.reports),
    )
    return int(summary.errors > 0)


def check(options: Namespace) -> int:
    """A run into a store that is thrown away, so that it finds what a run would."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, showing(steps=False):
        store = Store(Path(scratch))
        lend_archive(options.raw, Store(options.out), store)
        summary = running.run(RunOptions(options.raw, store, reports=False, command="check"))
        with read_database(store) as database:
            problems = database.rows("SELECT campaign, file, line, severity, code, message FROM problems")
    if options.format == "table":
        answer(*summary.lines(terminal_wording(), most=None))
    else:
        print_rows(problems, options.format, ("campaign", "file", "line", "severity", "code", "message"))
    return int(summary.errors > 0)
