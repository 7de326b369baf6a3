"""hysteresis_fits and hysteresis_curves, for each fitted strut whose test was cyclic."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from pipeline.curves.lateral_test import DIRECTIONS
from pipeline.engine.jobs import Deferred, Job
from pipeline.notes import Note
from pipeline.results import fit, lateral_test
from pipeline.results.curve_rows import curves_by_direction
from pipeline.results.outcome import Outcome, only_problems
from pipeline.results.planning import Kind, Lab
from pipeline.store.campaign_data import CampaignData
from pipeline.store.struts import fitted_backbone
from pipeline.struts.backbone import four_corners
from pipeline.struts.frame import Point
from pipeline.struts.hysteresis_fit import LEAST_REVERSALS, Loops, fit_hysteresis, wall_loops
from schemas.declare import Row

_FIT_S = 1.5
# A model that dissipates more than this many times the test's energy damps a time history too much.
_TOO_MUCH_ENERGY = 1.15
# The one real wall tried is fitted within half of this share of its peak.
_POOR_FIT = 0.15


@dataclass(frozen=True)
class Cycled:
    """A wall's loops, and the corners of its exported strut."""

    loops: Loops
    corners: list[Point]


def jobs(lab: Lab) -> Iterator[Job]:
    cyclic = lab.database.rows(
        f"SELECT DISTINCT campaign, frame_id FROM frame_results WHERE reversals >= {LEAST_REVERSALS}"
    )
    fits, data = lab.ledger.current(fit.KIND.stage), cache(partial(CampaignData, lab.database))
    for row in cyclic:
        # The fit's digest stands for the wall-alone curve, and so for both tests.
        if known := fits.get(key := (row["campaign"], row["frame_id"])):
            wall = Deferred({"the fitted strut": known.digest}, partial(_fetch, data(row["campaign"]), row))
            yield Job(key, known.origin, hysteresis_outcome, {"frame_id": row["frame_id"], "wall": wall}, _FIT_S)


KIND = Kind("hysteresis", "Fit the struts' loops", jobs, is_lab_wide=True, is_modelling=True)


def _fetch(data: CampaignData, frame: Row) -> Cycled | Note | None:
    if not (fitted := fitted_backbone(data, frame)):
        return None
    if not (samples := data.samples(lateral_test.KIND.stage, frame["frame_id"])):
        return Note("warning", "no_hysteresis_fit.samples")
    turns = [row["sample"] - 1 for row in data.of("record_marks", frame) if row["mark"] not in ("before", "after")]
    bare = curves_by_direction(data.of("wall_curves", frame), "bare_kn")
    by_sign = {sign: bare.get(direction) or bare[fitted.direction] for direction, sign in DIRECTIONS.items()}
    loops = wall_loops(samples["displacement_mm"], 1e3 * samples["load_kn"], turns, by_sign, fitted.end_mm)
    return Cycled(loops, four_corners(fitted.points, fitted.end_mm))


def hysteresis_outcome(frame_id: str, wall: Cycled | Note | None) -> Outcome:
    """Without a fitted backbone there is no `wall`, and strut_fits says why."""
    if not isinstance(wall, Cycled):
        return only_problems([wall] if wall else [])
    loops = wall.loops
    if loops.reversals < LEAST_REVERSALS or loops.energy_n_mm(loops.load_n) <= 0:
        return only_problems([Note("info", "no_hysteresis_fit.few_loops")])
    found, outcome = fit_hysteresis(loops, wall.corners), Outcome()
    scores = {"rms_error_pct": 100 * found.rms_error, "energy_ratio": found.energy_ratio}
    energy = {"test_energy_kn_mm": loops.energy_n_mm(loops.load_n) / 1e3}
    outcome.add("hysteresis_fits", {"frame_id": frame_id, **vars(found.pinching), **scores, **energy})
    points = zip(
        loops.displacement_mm.tolist(), (loops.load_n / 1e3).tolist(), (found.load_n / 1e3).tolist(), strict=True
    )
    for number, (travel, measured, modelled) in enumerate(points):
        row = {"point": number, "displacement_mm": travel, "wall_kn": measured, "model_kn": modelled}
        outcome.add("hysteresis_curves", {"frame_id": frame_id, **row})
    if found.energy_ratio > _TOO_MUCH_ENERGY or found.rms_error > _POOR_FIT:
        outcome.tell([Note("warning", "poor_hysteresis_fit", ratio=found.energy_ratio, rms=found.rms_error)])
    return outcome
