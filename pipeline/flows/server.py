"""Finds or starts the Prefect server that a run reports to."""

import atexit
import json
import os
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import filelock
import psutil

from pipeline.children import WIND_DOWN_S, child
from pipeline.events import Status, emit
from pipeline.flows.environment import isolate
from pipeline.flows.loading import load_ahead
from pipeline.flows.server_database import is_migrated, mark_migrated, may_have_automations
from pipeline.loopback import listen
from pipeline.notes import StrutlabError
from pipeline.runs.due import RunOptions
from pipeline.runs.summary import Summary
from pipeline.store.folder import Store, replacing
from pipeline.wording import Message

_START_S, _USUAL_PORT = 240, 4200
_DATABASE = "prefect.db"
_SERVER_SETTINGS = {
    # From the server's working folder. In a whole path, a "%20" or a "?" would be read as part of the URL.
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{_DATABASE}",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    # Or it would load every installed integration, Dask among them, for the blocks that it does not register.
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
    "PREFECT_SERVER_UI_API_URL": "/api",
    "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "2",
}
# A server that we started has the client's version, and checks origins in place of tokens.
_OWN_CLIENT_SETTINGS = {
    "PREFECT_CLIENT_SERVER_VERSION_CHECK_ENABLED": "false",
    "PREFECT_CLIENT_CSRF_SUPPORT_ENABLED": "false",
}


@contextmanager
def prefect_server(store: Store, serve_port: int | None = None) -> Iterator[str]:
    """The API's address, which is in the environment too: the user's own server, this store's, or a new one.

    With `serve_port` a new server has the UI and the scheduler; 0 is any free port.
    """
    if url := isolate(store):
        yield url
        return
    # Two servers on one home race over its database.
    lock = filelock.FileLock(store.prefect / "server.lock")
    deadline = time.monotonic() + _START_S
    while not _acquired(lock):
        if url := _serving(store):
            if serve_port is not None:
                raise StrutlabError("prefect.already_serving", folder=store.root, url=url.removesuffix("/api"))
            os.environ["PREFECT_API_URL"] = url
            yield url
            return
        if time.monotonic() > deadline:
            raise StrutlabError("prefect.busy", folder=store.root)
    try:
        _end_orphan(store)
        is_first = serve_port is None and not (store.prefect / _DATABASE).exists()
        emit(Status(Message("prefect.first_start") if is_first else Message("Starting Prefect")))
        with _started(store, serve_port) as url:
            yield url
    finally:
        lock.release()


def _acquired(lock: filelock.BaseFileLock) -> bool:
    with suppress(filelock.Timeout):
        lock.acquire(timeout=0.5)
    return lock.is_locked


def _recorded(store: Store) -> tuple[psutil.Process, str | None] | None:
    """The server in the store's record, if that very process is alive, and its address if others may join it."""
    with suppress(OSError, ValueError, KeyError, psutil.Error):
        record = json.loads((store.prefect / "server.json").read_bytes())
        process = psutil.Process(record["pid"])
        # Not by its start time, which on Linux moves whenever the clock is set.
        if f"{__name__}_process" in process.cmdline() and store.prefect.samefile(process.cwd()):
            return process, record["url"]
    return None


def _serving(store: Store) -> str | None:
    _, url = _recorded(store) or (None, None)
    return url if url and _is_healthy(url) else None


def _end_orphan(store: Store) -> None:
    if recorded := _recorded(store):
        with suppress(psutil.Error):
            recorded[0].kill()
            recorded[0].wait(2)


def _is_healthy(url: str) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/health", timeout=2):
            return True
    except OSError:
        return False


def _free_port(wanted: int) -> int:
    with listen(wanted, wanted == _USUAL_PORT) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _started(store: Store, serve_port: int | None) -> Iterator[str]:
    port, home = _free_port(serve_port or 0), store.prefect.resolve()
    url = os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{port}/api"
    mode = "once" if serve_port is None else "schedules"
    must_migrate = not is_migrated(home / _DATABASE)
    settings = os.environ | _SERVER_SETTINGS
    settings["PREFECT_SERVER_UI_STATIC_DIRECTORY"] = str(home / "ui")
    settings["PREFECT_SERVER_DATABASE_MIGRATE_ON_START"] = str(must_migrate)
    if serve_port is None:
        settings["PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED"] = str(may_have_automations(home / _DATABASE))
    os.environ |= _OWN_CLIENT_SETTINGS
    with (
        (home / "server.log").open("wb") as log,
        child(
            f"{__name__}_process",
            str(port),
            mode,
            grace_s=WIND_DOWN_S,
            env=settings,
            cwd=home,
            stdout=log,
            stderr=subprocess.STDOUT,
        ) as process,
    ):
        record = {"pid": process.pid, "url": None if serve_port is None else url}
        with replacing(home / "server.json") as file:
            file.write(json.dumps(record).encode())
        load_ahead(for_a_run=serve_port is None)
        deadline = time.monotonic() + _START_S
        while not _is_healthy(url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise StrutlabError("prefect.did_not_start", log=home / "server.log", home=home)
            time.sleep(0.02)
        if must_migrate:
            mark_migrated(home / _DATABASE)
        yield url


def through_prefect(options: RunOptions) -> Summary:
    """For a process that ends after it."""
    # Prefect sends its last logs and states as the process ends. What is registered before its import runs after that.
    server = ExitStack()
    atexit.register(server.close)
    server.enter_context(prefect_server(options.store))
    from pipeline.flows.launch import launch

    return launch(options)


def is_serving(store: Store) -> bool:
    return _recorded(store) is not None
