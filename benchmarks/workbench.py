"""What a person waits for in the workbench."""

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import pandas as pd

from benchmarks.inputs import add_cubes, write_cyclic
from benchmarks.measuring import best_of, report, strutlab


@contextmanager
def _opened(raw: Path, out: Path, client: httpx.Client) -> Iterator[None]:
    command = [sys.executable, "-m", "pipeline", "open", raw, "--out", out, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            client.base_url = re.search(r"http://\S+", process.stdout.readline())[0]
            yield
        finally:
            process.terminate()


def workbench(scratch: Path) -> None:
    raw, out, client = scratch / "raw", scratch / "out", httpx.Client(timeout=120, trust_env=False)
    for number in range(100):
        add_cubes(raw / f"c{number}", range(3 * number, 3 * number + 3))
    strutlab("run", raw, "--out", out, "--direct", "--no-reports")

    def first_page() -> float:
        start = time.perf_counter()
        with _opened(raw, out, client):
            client.get("").raise_for_status()
            return time.perf_counter() - start

    status = min(strutlab("status", "--out", out).seconds for _ in range(3))
    report("From open to its first page, 100 campaigns; status", min(first_page() for _ in range(3)), status, 3)

    for folder in (raw, out):
        shutil.rmtree(folder)
    path, record = write_cyclic(raw / "c", 5_000_000), {"name": "c", "sheet": "frames", "id": "W"}
    strutlab("run", raw, "--out", out, "--direct")
    read_csv = best_of(3, lambda: pd.read_csv(path))

    def ask(address: str, **more: float) -> float:
        return best_of(1, lambda: client.get(address, params=record | more).raise_for_status())

    with _opened(raw, out, client):
        # The way to a record leads through its campaign's page, which takes a person a few seconds.
        ask("campaign")
        time.sleep(5)
        report("A 5M-row record's page and curve; read_csv", ask("record") + ask("record/trace"), read_csv, 1)
        zooms = [ask("record/trace", left=-reach, right=reach, bottom=-200, top=200) for reach in (30, 10, 1, 0.001)]
        report("Its slowest zoom; read_csv", max(zooms), read_csv, 1)
