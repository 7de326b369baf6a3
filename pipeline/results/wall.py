"""wall_curves, wall_results and wall_idealisations."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from pipeline.curves.arrays import Curve
from pipeline.curves.wall_alone import wall_alone
from pipeline.engine.jobs import Deferred, Job
from pipeline.notes import Note
from pipeline.results import lateral_test
from pipeline.results.bare_frames import bare_frames
from pipeline.results.curve_rows import curves_by_direction, idealisation_rows, peak_columns, point_rows
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of, stored_frames
from pipeline.wording import Message, joined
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
_WALL_S = 0.02


@dataclass(frozen=True)
class Tested:
    """A frame under the name by which the infilled one refers to it."""

    name: str
    frame: Row
    envelopes: dict[str, Curve]


def jobs(lab: Lab) -> Iterator[Job]:
    frames, tests = stored_frames(lab.database), lab.ledger.digests(lateral_test.KIND.stage)

    def sizes(row: Row) -> Row:
        return {name: row[name] for name in ("frame_id", "drift_height_mm", *MUST_MATCH)}

    def state(row: Row) -> list[object]:
        return [tests.get((row["campaign"], row["frame_id"])), sizes(row)]

    def fetch(name: str, row: Row) -> Tested:
        points = lab.database.of_frame("envelopes", row["campaign"], row["frame_id"])
        return Tested(name, sizes(row), curves_by_direction(points))

    def fetch_all(rows: dict[str, Row]) -> list[Tested]:
        return [fetch(name, row) for name, row in rows.items()]

    for key, row in frames.items():
        if row["kind"] == "infilled" and key in tests and (row["file"] or row["bare_frame_id"]):
            bares, problems = bare_frames(row, frames)
            states = {name: state(bare) for name, bare in bares.items()}
            inputs = {
                "infilled": Deferred({"its test": state(row)}, partial(fetch, row["frame_id"], row)),
                "bares": Deferred({"its bare frame": states}, partial(fetch_all, bares)),
                "problems": problems,
            }
            stale = any(frame["stale"] for frame in (row, *bares.values()))
            yield Job(key, origin_of(row)._replace(stale=stale), wall_outcome, inputs, _WALL_S)


KIND = Kind("wall", "Subtract bare frames", jobs, is_lab_wide=True)


def wall_outcome(infilled: Tested, bares: list[Tested], problems: list[Note]) -> Outcome:
    """With any `problems` of the references, no curve is made: the mean of the rest would pass for the whole."""
    outcome = Outcome().tell(problems)
    if problems or not infilled.envelopes:
        return outcome
    lacking = [Message("no_wall_curve.no_envelope", name=bare.name) for bare in bares if not bare.envelopes]
    lacking += [
        Message("no_wall_curve.no_height", name=test.name)
        for test in (infilled, *bares)
        if not test.frame["drift_height_mm"]
    ]
    if lacking or not bares:
        return outcome.tell(
            [
                Note(
                    "warning",
                    "no_wall_curve",
                    reasons=joined(lacking or [Message("no_wall_curve.unnamed")], "{first}; {second}"),
                )
            ]
        )
    outcome.tell(note for bare in bares for note in _differences(infilled.frame, bare))
    for direction in infilled.envelopes:
        _subtract(infilled, bares, direction, outcome)
    return outcome


def _differences(frame: Row, bare: Tested) -> list[Note]:
    differing = [
        Message("frames_differ.value", name=name, own=frame[name], other=bare.frame[name])
        for name, tolerance in MUST_MATCH.items()
        if None not in (frame[name], bare.frame[name])
        and abs(frame[name] - bare.frame[name]) > tolerance * max(frame[name], bare.frame[name])
    ]
    return [Note("warning", "frames_differ", bare=bare.name, values=differing)] if differing else []


def _subtract(infilled: Tested, bares: list[Tested], direction: str, outcome: Outcome) -> None:
    curve, height = infilled.envelopes[direction], infilled.frame["drift_height_mm"]
    references = [
        (bare.envelopes.get(direction) or next(iter(bare.envelopes.values())), bare.frame["drift_height_mm"])
        for bare in bares
    ]
    way = Message(direction)
    notes = [
        Note("info", "bare_serves_both", bare=b.name, direction=way) for b in bares if direction not in b.envelopes
    ]
    difference = wall_alone(curve, height, references)
    wall, key = difference.wall, {"frame_id": infilled.frame["frame_id"], "direction": direction}
    if wall.end_mm < _ENDS_FIRST * curve.end_mm:
        drift = 100 * wall.end_mm / height
        if wall.end_mm < curve.peak_displacement_mm:
            notes.append(Note("warning", "bare_ends_first.before_peak", direction=way, drift_pct=drift))
        else:
            notes.append(Note("warning", "bare_ends_first", direction=way, drift_pct=drift))
    if wall.peak_n <= 0:
        notes.append(Note("warning", "negative_wall.everywhere", direction=way))
    elif wall.load_n.min() < _NEGATIVE * curve.peak_n:
        notes.append(Note("warning", "negative_wall", direction=way, load_kn=-wall.load_n.min() / 1e3))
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
