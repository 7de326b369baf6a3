"""The server that a run starts for itself."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

from pipeline.flows.server import is_serving
from pipeline.flows.server_database import is_migrated, mark_migrated, may_have_automations
from pipeline.store.folder import Store
from tests.lab import CUBES


def ask(database, statement):
    with closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.mark.slow
def test_runs_are_recorded_in_a_folder_whose_name_looks_like_a_url(lab):
    out = lab.root / "Uji%20Beton #2 100%"
    if os.name == "posix":  # Windows has no such names. DuckDB cannot write under one, so Prefect alone gets it.
        (out / "why?a=b").mkdir(parents=True)
        (out / "prefect").symlink_to(out / "why?a=b")
    database = (out / "prefect" / "prefect.db").resolve()
    for load_kn in (20, 21):  # The second start leaves the migrations out.
        lab.write("c/specimens.csv", CUBES + f"A,mortar,compression,g,50,50,50,{load_kn},\n")
        assert "Starting Prefect" in lab.command("run", lab.raw, "--out", out, "--no-reports").stderr
        assert is_migrated(database)
    assert {path.resolve() for path in lab.root.rglob("*.db")} == {database}
    assert ask(database, "SELECT state_name FROM flow_run") == [("Completed",)] * 2
    assert ask(database, "SELECT DISTINCT state_name FROM task_run") == [("Completed",)]
    assert ask(database, "SELECT count(*) FROM task_run WHERE name = 'Report'") == [(2,)]
    assert not may_have_automations(database)


# Its tasks end far quicker than the server records them, on any machine.
BURST_AND_AUTOMATION = """
import atexit, contextlib, pathlib, sys
from pipeline.flows.server import prefect_server
from pipeline.store.folder import Store

atexit.register((server := contextlib.ExitStack()).close)
server.enter_context(prefect_server(Store(pathlib.Path(sys.argv[1]))))

from prefect import flow, task
from prefect.automations import Automation
from prefect.blocks.webhook import Webhook
from prefect.events import EventTrigger
from prefect.events.actions import CallWebhook

tell = CallWebhook(block_document_id=Webhook(url=sys.argv[2]).save("lab"), payload="{{ event.event }}")
Automation(name="tell", trigger=EventTrigger(expect={"prefect.flow-run.InputRejected"}), actions=[tell]).create()

@task
def step():
    pass

@flow
def burst():
    for _ in range(15):
        step()

burst()
"""


@pytest.mark.slow
def test_the_server_records_each_task_and_sends_its_notifications_before_it_ends(lab):
    told = []

    class Listener(BaseHTTPRequestHandler):
        def do_POST(self):
            told.append(self.rfile.read(int(self.headers["Content-Length"])).decode())
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Listener) as listener:
        Thread(target=listener.serve_forever, daemon=True).start()
        try:
            address = f"http://127.0.0.1:{listener.server_port}"
            subprocess.run([sys.executable, "-c", BURST_AND_AUTOMATION, lab.out, address], check=True, timeout=300)
            states = ask(lab.store.prefect / "prefect.db", "SELECT state_name FROM task_run")
            lab.write("c/specimens.csv", CUBES + "A,mortar,compression,g,5,50,50,20,\n")
            lab.command("run", lab.raw, "--out", lab.out, "--no-reports", code=1)
        finally:
            listener.shutdown()
    assert (states, told) == ([("Completed",)] * 15, ["prefect.flow-run.InputRejected"])


def test_work_is_left_out_only_where_the_database_shows_that_none_is_due(tmp_path):
    database = tmp_path / "prefect.db"
    assert (is_migrated(database), may_have_automations(database), database.exists()) == (False, False, False)
    ask(database, "CREATE TABLE automation AS SELECT 'tell me' AS name")
    assert (is_migrated(database), may_have_automations(database)) == (False, True)
    mark_migrated(database)
    assert is_migrated(database)
    ask(database, "PRAGMA user_version = 7")
    assert not is_migrated(database)
    database.write_bytes(b"no database" * 100)
    assert (is_migrated(database), may_have_automations(database)) == (False, True)


def test_a_server_is_known_after_the_clock_is_set_and_is_not_that_of_a_stores_copy(lab):
    lab.store.prefect.mkdir(parents=True)
    command = [sys.executable, "-c", "input()", "pipeline.flows.server_process"]
    with subprocess.Popen(command, cwd=lab.store.prefect, stdin=subprocess.PIPE) as process:
        record = {"pid": process.pid, "url": None, "created": 0}  # The first release stored a start time too.
        (lab.store.prefect / "server.json").write_text(json.dumps(record))
        copy = Store(shutil.copytree(lab.out, lab.root / "copy"))
        assert (is_serving(lab.store), is_serving(copy)) == (True, False)
        process.communicate(b"\n")
    assert not is_serving(lab.store)
