"""The real command, serving a lab of the test's own."""

import os
import re
import subprocess
import time
from contextlib import contextmanager

import httpx
import psutil

from tests.lab import COMMAND

PATIENCE_S = 120


@contextmanager
def opened(lab, language="en"):
    """A client at the printed address. The workbench must then stop when told to, and take its children with it."""
    command = [*COMMAND, "open", lab.raw, "--out", lab.out, "--port", "0", "--no-browser"]
    environment = os.environ | {"STRUTLAB_LANGUAGE": language}
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=PATIENCE_S, trust_env=False) as client:
                yield client
        finally:
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
            process.terminate()
            assert psutil.wait_procs(family, 30)[1] == []


def settled(client):
    """The state once a run has ended."""
    client.post("run")
    deadline = time.monotonic() + PATIENCE_S
    while (state := client.get("state").json())["step"]:
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return state
