"""strutlab run, rebuild and check."""

import tempfile
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from pipeline.cli.printing import plain, print_rows, say
from pipeline.flows import run as flow
from pipeline.flows.due import RunOptions
from pipeline.flows.lending import lend_archive
from pipeline.flows.summary import Summary
from pipeline.store.folder import Store
from pipeline.store.reading import read_database


def run_options(options: Namespace, raw: Path | None) -> RunOptions:
    return RunOptions(
        raw,
        Store(options.out.resolve()),
        options.reports,
        wait_s=options.wait_s,
        workers=options.workers,
        dask=options.dask,
    )


def _through_prefect(options: RunOptions, work: flow.Work, say: flow.Say) -> Summary:
    from pipeline.flows.orchestration.server import through_prefect

    return through_prefect(options, work, say)


def run(options: Namespace) -> int:
    orchestrate = flow.directly if options.direct else _through_prefect
    return _conclude(flow.run(run_options(options, options.raw), say, orchestrate), options.out)


def rebuild(options: Namespace) -> int:
    return _conclude(flow.run(replace(run_options(options, None), command="rebuild"), say), options.out)


def _conclude(summary: Summary, out: Path) -> int:
    lines = [
        *summary.lines(),
        f"Tables: {Store(out.resolve()).database}",
        *(f"Report: {page}" for page in summary.reports),
    ]
    print(plain("\n".join(lines)))
    return int(summary.errors > 0)


def check(options: Namespace) -> int:
    """A run into a store that is thrown away, so that it finds what a run would."""

    def notes_only(text: str) -> None:
        if text.startswith("Note"):
            say(text)

    with tempfile.TemporaryDirectory() as scratch:
        store = Store(Path(scratch))
        lend_archive(options.raw, Store(options.out), store)
        summary = flow.run(RunOptions(options.raw, store, reports=False, command="check"), notes_only)
        with read_database(store) as database:
            problems = database.rows("SELECT campaign, file, line, severity, code, message FROM problems")
    if options.format == "table":
        print(plain("\n".join(summary.lines(most=None))))
    else:
        print_rows(problems, options.format, ("campaign", "file", "line", "severity", "code", "message"))
    return int(summary.errors > 0)
