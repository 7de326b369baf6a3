"""Struts and peak loads for frames that have not been tested."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from pipeline.engine.jobs import Key
from pipeline.inbox.settings import Settings
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.notes import Note
from pipeline.reports.remarks import remark_for_terminal
from pipeline.results.calibrated_strut import calibrated_outcome
from pipeline.results.frame import as_frame, frame_outcome
from pipeline.results.outcome import Outcome, problem_row
from pipeline.results.peak_check import typed_peak_faults
from pipeline.results.published_strut import published_outcome
from pipeline.results.siblings import Families
from pipeline.results.stored_frames import measured_peaks, stored_frames
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.struts.calibrated import BACKBONE, Calibration
from pipeline.struts.calibration import calibrate
from pipeline.struts.names import CALIBRATED
from pipeline.wording import Wording
from schemas.declare import Row
from schemas.sheets import FRAMES
from schemas.tables.struts import STRUT_PREDICTIONS

COLUMNS = (
    *("frame_id", "model", "predicted_peak_kn", "low_kn", "high_kn", "frame_strength_kn"),
    *STRUT_PREDICTIONS.names[2 : STRUT_PREDICTIONS.names.index("remarks") + 1],
    *("calibration", "predicted_drift_at_peak_pct", "column_shear_ratio", "siblings"),
    *("cracking_load_kn", "cracking_drift_pct", "residual_drift_pct", "end_drift_pct"),
)


@dataclass(frozen=True)
class Predictions:
    """`problems` are the errors and warnings. `tables` has what a run would store, with every problem."""

    rows: list[Row]
    problems: list[Row]
    has_errors: bool
    tables: dict[str, list[Row]]


def predict_sheet(sheet: Path, store: Store, w: Wording, siblings: bool = False) -> Predictions:
    """A store lends its groups and its calibration. No frame is predicted from its own test."""
    settings = settings_near(sheet)
    with reading(sheet) as data:
        content = read_sheet(data, FRAMES, settings.columns)
    campaign = sheet.resolve().parent.name
    groups, stored = _from_store(store, campaign)
    without = cache(partial(calibrate, [] if settings.synthetic else measured_peaks(stored)))
    outcomes = [frame_outcome(row.values, row.notes, groups, settings.materials) for row in content.rows]
    frames = [
        _as_stored(row.values, outcome, campaign, settings, stored)
        for row, outcome in zip(content.rows, outcomes, strict=True)
    ]
    families = Families(stored | {(campaign, frame["frame_id"]): frame for frame in frames})
    rows, problems, whole = [], [problem_row(note) for note in content.notes], Outcome()
    for row, outcome, frame in zip(content.rows, outcomes, frames, strict=True):
        key = (campaign, frame["frame_id"])
        # A test counts once: in the calibration, or as a sibling, and never for its own frame.
        known = stored.get(key)
        calibration = without(
            frame["series"] if siblings else known["series"] if known and known["measured_peak_kn"] else None
        )
        ratios = families.ratios(key, calibration) if siblings and frame["kind"] == "infilled" else {}
        own = _predict(frame, settings, calibration, ratios, outcome)
        if siblings and frame["kind"] == "infilled" and own and not (ratios or frame["measured_peak_kn"]):
            outcome.tell([Note("warning", "no_siblings", series=frame["series"])])
        found = outcome.tables.get("problems", []) + [
            problem_row(
                Note("warning", "{model}: {remarks}", model=r["model"], remarks=remark_for_terminal(r["remarks"], w))
            )
            for r in own
            if r["in_range"] is False or (r["model"] == CALIBRATED and not r["predicted_peak_kn"])
        ]
        name = frame["frame_id"]
        problems += [p | {"line": row.line, "subject": name, "message": f"{name}: {p['message']}"} for p in found]
        rows += own
        for table, part in (outcome.tables | {"frames": [frame]}).items():
            whole.add(table, *part)
    place = {"campaign": None, "file": str(sheet)}
    shown = [p | place for p in problems if p["severity"] != "info"]
    has_errors = any(problem["severity"] == "error" for problem in problems)
    return Predictions(rows, shown, has_errors, whole.tables | {"problems": problems})


def _as_stored(typed: Row, outcome: Outcome, campaign: str, settings: Settings, stored: dict[Key, Row]) -> Row:
    """The sheet's frame as the store would have it. A record's peak can only come from the store."""
    known = stored.get((campaign, typed["frame_id"]), {})
    frame = outcome.tables["frames"][0]
    is_typed = not typed["file"] and frame["status"] == "ok" and not typed_peak_faults(frame)
    return frame | {
        "series": typed["series"] or campaign,
        "synthetic": settings.synthetic,
        "measured_peak_kn": typed["peak_load_kn"] if is_typed else known.get("measured_peak_kn"),
    }


def _from_store(store: Store, campaign: str) -> tuple[dict[str, Row], dict[Key, Row]]:
    """Its groups and its frames.

    A group is known as campaign/name, and by its name alone in the sheet's own campaign.
    """
    if not store.database.exists():
        return {}, {}
    with read_database(store) as database:
        found, frames = database.rows("FROM group_results"), stored_frames(database)
    groups = {f"{group['campaign']}/{group['group_id']}": group for group in found}
    return groups | {group["group_id"]: group for group in found if group["campaign"] == campaign}, frames


def _predict(
    row: Row, settings: Settings, calibration: Calibration, ratios: dict[str, float], told: Outcome
) -> list[Row]:
    """One row a model. Their tables and problems are added to `told`."""
    if row["status"] == "rejected":
        return []
    frame, test = as_frame(row), {"frame_id": row["frame_id"], "kind": row["kind"]}
    own = (
        calibrated_outcome(test, frame, calibration, list(ratios.values())) if row["kind"] == "infilled" else Outcome()
    )
    published = published_outcome(test, frame, settings.struts)
    # A published model's warnings are said with its remarks.
    for table, rows in [*own.tables.items(), *(item for item in published.tables.items() if item[0] != "problems")]:
        told.add(table, *rows)
    merged: dict[str, Row] = {}
    for outcome in (own, published):
        for part in (*outcome.tables.get("strut_predictions", []), *outcome.tables.get("peak_predictions", [])):
            columns = merged.setdefault(part["model"], dict.fromkeys(COLUMNS))
            remarks = dict.fromkeys(filter(None, (columns["remarks"], part["remarks"])))
            columns |= {name: part[name] for name in COLUMNS if name in part} | {"remarks": "; ".join(remarks) or None}
    if points := own.tables.get("strut_backbones"):
        drifts = {f"{label}_drift_pct": 100 * BACKBONE[label][0] for label in ("cracking", "residual", "end")}
        merged[CALIBRATED] |= drifts | {"cracking_load_kn": points[0]["load_kn"], "siblings": "|".join(ratios) or None}
    return list(merged.values())
