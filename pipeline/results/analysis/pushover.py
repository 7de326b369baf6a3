"""pushover_results and pushover_curves."""

from pipeline.notes import Note
from pipeline.results.curve_rows import drift_pct, point_rows
from pipeline.results.outcome import Outcome
from pipeline.structure import opensees
from pipeline.structure.opensees_extra import why_missing
from schemas.declare import Row


def pushover_outcome(key: Row, script: str, height_mm: float, options: Row, has_opensees: bool) -> Outcome:
    """`key` has frame_id and model, and `options` are those of the command."""
    if not has_opensees:
        return Outcome().tell([why_missing()])
    run, outcome = opensees.run_script(script, options["time_limit_s"]), Outcome()
    curve, has_curve = run.curve, len(run.curve.load_n) > 1
    row = key | {
        "reached_drift_pct": drift_pct(curve.end_mm, height_mm),
        "completed": run.stopped is None,
        "stopped_because": run.stopped,
    }
    if has_curve:
        at_peak = curve.peak_displacement_mm
        row |= {
            "peak_load_kn": curve.peak_n / 1e3,
            "displacement_at_peak_mm": at_peak,
            "drift_at_peak_pct": drift_pct(at_peak, height_mm),
        }
        outcome.add("pushover_curves", *point_rows(key, curve.displacement_mm, height_mm, load_kn=curve.load_n))
    outcome.add("pushover_results", row)
    if run.stopped:
        outcome.tell([Note("warning", "pushover_stopped", drift_pct=row["reached_drift_pct"], why=run.stopped)])
    return outcome
