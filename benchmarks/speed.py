"""Every speed and memory target, each beside its yardstick in the same run.

python -m benchmarks.speed [reader large many history envelope wall prefect reports workbench]
"""

import itertools
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.inputs import GROUP_SIZE, add_cubes, cyclic_record, write_cyclic
from benchmarks.measuring import (
    Cost,
    best_of,
    import_seconds,
    in_turns,
    python,
    read_csv_seconds,
    report,
    set_aside,
    strutlab,
)
from benchmarks.reports import reports
from benchmarks.workbench import workbench
from pipeline.curves.lateral_test import reduce_lateral_test
from pipeline.ingest.logger.reader import read_logger
from pipeline.structure.wall.model import Solid, Wall, build_mesh
from pipeline.structure.wall.statics import Statics, factorise

MIB = 2**20


def run(raw: Path, fresh: bool = True) -> Cost:
    out = raw.with_name(f"{raw.name}-out")
    if fresh:
        set_aside(out)
    return strutlab("run", raw, "--out", out, "--direct", "--no-reports")


def library_seconds() -> float:
    return python("-c", "import pandas, pandera.pandas, duckdb").seconds


def reader(scratch: Path) -> None:
    path = write_cyclic(scratch / "c", 1_000_000)

    def compare(name: str, separator: str, decimal: str) -> None:
        ours, theirs = in_turns(
            15,
            lambda: best_of(1, lambda: read_logger(path.read_bytes())),
            lambda: best_of(1, lambda: pd.read_csv(path, sep=separator, decimal=decimal)),
        )
        report(f"Read 1M x 8, {name}; read_csv", ours, theirs, 2)

    compare("decimal points", ",", ".")
    path.write_bytes(path.read_bytes().translate(bytes.maketrans(b",.", b";,")))
    compare("decimal commas", ";", ",")


def large(scratch: Path) -> None:
    path = write_cyclic(scratch / "large", 5_000_000)
    write_cyclic(scratch / "tenth", 500_000)
    peak_bytes = run(scratch / "large").peak_bytes
    whole, tenth, imports, read_csv = in_turns(
        7,
        lambda: run(scratch / "large").seconds,
        lambda: run(scratch / "tenth").seconds,
        import_seconds,
        lambda: read_csv_seconds(path),
    )
    report("5M x 8 record to stored results; read_csv", whole - imports, read_csv, 5)
    report("Its peak memory; the file", peak_bytes / MIB, path.stat().st_size / MIB, 4, "MiB")
    report("5M rows; 0.5M rows, imports apart", whole - imports, tenth - imports, 12)


def many(scratch: Path) -> None:
    add_cubes(scratch / "c", range(2000))
    ours, loop = in_turns(
        5, lambda: run(scratch / "c").seconds, lambda: python("-m", "benchmarks.plain_loop", scratch / "c").seconds
    )
    report("2,000 files; a plain loop, both with their imports", ours, loop, 1)


def history(scratch: Path) -> None:
    for name, count in (("one", 1), ("thousand", 1000), ("all", 10_000)):
        add_cubes(scratch / name, range(count))
    tenth, whole = run(scratch / "thousand"), run(scratch / "all")
    report("10,000 files; 1,000 files", whole.seconds, tenth.seconds, 12)
    report("Their peak memory", whole.peak_bytes / MIB, tenth.peak_bytes / MIB, 1.25, "MiB")
    imports = min(library_seconds() for _ in range(3))
    quick: dict[str, Callable[[], Cost]] = {
        "Nothing new among 10,000": lambda: run(scratch / "all", fresh=False),
        "--help": lambda: strutlab("--help"),
        "A simple sql": lambda: strutlab("sql", "SELECT count(*) FROM specimen_results", "--out", scratch / "all-out"),
    }
    for name, work in quick.items():
        report(f"{name}; importing pandas, pandera and duckdb", min(work().seconds for _ in range(3)), imports, 1)
    # Each starts a group of its own, as it does when it is alone.
    numbers = itertools.count(10_000, GROUP_SIZE)

    def one_more() -> float:
        add_cubes(scratch / "all", range(number := next(numbers), number + 1))
        return run(scratch / "all", fresh=False).seconds

    added, alone = in_turns(7, one_more, lambda: run(scratch / "one").seconds)
    report("One new file among 10,000; that file alone", added, alone, 2)


def envelope(scratch: Path) -> None:
    import hysteresis

    travel, load = cyclic_record(1_000_000)
    found: dict[str, str] = {}

    def ours() -> None:
        test = reduce_lateral_test(travel, 1e3 * load)
        found["strutlab"] = f"{len(test.history.reversals)} reversals, peak {test.envelopes['push'].peak_n / 1e3:.1f}"

    def theirs() -> None:
        loops = hysteresis.Hysteresis(np.column_stack([travel, load]))
        found["hysteresis"] = (
            f"{len(loops.reversalIndexes) - 2} reversals, peak {hysteresis.getBackboneCurve(loops).y.max():.1f}"
        )

    report("Envelope of 1M noisy points; hysteresis", best_of(3, ours), best_of(1, theirs), 0.1)
    print(f"Truth: 48 reversals, peak 135. {found}")


def wall(scratch: Path) -> None:
    panel = Wall(4000, 2500, 100, Solid(2000, 0.15, 1700))

    def whole() -> Statics:
        statics = Statics(panel, build_mesh(panel, "quad", 14.15))
        statics.stresses_mpa(statics.solve(statics.along(x=statics.top_shares)))
        return statics

    matrix = whole().free_stiffness
    solve = best_of(3, lambda: factorise(matrix).solve(np.ones(matrix.shape[0])))
    report(f"Mesh to stresses, {matrix.shape[0]:,} degrees of freedom; the sparse solve", best_of(3, whole), solve, 3)


def prefect(scratch: Path) -> None:
    add_cubes(scratch / "c", range(1))

    def through_prefect() -> float:
        return strutlab("run", scratch / "c", "--out", scratch / "p", "--no-reports").seconds

    report("One file through Prefect, first start; --direct", through_prefect(), run(scratch / "c").seconds, None)
    # In turns, and each way adds the same file to a store that has the same files.
    turns = []
    for number in range(1, 4):
        add_cubes(scratch / "c", range(number, number + 1))
        turns.append((through_prefect(), run(scratch / "c", fresh=False).seconds, library_seconds()))
    later, direct, imports = np.min(turns, axis=0)
    report("One file through Prefect, later start; --direct", later, direct, None)
    report("What Prefect adds to that; importing pandas, pandera and duckdb", later - direct, imports, 4.5)


if __name__ == "__main__":
    print("| Work; its yardstick | strutlab | Yardstick | Ratio | Target |\n|---|---|---|---|---|")
    for benchmark in (reader, large, many, history, envelope, wall, prefect, reports, workbench):
        if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            with tempfile.TemporaryDirectory() as folder:
                benchmark(Path(folder))
