"""model_scores and calibration."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator

from pipeline.engine.jobs import Deferred, Job
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import measured_peaks, sound_frames
from pipeline.store.ledger import Origin
from pipeline.store.scored import scored_predictions
from pipeline.struts.calibration import MeasuredPeak, calibrate, score
from pipeline.struts.scatter import WITHIN_SERIES, between_series
from schemas.declare import Row


def jobs(lab: Lab) -> Iterator[Job]:
    predictions = scored_predictions(lab.database)
    by_campaign: dict[str | None, list[Row]] = defaultdict(list, {None: predictions})
    for row in predictions:
        by_campaign[row["campaign"]].append(row)
    for campaign, rows in by_campaign.items():
        # Too many to be stored with each version of the scores.
        known = Deferred({"the predictions": hashlib.sha256(repr(rows).encode()).hexdigest()}, rows.copy)
        yield Job((campaign, ""), Origin(), scores_outcome, {"predictions": known, "by_series": campaign is not None})
    yield Job(
        (None, "calibration"), Origin(), calibration_outcome, {"tests": measured_peaks(sound_frames(lab.database))}
    )


KIND = Kind("scores", "Score the models", jobs, is_lab_wide=True, is_modelling=True)


def scores_outcome(predictions: list[Row], by_series: bool) -> Outcome:
    """`predictions` are the scored ones: one campaign's if `by_series`, else all."""
    sets: dict[tuple[str, str | None, str], list[Row]] = defaultdict(list)
    for row in predictions:
        sets["campaign" if by_series else "all", None, row["model"]].append(row)
        if by_series:
            sets["series", row["series"], row["model"]].append(row)
    outcome = Outcome()
    for (scope, series, model), rows in sets.items():
        found = score([row["predicted_kn"] / row["measured_kn"] for row in rows])
        covered = [row["low_kn"] <= row["measured_kn"] <= row["high_kn"] for row in rows if row["low_kn"]]
        columns = {
            "n": found.count,
            "bias": found.bias,
            "scatter": found.scatter,
            "rms_log_error": found.rms_log_error,
            "median_error_pct": 100 * found.median_error,
            "coverage_pct": 100 * sum(covered) / len(covered) if covered else None,
        }
        outcome.add("model_scores", {"scope": scope, "series": series, "model": model, **columns})
    return outcome


def calibration_outcome(tests: list[MeasuredPeak]) -> Outcome:
    found = vars(calibrate(tests))
    row = {
        name: found[name]
        for name in ("basis", "coefficient", "masonry_exponent", "mortar_exponent", "lab_factor", "scatter")
    }
    row |= {"scatter_between_series": between_series(row["scatter"]), "scatter_within_series": WITHIN_SERIES}
    return Outcome({"calibration": [row | {"n_series": len({test.series for test in tests}), "n_tests": len(tests)}]})
