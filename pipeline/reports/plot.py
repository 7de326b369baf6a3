"""A figure as plain data. Its digest tells whether the drawing on disk is still right."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

# Okabe and Ito's colour-blind-safe palette, without its yellow.
COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")


@dataclass(frozen=True, eq=False)
class Series:
    """`style` picks a colour together with a dash and a marker, so that the figure reads in grey too.

    A band runs from `y` to `high`. A guide is thin and black; a trace is thin and grey.
    """

    x: Any
    y: Any
    label: str = ""
    style: int = 0
    kind: Literal["line", "thin", "points", "dots", "cross", "corners", "trace", "guide", "band"] = "line"
    high: Any = None


@dataclass(frozen=True, eq=False)
class Plot:
    """With `drift_height_mm`, x is a displacement and gets a drift axis on top. `log` names the logarithmic axes."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    drift_height_mm: float | None = None
    log: str = ""
    x_limit: float | None = None
    height_in: float = 3.5


@dataclass(frozen=True, eq=False)
class StressField:
    """Values and their directions at some of the crossings of a grid. The others stay blank, and NaN is grey."""

    label: str
    x: Any
    y: Any
    values: Any
    angles_deg: Any
    height_in: float = 3.8


def digest(*parts: Any) -> str:
    found = hashlib.sha256()

    def add(part: Any) -> None:
        if isinstance(part, np.ndarray):
            found.update(part.tobytes())
        elif isinstance(part, list | tuple) or hasattr(part, "__dataclass_fields__"):
            for item in part if isinstance(part, list | tuple) else vars(part).values():
                add(item)
        else:
            found.update(repr(part).encode())

    add(parts)
    return found.hexdigest()[:24]
