"""Times and peak memory, of a call or of a whole process."""

import statistics
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_RUN_IMPORTS = (
    "from pipeline.engine.machine import collect_garbage_seldom; collect_garbage_seldom(); "
    "import pipeline.cli.main, pipeline.cli.run, "
    "pipeline.runs.update, pandera.backends.pandas.container, pandera.strategies.pandas_strategies"
)


@dataclass(frozen=True)
class Cost:
    """`peak_bytes` is the resident memory of the process and its workers together, sampled 50 times a second."""

    seconds: float
    peak_bytes: int


def best_of(count: int, work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(once() for _ in range(count))


def python(*arguments: object) -> Cost:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    family, looks = [process], 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children()] if looks % 25 == 0 else family
            peak = max(peak, sum(member.memory_info().rss for member in family))
        looks += 1
        time.sleep(0.02)
    if process.returncode:
        raise RuntimeError(f"{arguments} exited with {process.returncode}")
    return Cost(time.perf_counter() - start, peak)


def set_aside(store: Path) -> None:
    """Not deleted: for a while after that, ext4 is slow to make new files, which no real first run meets."""
    if store.exists():
        store.rename(store.with_name(uuid.uuid4().hex))


def strutlab(*arguments: object) -> Cost:
    return python("-m", "pipeline", *arguments)


def import_seconds() -> float:
    return python("-c", _RUN_IMPORTS).seconds


def read_csv_seconds(path: Path) -> float:
    """In a new process, as a run is: a warm one already holds the memory that it needs."""
    timed = "import pandas, sys, timeit; print(timeit.timeit(lambda: pandas.read_csv(sys.argv[1]), number=1))"
    return float(subprocess.check_output([sys.executable, "-c", timed, path]))


def in_turns(count: int, *works: Callable[[], float]) -> list[float]:
    """The median time of each. They take turns, so that all meet the same moods of the machine."""
    turns = [[work() for work in works] for _ in range(count)]
    return [statistics.median(own) for own in zip(*turns, strict=True)]


def report(work: str, ours: float, theirs: float, limit: float | None, unit: str = "s") -> None:
    verdict = "" if limit is None else f"at most {limit:g}: {'met' if ours <= limit * theirs else 'MISSED'}"
    print(f"| {work} | {ours:.3g} {unit} | {theirs:.3g} {unit} | {ours / theirs:.2f} | {verdict} |", flush=True)
