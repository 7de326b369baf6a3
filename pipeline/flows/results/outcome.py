"""What one computation hands to the store."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pipeline.notes import Note
from schemas.declare import Row


@dataclass
class Outcome:
    """Rows by table name (a column left out is NULL), and what to tell the user about the sheet row they came from.

    `samples` is the record at full rate as it was analysed (zeroed, with loading positive), under those of the names
    `time_s`, `load_kn`, `displacement_mm`, `stress_mpa` and `strain` that apply.
    """

    tables: dict[str, list[Row]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    samples: dict[str, NDArray[np.float64]] = field(default_factory=dict)
