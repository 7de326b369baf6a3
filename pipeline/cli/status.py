"""strutlab status."""

from argparse import Namespace
from datetime import date

from pipeline.cli.printing import answer, print_rows
from pipeline.language import terminal_wording
from pipeline.runs.problem_list import describe_problems
from pipeline.store.due_specimens import due_specimens
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.wording import Message
from schemas.declare import Row

_COLUMNS = ("kind", "campaign", "file", "line", "severity", "code", "message")
_LONGEST_LIST = 30


def status(options: Namespace) -> None:
    w, today = terminal_wording(), date.today()
    with read_database(Store(options.out)) as database:
        runs = database.rows(
            "SELECT run_id, finished_at AS finished_utc, command, files_archived, results_computed, results_replaced, "
            "errors, warnings FROM runs ORDER BY run_id DESC LIMIT 5"
        )
        problems = database.rows("FROM problems WHERE severity != 'info' ORDER BY severity, campaign, file, line")
        unused = database.rows("SELECT campaign, file FROM files WHERE in_inbox AND NOT is_used")
        due = due_specimens(database, today)
    if options.format != "table":
        rows = [{"kind": "run", "message": ", ".join(f"{name} {value}" for name, value in run.items())} for run in runs]
        rows += [{"kind": "problem", **problem} for problem in problems]
        rows += [{"kind": "unused_file", **file, "message": "No sheet names it."} for file in unused]
        rows += [{"kind": "due", "campaign": row["campaign"], "message": str(_due(row, today))} for row in due]
        print_rows(rows, options.format, _COLUMNS)
        return
    if (last_look := Store(options.out).last_look).exists():
        answer(w("Last scheduled run, in local time: {outcome}", outcome=last_look.read_text("utf-8")), "")
    answer(w("Last runs that found something new"))
    print_rows(runs, "table")
    none = Message("status.none")
    lines = ["", w("Open problems: {count}", count=len(problems) or none)]
    lines += describe_problems(problems, w)
    lines += ["", w("Specimens to test within a week: {count}", count=len(due) or none)]
    lines += _cut([f"{row['campaign']}: {w(_due(row, today))}" for row in due], w("... --format csv lists all."))
    lines += ["", w("Files that no sheet names: {count}", count=len(unused) or none)]
    lines += _cut([f"{file['campaign']}/{file['file']}" for file in unused], w("... the files view lists all."))
    answer(*lines)


def _due(specimen: Row, today: date) -> Message:
    values = {"specimen": specimen["specimen_id"], "day": str(specimen["due_date"])}
    return Message("status.overdue" if specimen["due_date"] < today else "status.due", **values)


def _cut(lines: list[str], where_all_are: str) -> list[str]:
    return lines if len(lines) <= _LONGEST_LIST else [*lines[:_LONGEST_LIST], where_all_are]
