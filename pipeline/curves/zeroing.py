"""Which part of a lateral record's first readings is an offset."""

import numpy as np

from pipeline.curves.arrays import Array, resting_level
from pipeline.curves.reversals import reversal_threshold, turning_points
from pipeline.notes import Note

_OFFSET_AT_REST, _OFFSET_WITHOUT_LEAD_IN = 0.3, 0.05
_OUTLINE_SAMPLES = 200_000
_SETTLING_OF_SPAN, _CENTRED = 0.005, 0.2


def find_zeros(displacement_mm: Array, load_n: Array, notes: list[Note]) -> tuple[float, float]:
    """The displacement's and the load's. Both are 0 for a record that does not start at rest."""
    start, rest = resting_level(load_n) or (float(load_n[0]), 0)
    start_mm = float(np.median(displacement_mm[: max(rest, 1)]))
    # What follows needs only the record's outline.
    stride = 1 + len(load_n) // _OUTLINE_SAMPLES
    displacement_mm, load_n = displacement_mm[::stride], load_n[::stride]
    share = abs(start) / float(np.abs(load_n - start).max())
    starts = f"The record starts at {start / 1e3:.3g} kN and {start_mm:.3g} mm"
    mend = "If these are offsets, give them as offset under [channels] in campaign.toml."
    if _is_on_loading_line(displacement_mm - start_mm, load_n - start, start_mm, start, 1.15 if rest else 2.5):
        if share > 0.01:
            message = f"{starts}, on its loading line, and was not zeroed. {mend}"
            notes.append(Note("warning" if rest else "info", "not_at_rest", message))
        return 0.0, 0.0
    middle_mm, middle_n = _middle_of_first_cycle(displacement_mm), _middle_of_first_cycle(load_n)
    is_centre = middle_n is not None and abs(middle_n - start) < _CENTRED * abs(start)
    if share > (_OFFSET_AT_REST if rest else _OFFSET_WITHOUT_LEAD_IN) and not is_centre:
        notes.append(Note("warning", "not_at_rest", f"{starts}, not at rest, and was not zeroed. {mend}"))
        return 0.0, 0.0
    # A specimen settles under its vertical load after the logger was zeroed. The cycles then keep the logger's zero.
    is_slight = abs(start_mm) < _SETTLING_OF_SPAN * np.ptp(displacement_mm)
    if is_slight and middle_mm is not None and abs(middle_mm - start_mm) > _CENTRED * abs(start_mm):
        start_mm = 0.0
    if share <= _OFFSET_WITHOUT_LEAD_IN and middle_n is not None and abs(middle_n) < _CENTRED * abs(start):
        start = 0.0
    if share > _OFFSET_WITHOUT_LEAD_IN:
        message = f"{starts}, at rest, and was zeroed there. If that load was real, the results are too low by it."
        notes.append(Note("warning", "large_offset", message))
    return start_mm, start


def _middle_of_first_cycle(values: Array) -> float | None:
    """None where the record does not go both ways."""
    if min(values.max() - values[0], values[0] - values.min()) < 0.1 * np.ptp(values):
        return None
    turns = turning_points(values, reversal_threshold(values))[:2]
    return float(values[turns].mean()) if len(turns) == 2 else None


def _is_on_loading_line(travel: Array, gain: Array, start_mm: float, start_n: float, within: float) -> bool:
    """Whether the first reading's secant is, `within` a factor, the slope that follows."""
    later = int(np.argmax(np.abs(gain) >= 0.3 * np.abs(gain).max()))
    ahead = start_mm * travel[later] > 0 and start_n * gain[later] > 0
    return bool(ahead and 1 / within < (start_n / start_mm) / (gain[later] / travel[later]) < within)
