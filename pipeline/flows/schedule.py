"""The deployment, and the loop that starts its runs one at a time."""

import pickle
import time
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NoReturn
from uuid import UUID

import httpx
from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import DeploymentScheduleCreate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter
from prefect.client.schemas.schedules import CronSchedule, IntervalSchedule
from prefect.exceptions import PrefectException
from prefect.settings import get_current_settings
from prefect.states import Cancelled, Crashed, Pending

from pipeline.children import child
from pipeline.events import Notice, emit
from pipeline.flows.flow import process_inbox
from pipeline.notes import StrutlabError
from pipeline.runs.due import RunOptions
from pipeline.store.folder import safe_name
from pipeline.wording import Message

_POLL_S = 2.0
_PASSING = (httpx.HTTPError, PrefectException)


def register(options: RunOptions, every: timedelta | None, cron: tuple[str, str] | None) -> UUID:
    """`cron` is the expression and its time zone.

    The deployment has no parameters, so the API cannot redirect a run.
    """
    schedule = CronSchedule(cron=cron[0], timezone=cron[1]) if cron else IntervalSchedule(interval=every or timedelta())
    try:
        with get_client(sync_client=True) as client:
            deployment = client.create_deployment(
                client.create_flow_from_name(process_inbox.name),
                name=safe_name(str(options.store.root)),
                description="Run by strutlab serve.",
                schedules=[DeploymentScheduleCreate(schedule=schedule, active=True)],
                paused=False,
            )
            _mark_crashed(client, deployment)
            if every:
                client.create_flow_run_from_deployment(deployment)
            return deployment
    except _PASSING as error:
        raise StrutlabError("prefect.cannot_register", error=str(error)) from error


def _mark_crashed(client: SyncPrefectClient, deployment: UUID) -> None:
    """Runs that were under way when their process was killed."""
    unfinished = FlowRunFilter.model_validate({"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}})
    own = DeploymentFilter.model_validate({"id": {"any_": [deployment]}})
    for run in client.read_flow_runs(deployment_filter=own, flow_run_filter=unfinished):
        client.set_flow_run_state(
            run.id, Crashed(message="Its process ended. The next run finishes the work."), force=True
        )


def keep_running(options: RunOptions, deployment: UUID, is_up: Callable[[], bool]) -> NoReturn:
    """Prefect's own runner would queue the runs that fell due meanwhile. Here the latest stands for them all."""
    failing = False
    with get_client(sync_client=True) as client:
        try:
            while is_up():
                try:
                    _start_what_is_due(client, options, deployment)
                    failing = False
                except _PASSING as error:
                    if not failing:
                        emit(Notice(Message("prefect.silent", error=str(error))))
                    failing = True
                time.sleep(_POLL_S)
        finally:
            with suppress(*_PASSING):
                _mark_crashed(client, deployment)
                client.pause_deployment(deployment)
    raise StrutlabError("prefect.stopped", log=options.store.prefect / "server.log")


def _start_what_is_due(client: SyncPrefectClient, options: RunOptions, deployment: UUID) -> None:
    due = client.get_scheduled_flow_runs_for_deployments([deployment], scheduled_before=datetime.now(UTC))
    if not due:
        return
    for missed in due[:-1]:
        client.delete_flow_run(missed.id)
    run = due[-1].id
    client.set_flow_run_state(run, Pending())
    with child("pipeline.flows.scheduled_run", str(run), b64encode(pickle.dumps(options)).decode()) as process:
        while process.poll() is None:
            time.sleep(_POLL_S / 2)
            with suppress(*_PASSING):
                if (state := client.read_flow_run(run).state) and state.is_cancelling():
                    client.set_flow_run_state(run, Cancelled(), force=True)
                    break
    _mark_crashed(client, deployment)


def ui_address() -> str:
    return str(get_current_settings().ui_url)
