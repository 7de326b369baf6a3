"""What the load alone says: its sign, its zero, and whether the specimen failed."""

import numpy as np

from pipeline.curves.arrays import Array, noise, resting_level
from pipeline.notes import Note, Refusal

_DROP_AT_FAILURE = 0.01
_WORTH_A_NOTE = 0.01


def positive_load(load_n: Array, notes: list[Note], zero: bool) -> Array:
    """Loading as positive. A steady start is the zero only where it cannot be a seating load."""
    if not np.ptp(load_n):
        raise Refusal("flat_record", "The load never changes. Check which channel is used.")
    load = load_n if load_n.max() >= -load_n.min() else -load_n
    start, _ = resting_level(load) or (0.0, 0)
    peak, end = float(load.max()), float(np.median(load[-5:]))
    if not zero or abs(start) <= 3 * noise(load) or abs(start) > 0.2 * peak:
        return load
    if start < 0 or abs(end - start) < max(0.2 * start, 3 * noise(load)):
        if abs(start) > _WORTH_A_NOTE * peak:
            notes.append(Note("info", "load_zeroed", f"The load cell's offset of {start / 1e3:.3g} kN was taken out."))
        return load - start
    if start > _WORTH_A_NOTE * peak:
        message = (
            f"The load rests at {start / 1e3:.3g} kN before loading, which was taken as a real seating load. "
            "If it is the cell's offset, give it as offset under [channels] in campaign.toml."
        )
        notes.append(Note("warning", "seating_load", message))
    return load


def has_failed(load_n: Array) -> bool:
    """Whether the load fell after its peak by more than its noise."""
    peak = int(load_n.argmax())
    return bool(load_n[peak] - load_n[peak:].min() > max(_DROP_AT_FAILURE * load_n[peak], 8 * noise(load_n)))


def was_unloaded_intact(load_n: Array, strain: Array) -> bool:
    """Whether the curve was still straight at its peak and then ran back down itself, as when a run is stopped."""
    peak = int(load_n.argmax())
    load, rise = load_n[: peak + 1] / load_n[peak], strain[: peak + 1]
    middle, top = (load > 0.4) & (load < 0.7), load > 0.9
    after = np.flatnonzero(load_n[peak:] < 0.9 * load_n[peak])
    if min(middle.sum(), top.sum()) < 3 or not len(after) or not np.isfinite(strain[: peak + after[0] + 1]).all():
        return False
    early, late = (np.polyfit(load[part], rise[part], 1)[0] for part in (middle, top))
    back = peak + after[0]
    recovery = (strain[peak] - strain[back]) / (1 - load_n[back] / load_n[peak])
    return bool(late < 1.2 * early and 0.4 * early < recovery < 1.5 * early)
