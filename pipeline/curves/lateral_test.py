"""The whole reduction of one lateral test. Envelopes and cycles both follow from its description, and are checked."""

from dataclasses import dataclass, field

import numpy as np

from pipeline.curves import checks, envelope
from pipeline.curves.arrays import Array, Curve, largest, signed
from pipeline.curves.cycles import Cycle, find_cycles
from pipeline.curves.history import Given, History, describe_test
from pipeline.curves.idealisation import secant_stiffness_n_mm
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

DIRECTIONS = {"push": 1, "pull": -1}
# An unloading overshoots zero a little. A direction was tested if it has these shares of the largest travel and load.
_TESTED_TRAVEL, _TESTED_LOAD = 0.02, 0.1
# Any loop passes zero under some load. Where that would double the stiffness, the first one was not seen.
_STARTS_LOADED = 2


@dataclass(frozen=True)
class LateralTest:
    """By direction. A direction that failed a check has no envelope, and a peak only if that can be trusted.

    `first_loadings` are the envelopes with the dips of reloading left in, as Vanin et al. (2017) draw them.
    """

    history: History
    cycles: list[Cycle]
    notes: list[Note]
    peaks_n: dict[str, float | None] = field(default_factory=dict)
    envelopes: dict[str, Curve] = field(default_factory=dict)
    first_loadings: dict[str, Curve] = field(default_factory=dict)


def reduce_lateral_test(
    displacement_mm: Array, load_n: Array, base_slip_mm: Array | None = None, given: Given | None = None
) -> LateralTest:
    history = describe_test(displacement_mm, load_n, base_slip_mm, given or Given())
    cycles, notes = checks.checked_cycles(
        history, find_cycles(history.displacement_mm, history.load_n, history.excursions)
    )
    test = LateralTest(history, cycles, history.notes + notes)
    curves = _ready_made(history) if history.is_envelope else _envelopes(history, test.notes)
    for direction, (curve, first_loading) in curves.items():
        if fault := checks.peak_fault(history, direction, DIRECTIONS[direction], curve):
            test.peaks_n[direction] = None
        else:
            test.peaks_n[direction], fault = curve.peak_n, checks.slope_fault(direction, curve)
        if not fault:
            test.envelopes[direction], test.first_loadings[direction] = curve, first_loading
        test.notes.extend(filter(None, [fault or checks.slope_doubt(direction, curve)]))
    if not curves:
        raise Refusal("no_envelope")
    return test


def _ready_made(history: History) -> dict[str, tuple[Curve, Curve]]:
    curves = {}
    for direction, sign in DIRECTIONS.items():
        order = np.argsort(sign * history.displacement_mm, kind="stable")
        travel, load = sign * history.displacement_mm[order], sign * history.load_n[order]
        if (load[travel > 0] > 0).sum() >= 2:
            points = envelope.thinned(travel[travel > 0], load[travel > 0], travel[-1])
            curves[direction] = (envelope.as_curve(*points),) * 2
    return curves


def _envelopes(history: History, notes: list[Note]) -> dict[str, tuple[Curve, Curve]]:
    """Each tested direction's envelope and first loading."""
    farthest, strongest = largest(history.displacement_mm), largest(history.load_n)
    advances, peaks = {}, {}
    for direction, sign in DIRECTIONS.items():
        travel, load = signed(sign, history.displacement_mm), signed(sign, history.load_n)
        peak = int(np.argmax(np.where(travel > 0, load, -np.inf)))
        if travel.max() > _TESTED_TRAVEL * farthest and load[peak] > _TESTED_LOAD * strongest:
            found = envelope.advances(travel, load, [e.samples for e in history.excursions if e.sign == sign])
            if sum(np.count_nonzero(advance.load > 0) for advance in found) >= 2:
                advances[direction], peaks[direction] = found, (float(travel[peak]), float(load[peak]))
    measured = {direction: envelope.first_loading(found) for direction, found in advances.items()}
    curves = {}
    for direction, found in advances.items():
        other = next((curve for name, curve in measured.items() if name != direction), None)
        is_first = history.excursions[0].sign == DIRECTIONS[direction]
        bridged, unbridged = (
            envelope.with_peak(envelope.joined(found, other, is_first, bridge), *peaks[direction])
            for bridge in (True, False)
        )
        curves[direction] = (bridged, unbridged)
        if secant_stiffness_n_mm(measured[direction]) > _STARTS_LOADED * secant_stiffness_n_mm(bridged):
            notes.append(Note("warning", "starts_loaded", direction=Message(direction)))
    return curves
