"""The schedule, on a real Prefect server."""

import json
import os
import signal
import subprocess
import time
from contextlib import contextmanager
from datetime import UTC, datetime

import httpx
import psutil
import pytest

from tests.lab import COMMAND, CUBES

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def eventually(look, limit_s=150):
    deadline = time.monotonic() + limit_s
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.3)
    return found


@contextmanager
def serving(lab, *when):
    command = [*COMMAND, "serve", lab.raw, "--out", lab.out, "--no-reports", "--port", "0", *when]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"TZ": "Asia/Jakarta"}
    ) as process:
        try:
            url = next(line.split()[-1] for line in process.stdout if line.startswith("Prefect UI"))
            # The server drops a connection after an answer of 503, so none is used twice.
            once = httpx.Limits(max_keepalive_connections=0)
            with httpx.Client(base_url=url, trust_env=False, timeout=60, limits=once) as web:
                yield process, web
        finally:
            process.kill()


def posted(web, path, content):
    """As Prefect's own client does, it asks again while the server's database is busy."""

    def attempt():
        response = web.post(path, json=content)
        return response.status_code != 503 and response

    return eventually(attempt).raise_for_status().json()


def listed(web, what):
    return posted(web, f"/api/{what}/filter", {})


def stop(process, number):
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(number)
    code = process.wait(60)

    def is_gone(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert family and eventually(lambda: all(map(is_gone, family)), 30)
    return code


@pytest.mark.slow
def test_serve_from_start_to_each_kind_of_stop(lab):
    lab.write("c/specimens.csv", CUBES + "A,mortar,compression,g,50,50,50,20,\n")
    with serving(lab, "--every", "3s") as (process, web):
        assert web.base_url.host == "127.0.0.1"
        assert "<html" in web.get("/", follow_redirects=True).text
        for foreign in ({"Origin": "http://elsewhere.example"}, {"Host": "elsewhere.example"}):
            assert web.post("/api/flows/", json={"name": "x"}, headers=foreign).status_code == 403
        eventually(lambda: any(run["state_name"] == "Completed" for run in listed(web, "flow_runs")))
        lab.write("c/specimens.csv", CUBES + "A,mortar,compression,g,5,50,50,20,\n")
        eventually(lambda: any(run["state_name"] == "InputRejected" for run in listed(web, "flow_runs")))
        assert any(
            artifact["type"] == "table" and json.loads(artifact["data"])[0]["line"] == 2
            for artifact in listed(web, "artifacts")
        )
        assert eventually(lambda: "Reduce material tests" in {task["name"] for task in listed(web, "task_runs")})
        spans = sorted((run["start_time"], run["end_time"]) for run in listed(web, "flow_runs") if run["end_time"])
        assert [time for span in spans for time in span] == sorted(time for span in spans for time in span)
        stop(process, signal.SIGKILL)
    killed_at = datetime.now(UTC)

    with serving(lab, "--cron", "0 2 1 1 *") as (process, web):
        (deployment,) = listed(web, "deployments")
        assert [entry["schedule"]["timezone"] for entry in deployment["schedules"]] == ["Asia/Jakarta"]
        assert "already running" in lab.command("serve", lab.raw, "--out", lab.out, code=2).stderr
        for environment in ({}, {"PREFECT_API_URL": f"{web.base_url}/api"}):
            lab.write("../other/specimens.csv", CUBES + f"A,mortar,compression,g,50,50,50,{21 + len(environment)},\n")
            done = lab.command(
                "run", lab.root / "other", "--out", lab.out, "--no-reports", env=os.environ | environment
            )
            assert "Starting Prefect" not in done.stderr
        # Runs of the earlier schedule may still fall due, so only those of before now can be counted on.
        runs = listed(web, "flow_runs")
        assert [run["state_name"] for run in runs if not run["deployment_id"]] == ["Completed"] * 2
        assert all(datetime.fromisoformat(r["start_time"]) > killed_at for r in runs if r["state_type"] == "RUNNING")
        ended = {run["id"] for run in runs if run["end_time"]}
        script = "from pipeline.flows.launch import forget_old_runs; forget_old_runs(1)"
        own = {"PREFECT_API_URL": f"{web.base_url}/api", "PREFECT_HOME": str(lab.store.prefect), "DO_NOT_TRACK": "1"}
        subprocess.run([COMMAND[0], "-c", script], env=os.environ | own, check=True)
        with_artifact = {artifact["flow_run_id"] for artifact in listed(web, "artifacts")}
        kept = {run["id"] for run in listed(web, "flow_runs") if run["state_type"] != "SCHEDULED"}
        assert len(ended & kept) <= 1 < len(ended)
        assert kept and with_artifact <= kept
        check_a_labs_own_flows(lab, web, os.environ | own)
        assert stop(process, signal.SIGTERM) == 0


SUBFLOW = """
from prefect import flow
from pipeline.flows import process_inbox

@flow
def nightly():
    return process_inbox(raw="mine", out="my-store", reports=False)

print(nightly())
"""
SERVED = """
from pipeline.flows import process_inbox
process_inbox.serve(name="ours", parameters={"raw": "mine", "out": "my-store", "reports": False})
"""


def check_a_labs_own_flows(lab, web, environment):
    """On the server that is up anyway, since starting one takes long."""
    lab.write("../mine/specimens.csv", CUBES + "A,mortar,compression,g,50,50,50,20,\n")
    here = {"cwd": lab.root, "env": environment | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}}
    printed = subprocess.run([COMMAND[0], "-c", SUBFLOW], capture_output=True, text=True, check=True, **here).stdout
    assert "'specimens': 1, 'frames': 0, 'walls': 0, 'errors': 0" in printed
    assert [run["state_name"] for run in listed(web, "flow_runs") if run["parent_task_run_id"]] == ["Completed"]
    assert eventually(lambda: any("'computed': 1" in log["message"] for log in listed(web, "logs")))
    with subprocess.Popen([COMMAND[0], "-c", SERVED], stdout=subprocess.DEVNULL, **here) as served:
        try:
            (ours,) = eventually(lambda: [own["id"] for own in listed(web, "deployments") if own["name"] == "ours"])
            run = posted(web, f"/api/deployments/{ours}/create_flow_run", {"state": {"type": "SCHEDULED"}})
            only = {"flow_runs": {"id": {"any_": [run["id"]]}}}
            ended = eventually(lambda: [own for own in posted(web, "/api/flow_runs/filter", only) if own["end_time"]])
            assert [own["state_name"] for own in ended] == ["NothingNew"]
        finally:
            served.terminate()


def test_a_bad_schedule_is_refused_before_anything_starts(lab, call):
    code, _, said = call("serve", lab.raw, "--out", lab.out, "--cron", "at two")
    assert (code, '"0 2 * * *"' in said, lab.out.exists()) == (2, True, False)
