"""The rows that mark on a lateral record what the program decided."""

import numpy as np

from pipeline.curves.arrays import extremes_of_blocks
from pipeline.curves.history import History
from pipeline.ingest.signals import FrameSignals
from schemas.declare import Row

# Enough to show in a figure what was left out.
_OUTLINE_BLOCKS = 100


def mark_rows(history: History, signals: FrameSignals) -> list[Row]:
    def marked(mark: str, indices: list[int]) -> list[Row]:
        return [
            {"mark": mark, "line": signals.line(index), "sample": index + 1}
            | {"displacement_mm": float(history.record_mm[index]), "load_kn": float(history.record_n[index] / 1e3)}
            for index in indices
        ]

    def idle(mark: str, start: int, stop: int) -> list[Row]:
        return marked(mark, (start + extremes_of_blocks(history.record_mm[start:stop], _OUTLINE_BLOCKS)).tolist())

    def cut_off(mark: str, logged: tuple[np.ndarray, np.ndarray] | None) -> list[Row]:
        travel, load = history.zeroed(*logged) if logged else (np.zeros(0), np.zeros(0))
        kept = extremes_of_blocks(travel, _OUTLINE_BLOCKS)
        return [{"mark": mark, "displacement_mm": float(travel[i]), "load_kn": float(load[i] / 1e3)} for i in kept]

    start, stop = history.used.start, history.used.stop
    return [
        *cut_off("before", signals.before),
        *idle("before", 0, start),
        *marked("start", [start]),
        *marked("reversal", [start + turn for turn in history.reversals]),
        *marked("end", [stop - 1]),
        *idle("after", stop, len(history.record_n)),
        *cut_off("after", signals.after),
    ]
