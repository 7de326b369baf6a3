"""Synthetic records and campaigns of any size."""

import os
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from pipeline.curves.arrays import Array

HEADER = "specimen_id,material,test,group,length_mm,width_mm,height_mm,file\n"
GROUP_SIZE = 5


def cyclic_record(rows: int) -> tuple[Array, Array]:
    """24 cycles, and so 48 reversals, with a peak of 135 kN and 0.005 mm of noise. In mm and kN."""
    tips = np.repeat([1, 2, 4, 6, 9, 12, 16, 20], 6) * np.tile([1, -1], 24)
    path = np.concatenate([[0], tips, [0]])
    along = np.append(0, np.cumsum(np.abs(np.diff(path))))
    travel = np.interp(np.linspace(0, along[-1], rows), along, path)
    load = np.sign(travel) * np.interp(np.abs(travel), [0, 2, 9, 20], [0, 90, 135, 100])
    random = np.random.default_rng(0)
    return travel + random.normal(0, 0.005, rows), load + random.normal(0, 0.1, rows)


def aged(path: Path) -> Path:
    """Old enough that a run does not wait to see whether it is still being written."""
    os.utime(path, (time.time() - 100,) * 2)
    return path


def write_cyclic(folder: Path, rows: int) -> Path:
    folder.mkdir(parents=True)
    travel, load = cyclic_record(rows)
    columns = {"time_s": np.arange(rows) / 100, "load_kN": load, "top_mm": travel}
    columns |= {f"gauge{number}_microstrain": load * number + travel for number in range(1, 6)}
    pyarrow.csv.write_csv(pa.table({name: np.round(values, 4) for name, values in columns.items()}), folder / "log.csv")
    (folder / "frames.csv").write_text("frame_id,kind,file,drift_height_mm\nW,wall,log.csv,2000\n")
    aged(folder / "frames.csv")
    return aged(folder / "log.csv")


def add_cubes(folder: Path, numbers: range) -> None:
    """One file of 1,000 rows a cube."""
    (folder / "logs").mkdir(parents=True, exist_ok=True)
    travel = np.linspace(0, 1, 1000)
    for number in numbers:
        load = np.interp(travel, [0, 0.4, 0.7, 1], [0, 15, 20, 12]) + np.random.default_rng(number).normal(
            0, 0.02, 1000
        )
        table = pa.table(
            {"time_s": np.arange(1000) / 10, "load_kN": np.round(load, 3), "stroke_mm": np.round(travel, 4)}
        )
        pyarrow.csv.write_csv(table, folder / "logs" / f"{number}.csv")
        aged(folder / "logs" / f"{number}.csv")
    sheet = folder / "specimens.csv"
    rows = "".join(f"M{n},mortar,compression,g{n // GROUP_SIZE},50,50,50,logs/{n}.csv\n" for n in numbers)
    sheet.write_text((sheet.read_text() if sheet.exists() else HEADER) + rows)
    aged(sheet)
