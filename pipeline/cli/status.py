"""strutlab status."""

from argparse import Namespace

from pipeline.cli.printing import plain, print_rows
from pipeline.runs.summary import describe_problem
from pipeline.store.folder import Store
from pipeline.store.reading import read_database

_COLUMNS = ("kind", "campaign", "file", "line", "severity", "code", "message")
_SHOWN_FILES = 30


def status(options: Namespace) -> None:
    with read_database(Store(options.out)) as database:
        runs = database.rows(
            "SELECT run_id, finished_at AS finished_utc, command, files_archived, results_computed, results_replaced, "
            "errors, warnings FROM runs ORDER BY run_id DESC LIMIT 5"
        )
        problems = database.rows("FROM problems WHERE severity != 'info' ORDER BY severity, campaign, file, line")
        unused = database.rows("SELECT campaign, file FROM files WHERE in_inbox AND NOT is_used")
    if options.format != "table":
        rows = [{"kind": "run", "message": ", ".join(f"{name} {value}" for name, value in run.items())} for run in runs]
        rows += [{"kind": "problem", **problem} for problem in problems]
        rows += [{"kind": "unused_file", **file, "message": "No sheet names it."} for file in unused]
        print_rows(rows, options.format, _COLUMNS)
        return
    if (last_look := Store(options.out).last_look).exists():
        print(plain(f"Last scheduled run, in local time: {last_look.read_text('utf-8')}\n"))
    print("Last runs that found something new")
    print_rows(runs, "table")
    lines = [f"\nOpen problems: {len(problems) or 'none'}", *map(describe_problem, problems)]
    lines += [f"\nFiles that no sheet names: {len(unused) or 'none'}"]
    lines += [f"{file['campaign']}/{file['file']}" for file in unused[:_SHOWN_FILES]]
    if len(unused) > _SHOWN_FILES:
        lines.append("... the files view lists all.")
    print(plain("\n".join(lines)))
