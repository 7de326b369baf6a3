"""The channels that one test uses, cleaned and in N, mm and s. Signs and zeros are as logged."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pipeline.ingest.lines import Lines
from pipeline.notes import Note
from pipeline.wording import Message

Array = NDArray[np.float64]
GaugeKind = Literal["strain", "extension", "crosshead", "crosshead_strain"]


@dataclass(frozen=True)
class Gauge:
    """One measure of deformation: mm/mm for a strain, otherwise mm. NaN where it gave no valid reading."""

    name: str
    kind: GaugeKind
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
    """Arrays of one length, with the samples that lack a load, a displacement or a named base slip left out.

    `before` and `after` are the displacement in mm and the load in N outside the sheet's first_line and last_line.
    """

    load_channel: str
    displacement_channel: str
    load_n: Array
    displacement_mm: Array
    base_slip_mm: Array | None = None
    time_s: Array | None = None
    notes: tuple[Note, ...] = ()
    lines: Lines = field(default_factory=Lines.of_samples)
    before: tuple[Array, Array] | None = None
    after: tuple[Array, Array] | None = None

    @property
    def joins(self) -> tuple[int, ...]:
        """The index of the first sample of each later file."""
        return self.lines.joins

    def line(self, index: int) -> int:
        """A sample's line in its file, as first_line and last_line count."""
        return self.lines.line(range(len(self.load_n))[index])

    def place(self, index: int) -> Message:
        """A sample as a message names it: "line 123", "line 12 of b.csv" or "sample 5"."""
        return self.lines.place(range(len(self.load_n))[index])
