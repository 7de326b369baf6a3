"""Struts and peak loads for frames that have not been tested."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from pipeline.engine.jobs import Key
from pipeline.inbox.settings import Settings
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.results.calibrated_strut import calibrated_outcome
from pipeline.results.frame import as_frame, frame_outcome
from pipeline.results.outcome import Outcome, problem_row
from pipeline.results.published_strut import published_outcome
from pipeline.results.stored_frames import measured_peaks, stored_frames
from pipeline.runs.summary import describe_problem
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.struts.calibrated import Calibration
from pipeline.struts.calibration import calibrate
from pipeline.struts.names import CALIBRATED
from schemas.declare import Row
from schemas.sheets import FRAMES
from schemas.tables.struts import STRUT_PREDICTIONS

COLUMNS = (
    "frame_id",
    "model",
    "predicted_peak_kn",
    "low_kn",
    "high_kn",
    "frame_strength_kn",
    *STRUT_PREDICTIONS.names[2:],
    "calibration",
)


@dataclass(frozen=True)
class Predictions:
    rows: list[Row]
    problems: list[str]
    has_errors: bool


def predict_sheet(sheet: Path, store: Store) -> Predictions:
    """A store lends its groups and its calibration. A measured peak in the sheet is never looked at."""
    settings = settings_near(sheet)
    with reading(sheet) as data:
        content = read_sheet(data, FRAMES, settings.columns)
    campaign = sheet.resolve().parent.name
    groups, stored = _from_store(store, campaign)
    without = cache(partial(calibrate, [] if settings.synthetic else measured_peaks(stored)))
    rows, problems = [], [problem_row(note) for note in content.notes]
    for row in content.rows:
        outcome = frame_outcome(row.values, row.notes, groups, settings.materials)
        # A frame whose own test is in the store must not be predicted from it.
        known = stored.get((campaign, row.values["frame_id"]))
        own = _predict(
            outcome.tables["frames"][0],
            settings,
            without(known["series"] if known and known["measured_peak_kn"] else None),
        )
        found = outcome.tables.get("problems", []) + [
            {"severity": "warning", "message": f"{r['model']}: {r['remarks']}"}
            for r in own
            if r["in_range"] is False or (r["model"] == CALIBRATED and not r["predicted_peak_kn"])
        ]
        problems += [{**p, "line": row.line, "message": f"{row.values['frame_id']}: {p['message']}"} for p in found]
        rows += own
    shown = [describe_problem(p | {"campaign": None, "file": str(sheet)}) for p in problems if p["severity"] != "info"]
    return Predictions(rows, shown, any(problem["severity"] == "error" for problem in problems))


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


def _predict(row: Row, settings: Settings, calibration: Calibration) -> list[Row]:
    if row["status"] == "rejected":
        return []
    frame, test = as_frame(row), {"frame_id": row["frame_id"], "kind": row["kind"]}
    own = calibrated_outcome(test, frame, calibration) if row["kind"] == "infilled" else Outcome()
    merged: dict[str, Row] = {}
    for outcome in (own, published_outcome(test, frame, settings.struts)):
        for part in (*outcome.tables.get("strut_predictions", []), *outcome.tables.get("peak_predictions", [])):
            columns = merged.setdefault(part["model"], dict.fromkeys(COLUMNS))
            remarks = dict.fromkeys(filter(None, (columns["remarks"], part["remarks"])))
            columns |= {name: part[name] for name in COLUMNS if name in part} | {"remarks": "; ".join(remarks) or None}
    return list(merged.values())
