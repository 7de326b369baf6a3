"""model_scores and calibration."""

from collections import defaultdict

from pipeline.flows.results.outcome import Outcome
from pipeline.struts.calibration import MeasuredPeak, calibrate, score
from schemas.declare import Row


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
    return Outcome({"calibration": [row | {"n_series": len({test.series for test in tests}), "n_tests": len(tests)}]})
