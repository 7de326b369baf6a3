"""The channels that one test uses, cleaned and in N, mm and s. Signs and zeros are as logged."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pipeline.notes import Note

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Gauge:
    """One measure of deformation: mm/mm for a strain, otherwise mm. NaN where it gave no valid reading."""

    name: str
    kind: Literal["strain", "extension", "crosshead", "crosshead_strain"]
    values: Array


@dataclass(frozen=True)
class SpecimenSignals:
    """Arrays of one length, with the samples that lack a load left out. Crosshead travel comes only without gauges."""

    load_channel: str
    load_n: Array
    gauges: tuple[Gauge, ...] = ()
    time_s: Array | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class FrameSignals:
    """Arrays of one length, with the samples that lack a load, a displacement or a named base slip left out."""

    load_channel: str
    displacement_channel: str
    load_n: Array
    displacement_mm: Array
    base_slip_mm: Array | None = None
    time_s: Array | None = None
    notes: tuple[Note, ...] = ()
