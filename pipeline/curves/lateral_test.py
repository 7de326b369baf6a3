"""The whole reduction of one lateral test."""

from dataclasses import dataclass

from pipeline.curves.arrays import Array, Curve
from pipeline.curves.cycles import Cycle, find_cycles
from pipeline.curves.envelope import envelope, sorted_envelope
from pipeline.curves.history import History, prepare, smoothed
from pipeline.notes import Note, Refusal

DIRECTIONS = {"push": 1, "pull": -1}


@dataclass(frozen=True)
class LateralTest:
    """`first_loadings` are the envelopes with the dips of reloading left in, as Vanin et al. (2017) draw them."""

    history: History
    envelopes: dict[str, Curve]
    first_loadings: dict[str, Curve]
    cycles: list[Cycle]
    reversals: int
    smoothing_samples: int

    @property
    def notes(self) -> list[Note]:
        message = (
            "In {}, a fifth of the peak load is reached with next to no displacement. If the transducer was stuck or "
            "not yet connected, the stiffness and the ductility are too high."
        )
        stuck = [d for d, c in self.envelopes.items() if c.reaches(0.2 * c.peak_n) < 0.01 * c.reaches(0.7 * c.peak_n)]
        return [*self.history.notes, *(Note("warning", "no_initial_travel", message.format(d)) for d in stuck)]


def reduce_lateral_test(displacement_mm: Array, load_n: Array, base_slip_mm: Array | None = None) -> LateralTest:
    history = prepare(displacement_mm, load_n, base_slip_mm)
    displacement, load, turns, window = smoothed(history)
    envelopes, first_loadings = {}, {}
    for direction, sign in DIRECTIONS.items():
        curve = (
            sorted_envelope(displacement, load, sign)
            if history.is_envelope
            else envelope(displacement, load, turns, sign)
        )
        if curve is not None and len(curve.load_n) >= 3:
            envelopes[direction] = curve
            first_loadings[direction] = (
                len(turns) and envelope(displacement, load, turns, sign, bridged=False)
            ) or curve
    if not envelopes:
        raise Refusal(
            "no_envelope", "The load does not rise with the displacement. Check the channels and their offsets."
        )
    return LateralTest(history, envelopes, first_loadings, find_cycles(displacement, load, turns), len(turns), window)
