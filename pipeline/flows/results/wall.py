"""wall_curves, wall_results and wall_idealisations."""

import statistics
from dataclasses import dataclass

from pipeline.curves.arrays import Curve
from pipeline.curves.wall_alone import wall_alone
from pipeline.flows.results.curve_rows import idealisation_rows, peak_columns, point_rows
from pipeline.flows.results.outcome import Outcome
from pipeline.notes import Note
from schemas.declare import Row

# What two frames must share for their difference to be the wall, and by how much it may vary.
MUST_MATCH = {
    "column_depth_mm": 0.02,
    "column_width_mm": 0.02,
    "beam_depth_mm": 0.02,
    "beam_width_mm": 0.02,
    "column_steel_mm2": 0.02,
    "column_tension_steel_mm2": 0.02,
    "axial_load_kn": 0.05,
    "fy_mpa": 0.1,
    "fc_mpa": 0.25,
}
_ENDS_FIRST, _NEGATIVE = 0.97, -0.01


@dataclass(frozen=True)
class Tested:
    """A frame under the name by which the infilled one refers to it."""

    name: str
    frame: Row
    envelopes: dict[str, Curve]


def wall_outcome(infilled: Tested, bares: list[Tested], faults: list[Note]) -> Outcome:
    """`faults` are those of the references.

    With any, no curve is made: the mean of the rest would pass for the whole.
    """
    outcome = Outcome().tell(faults)
    if faults or not infilled.envelopes:
        return outcome
    lacking = [f"{bare.name} has no envelope" for bare in bares if not bare.envelopes]
    lacking += [
        f"{test.name} has no drift_height_mm" for test in (infilled, *bares) if not test.frame["drift_height_mm"]
    ]
    if lacking or not bares:
        reason = "; ".join(lacking) or "name its bare frame in bare_frame_id"
        return outcome.tell([Note("warning", "no_wall_curve", f"No wall-alone curve: {reason}.")])
    outcome.tell(note for bare in bares for note in _differences(infilled.frame, bare))
    for direction in infilled.envelopes:
        _subtract(infilled, bares, direction, outcome)
    return outcome


def _differences(frame: Row, bare: Tested) -> list[Note]:
    differing = [
        f"{name} {frame[name]:.4g} against {bare.frame[name]:.4g}"
        for name, tolerance in MUST_MATCH.items()
        if None not in (frame[name], bare.frame[name])
        and abs(frame[name] - bare.frame[name]) > tolerance * max(frame[name], bare.frame[name])
    ]
    message = f"The frame differs from {bare.name} ({', '.join(differing)}), so the difference is not the wall alone."
    return [Note("warning", "frames_differ", message)] if differing else []


def _subtract(infilled: Tested, bares: list[Tested], direction: str, outcome: Outcome) -> None:
    curve, height = infilled.envelopes[direction], infilled.frame["drift_height_mm"]
    references = [
        (bare.envelopes.get(direction) or next(iter(bare.envelopes.values())), bare.frame["drift_height_mm"])
        for bare in bares
    ]
    message = "{} has an envelope in one direction, which serves for {} too."
    notes = [
        Note("info", "bare_serves_both", message.format(b.name, direction))
        for b in bares
        if direction not in b.envelopes
    ]
    difference = wall_alone(curve, height, references)
    wall, key = difference.wall, {"frame_id": infilled.frame["frame_id"], "direction": direction}
    if wall.end_mm < _ENDS_FIRST * curve.end_mm:
        missed = ", before the infilled frame's peak" if wall.end_mm < curve.peak_displacement_mm else ""
        message = (
            f"In {direction}, the bare test ends at {100 * wall.end_mm / height:.3g} % drift{missed}. The "
            "wall-alone curve ends there too."
        )
        notes.append(Note("warning", "bare_ends_first", message))
    if wall.peak_n <= 0:
        notes.append(
            Note("warning", "negative_wall", f"In {direction}, the wall adds nothing. Are the two files swapped?")
        )
    elif wall.load_n.min() < _NEGATIVE * curve.peak_n:
        message = (
            f"In {direction}, the bare frame carries up to {-wall.load_n.min() / 1e3:.3g} kN more than the "
            "infilled one. The negative values are kept."
        )
        notes.append(Note("warning", "negative_wall", message))
    outcome.tell(notes)
    loads = {"infilled_kn": difference.infilled_n, "bare_kn": difference.bare_n.mean(axis=0), "wall_kn": wall.load_n}
    if len(bares) > 1:
        loads["wall_low_kn"] = difference.infilled_n - difference.bare_n.max(axis=0)
        loads["wall_high_kn"] = difference.infilled_n - difference.bare_n.min(axis=0)
    outcome.add("wall_curves", *point_rows(key, wall.displacement_mm, height, **loads))
    own, others = peak_columns(curve, height), [peak_columns(*reference) for reference in references]
    result = key | {"bare_frame_id": "|".join(bare.name for bare in bares)}
    for ratio, column in (("strength", "peak_load_kn"), ("stiffness", "stiffness_kn_mm"), ("ductility", "ductility")):
        result[f"{ratio}_ratio"] = own[column] / statistics.fmean(other[column] for other in others)
    ends_early = (own["ductility_is_lower_bound"], any(other["ductility_is_lower_bound"] for other in others))
    result["ductility_ratio_bound"] = {(True, False): "lower", (False, True): "upper", (True, True): "unknown"}.get(
        ends_early
    )
    if wall.peak_n > 0:
        result |= peak_columns(wall, height)
        outcome.add("wall_idealisations", *idealisation_rows(key, wall, wall))
    outcome.add("wall_results", result)
