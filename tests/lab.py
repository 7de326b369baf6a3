"""A small lab for tests: an inbox of synthetic files, a real store, and the real command."""

import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np

from pipeline.runs.due import RunOptions
from pipeline.runs.run import run
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.store.writing import next_database

CUBES = "specimen_id,material,test,group,length_mm,width_mm,height_mm,max_load_kn,file\n"
COMMAND = [sys.executable, "-m", "pipeline"]
PANEL = {
    "clear_height_mm": 750,
    "clear_length_mm": 875,
    "column_depth_mm": 125,
    "column_width_mm": 125,
    "beam_depth_mm": 150,
    "beam_width_mm": 150,
    "column_bars": "4D10",
    "fc_mpa": 20,
    "fy_mpa": 390,
}
BARE_KN = {0: 0, 4: 20, 10: 32, 20: 40, 40: 36}
WALL_KN = {0: 0, 1.5: 45, 6: 70, 18: 25, 30: 25}


def sheet(*rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    return (
        "\n".join(
            ",".join(str(row.get(name, "")) for name in names) for row in [dict(zip(names, names, strict=True)), *rows]
        )
        + "\n"
    )


def log(**channels):
    rows = zip(*channels.values(), strict=True)
    return ",".join(channels) + "\n" + "".join(",".join(f"{value:.5f}" for value in row) + "\n" for row in rows)


def crushing(peak_kn, rows=60):
    return log(load_kN=np.interp(np.arange(rows), [0, rows * 2 // 3, rows - 1], [0, peak_kn, peak_kn / 2]))


def along(curve, travel):
    return np.interp(travel, list(curve), list(curve.values()))


def push(*curves, end=30):
    travel = np.linspace(0, end, 4 * end + 1)
    return log(displacement_mm=travel, load_kN=sum(along(curve, travel) for curve in curves))


@cache
def empty_database():
    """Declaring the views is a third of a small run. Runs of the command itself still start from nothing."""
    with tempfile.TemporaryDirectory() as folder:
        with next_database(store := Store(Path(folder))):
            pass
        return store.database.read_bytes()


class Lab:
    def __init__(self, root):
        self.root, self.raw, self.out = root, root / "raw", root / "out"
        self.store = Store(self.out)

    def write(self, name, content):
        path = self.raw / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        # Old enough that a run need not wait to see whether it is still being written.
        os.utime(path, (time.time() - 100,) * 2)
        return path

    def write_frames(self, campaign="c", **infilled):
        self.write(f"{campaign}/bare.csv", push(BARE_KN, end=40))
        self.write(f"{campaign}/infilled.csv", push(BARE_KN, WALL_KN))
        wall = {"bare_frame_id": "BF", "wall_thickness_mm": 70, "fm_mpa": 4.6, "em_mpa": 1518}
        rows = [
            {"frame_id": "BF", "kind": "bare", "file": "bare.csv", **PANEL},
            {"frame_id": "IF", "kind": "infilled", "file": "infilled.csv", **PANEL, **wall, **infilled},
        ]
        self.write(f"{campaign}/frames.csv", sheet(*rows))

    def run(self, **options):
        if not self.out.exists():
            self.out.mkdir(parents=True)
            self.store.database.write_bytes(empty_database())
        return run(RunOptions(**{"raw": self.raw, "store": self.store, "reports": False} | options))

    def rows(self, query):
        with read_database(self.store) as database:
            return database.rows(query)

    def values(self, query):
        return [next(iter(row.values())) for row in self.rows(query)]

    def by(self, query):
        return dict(tuple(row.values()) for row in self.rows(query))

    def codes(self):
        return set(self.values("SELECT code FROM problems WHERE severity != 'info'"))

    def command(self, *arguments, code=0, **options):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            cwd=self.root,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            **options,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == code, done.stdout + done.stderr
        return done
