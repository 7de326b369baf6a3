"""Runs the flow for the command, which wants its summary or its error. Imported only once the server is known."""

import os
from collections.abc import Callable
from typing import Any

from prefect import get_client
from prefect.client.schemas.filters import FlowFilter, FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import State

from pipeline.events import Event, listening
from pipeline.flows.flow import process_inbox
from pipeline.notes import StrutlabError
from pipeline.runs.due import RunOptions
from pipeline.runs.summary import Summary

KEPT_RUNS = 1000


def _as_new_run(parameters: dict[str, Any]) -> State:
    return process_inbox(**parameters, return_state=True)


def launch(options: RunOptions, start: Callable[[dict[str, Any]], Any] = _as_new_run) -> Summary:
    """`start` runs the flow with the given parameters, and returns its state."""
    own = {name: getattr(options, name) for name in ("raw", "reports", "settle_s", "wait_s", "workers", "dask")}
    events: list[Event] = []
    try:
        with listening(events.append):
            state = start(own | {"out": options.store.root})
    except Exception as error:
        raise StrutlabError("prefect.unusable", url=os.environ["PREFECT_API_URL"], error=str(error)) from error
    if summary := next((event for event in events if isinstance(event, Summary)), None):
        forget_old_runs(KEPT_RUNS)
        return summary
    failure = state.result(raise_on_failure=False) if state.is_failed() else None
    raise failure if isinstance(failure, Exception) else StrutlabError("prefect.not_started")


def forget_old_runs(kept: int) -> None:
    """Deleting a run deletes its tasks and logs. The results' own history is in the store."""
    ended = {"state": {"type": {"any_": ["COMPLETED", "FAILED", "CRASHED", "CANCELLED"]}}}
    with get_client(sync_client=True) as client:
        old = client.read_flow_runs(
            flow_filter=FlowFilter.model_validate({"name": {"any_": [process_inbox.name]}}),
            flow_run_filter=FlowRunFilter.model_validate(ended),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
            offset=kept,
            limit=50,
        )
        for run in old:
            own = FlowRunFilter.model_validate({"id": {"any_": [run.id]}})
            for artifact in client.read_artifacts(flow_run_filter=own):
                client.delete_artifact(artifact.id)
            client.delete_flow_run(run.id)
