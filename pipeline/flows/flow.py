"""The run as a Prefect flow: a task for each step, and for each kind of result."""

from pathlib import Path
from typing import TYPE_CHECKING

from prefect import flow, get_run_logger, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed, Failed, State

from pipeline.events import Event, Notice, Progress, Status, emit, listening
from pipeline.runs.due import Due, RunOptions
from pipeline.runs.run import sum_up, taking_turn, updating
from pipeline.runs.summary import Summary
from pipeline.store.folder import Store
from pipeline.store.reading import WAIT_S

if TYPE_CHECKING:
    from pipeline.results.planning import Kind
    from pipeline.runs.update import Update

# The UI loads a table whole. The view `problems` has them all.
_SHOWN_PROBLEMS = 500
_SHOWN_COLUMNS = ("severity", "campaign", "file", "line", "code", "message")


# Prefect's default cache hashes a task's arguments, and never hits from one run to the next. The store is the cache.
@task(task_run_name="Archive new files", cache_policy=NO_CACHE)
def archive_files(update: "Update") -> dict[str, int]:
    return _logged(update.archive_files())


@task(task_run_name="{kind.title}", cache_policy=NO_CACHE)
def compute(update: "Update", kind: "Kind") -> dict[str, int]:
    return _logged(update.compute(kind))


@task(task_run_name="Store the results", cache_policy=NO_CACHE)
def store_results(update: "Update") -> dict[str, int]:
    return _logged(update.store_results())


@task(task_run_name="Report", cache_policy=NO_CACHE)
def report(options: RunOptions, due: Due) -> Summary:
    summary = sum_up(options, due)
    if summary.problems:
        rows = [{name: row[name] for name in _SHOWN_COLUMNS} for row in summary.problems[:_SHOWN_PROBLEMS]]
        create_table_artifact(rows, key="strutlab-problems", description=str(summary.text))
    return summary


@flow(name="strutlab")
def process_inbox(
    raw: Path = Path("raw_data"),
    out: Path = Path("outputs"),
    reports: bool = True,
    settle_s: float = 0.0,
    wait_s: float = WAIT_S,
    workers: int = 1,
    dask: str | None = None,
) -> State:
    """Takes new files in, and brings the results and reports up to date.

    Returns the counts computed, specimens, frames, walls, errors and warnings. It fails as InputRejected while any
    input in the inbox is rejected; the rest is stored all the same.
    """
    options = RunOptions(raw, Store(out.resolve()), reports, settle_s, wait_s, workers, dask)
    with listening(_log), taking_turn(options) as due:
        if due:
            with updating(options, due) as update:
                archive_files(update)
                for kind in update.kinds:
                    compute.with_options(name=kind.stage)(update, kind)
                store_results(update)
        summary = report(options, due)
    emit(summary)
    if summary.errors:
        return Failed(name="InputRejected", message=str(summary.text))
    name = "Completed" if summary.computed else "NothingNew"
    return Completed(name=name, message=str(summary.text), data=summary.counts)


def _log(event: Event) -> None:
    match event:
        case Notice(text):
            get_run_logger().warning("%s", text)
        case Status(text):
            get_run_logger().info("%s", text)
        case Progress(done, total):
            get_run_logger().info("%d of %d", done, total)


def _logged(counts: dict[str, int]) -> dict[str, int]:
    get_run_logger().info("%s", counts)
    return counts
