"""The run as a Prefect flow, each step a task. Imported only once the server is known."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from prefect import flow, get_client, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.filters import FlowFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State
from prefect.client.schemas.sorting import FlowRunSort
from prefect.events.worker import EventsWorker
from prefect.flow_engine import run_flow
from prefect.logging.handlers import APILogWorker
from prefect.states import Completed, Failed

from pipeline.flows.due import RunOptions
from pipeline.flows.run import Say, Work
from pipeline.flows.runner import Runner
from pipeline.flows.summary import Summary
from pipeline.notes import StrutlabError

T = TypeVar("T")
FLOW_NAME = "strutlab"
KEPT_RUNS = 1000


class TaskRunner(Runner):
    def step(self, name: str, work: Callable[[], T]) -> T:
        self.say(name)
        # The default policy hashes a task's arguments, and never hits from one run to the next.
        return task(name=name, task_run_name=name, cache_policy=NO_CACHE)(lambda: work())()


def run_as_flow(options: RunOptions, work: Work, say: Say, scheduled: FlowRun | None = None) -> Summary:
    summaries: list[Summary] = []
    errors: list[Exception] = []

    @flow(name=FLOW_NAME, description="Takes new files in, and brings the results and reports up to date.")
    def strutlab() -> State:
        try:
            summaries.append(work(TaskRunner(options.store, options.workers, options.dask, say)))
        except Exception as error:
            errors.append(error)
            _leave_artifact([f"The run could not be done: {error}"])
            raise
        return _final_state(summaries[0])

    try:
        run_flow(strutlab, flow_run=scheduled, return_type="state")
    except Exception as error:
        url = os.environ["PREFECT_API_URL"]
        raise StrutlabError(
            f"The Prefect server at {url} cannot be used ({error}). Check PREFECT_API_URL, or run with --direct."
        ) from error
    if errors:
        raise errors[0]
    if not summaries:
        raise StrutlabError("Prefect did not start the run. Run again, or with --direct.")
    forget_old_runs(KEPT_RUNS)
    return summaries[0]


def _final_state(summary: Summary) -> State:
    lines = summary.lines()
    _leave_artifact([f"{summary.computed:,} result(s) computed.", *lines])
    if summary.errors:
        return Failed(name="InputRejected", message=lines[-1])
    return Completed(name="Completed" if summary.computed else "NothingNew", message=lines[-1])


def _leave_artifact(lines: list[str]) -> None:
    # Indented, so that users' text is shown as typed and is no Markdown.
    text = "\n".join(f"    {line}" for line in "\n".join(lines).splitlines())
    create_markdown_artifact(f"Summary of the run\n\n{text}\n", key="strutlab-summary")


def forget_old_runs(kept: int) -> None:
    """Deleting a run deletes its tasks, logs and artifacts. The results' own history is in the store."""
    ended: Any = {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}
    with get_client(sync_client=True) as client:
        old = client.read_flow_runs(
            flow_filter=FlowFilter(name={"any_": [FLOW_NAME]}),  # type: ignore[arg-type]
            flow_run_filter=FlowRunFilter(state=ended),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            offset=kept,
            limit=50,
        )
        for run in old:
            for artifact in client.read_artifacts(flow_run_filter=FlowRunFilter(id={"any_": [run.id]})):  # type: ignore[arg-type]
                client.delete_artifact(artifact.id)
            client.delete_flow_run(run.id)


def send_pending() -> None:
    """Tasks' states and logs are sent in the background, and would be lost with a server that stops first."""
    EventsWorker.drain_all(timeout=5)
    APILogWorker.drain_all(timeout=5)
