"""strut_fits, with the fitted backbones and strut_errors."""

from collections.abc import Iterator
from functools import partial

from pipeline.curves.arrays import Curve
from pipeline.engine.jobs import Deferred, Job
from pipeline.notes import Note, Refusal
from pipeline.results.curve_rows import curves_by_direction
from pipeline.results.frame import as_frame
from pipeline.results.outcome import Outcome, percent
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import sound_frames, strut_options
from pipeline.results.strut_rows import backbone_rows
from pipeline.results.wall import KIND as WALL
from pipeline.struts.backbone_fit import fit_backbone
from pipeline.struts.fit import Estimate, Fit, errors
from pipeline.struts.frame import Frame, Point, StrutOptions
from pipeline.struts.model_fit import fit_model
from pipeline.struts.models import MODELS, predict_strut
from pipeline.struts.names import BACKBONE
from pipeline.wording import Message
from schemas.declare import Row

_FIT_S = 0.8
_POOR_FIT = 0.1
# An estimate's ending, the ending that users see, the unit, and the factor to it.
_UNITS = (
    ("_n_mm", "_kn_mm", "kN/mm", 1e-3),
    ("_n", "_kn", "kN", 1e-3),
    ("_mm2", "_mm2", "mm²", 1.0),
    ("_mm", "_mm", "mm", 1.0),
    ("_mpa", "_mpa", "MPa", 1.0),
    ("_strain", "_strain", "mm/mm", 1.0),
    ("", "", "-", 1.0),
)


def jobs(lab: Lab) -> Iterator[Job]:
    def fetch(row: Row) -> dict[str, Curve]:
        return curves_by_direction(lab.database.of_frame("wall_curves", row["campaign"], row["frame_id"]), "wall_kn")

    frames, options = sound_frames(lab.database), strut_options(lab.database)
    for key, known in lab.ledger.current(WALL.stage).items():
        if (row := frames[key])["measured_wall_kn"]:
            inputs = {
                "frame_id": row["frame_id"],
                "frame": as_frame(row),
                "walls": Deferred({"the wall-alone curve": known.digest}, partial(fetch, row)),
                "options": options[row["campaign"]],
            }
            yield Job(key, known.origin, fit_outcome, inputs, _FIT_S)


KIND = Kind("fit", "Fit and calibrate struts", jobs, is_lab_wide=True, is_modelling=True)


def fit_outcome(frame_id: str, frame: Frame, walls: dict[str, Curve], options: StrutOptions) -> Outcome:
    outcome = Outcome()
    for direction, wall in walls.items():
        key = {"frame_id": frame_id, "direction": direction}
        try:
            free = fit_backbone(wall, frame)
        except Refusal as refusal:
            text = Message("no_fit", direction=Message(direction), why=refusal.text)
            outcome.tell([refusal.note.but(severity="warning", text=text)])
            continue
        _add_fit(outcome, key | {"model": BACKBONE}, free, wall)
        if (rms := errors(free.backbone, wall).rms) > _POOR_FIT:
            outcome.tell([Note("warning", "poor_fit", direction=Message(direction), rms=rms)])
        for model in MODELS:
            try:
                strut = predict_strut(model, frame, options)
                if strut.backbone:
                    _add_errors(outcome, key | {"model": model, "basis": "predicted"}, strut.backbone, wall)
                    _add_fit(
                        outcome,
                        key | {"model": model},
                        fit_model(model, strut, wall, frame, options, "peak" in free.labels),
                        wall,
                    )
            except Refusal:
                continue  # strut_predictions says what the model lacks.
    return outcome


def _add_fit(outcome: Outcome, key: Row, fit: Fit, wall: Curve) -> None:
    outcome.add("strut_fits", *(key | _estimate_columns(estimate) for estimate in fit.estimates))
    outcome.add("strut_backbones", *backbone_rows(key | {"basis": "fitted"}, fit.backbone, fit.labels))
    _add_errors(outcome, key | {"basis": "fitted"}, fit.backbone, wall)


def _add_errors(outcome: Outcome, key: Row, backbone: tuple[Point, ...], wall: Curve) -> None:
    found = vars(errors(backbone, wall))
    outcome.add("strut_errors", key | {f"{name}_error_pct": percent(share) for name, share in found.items()})


def _estimate_columns(estimate: Estimate) -> Row:
    ending, shown, unit, factor = next(entry for entry in _UNITS if estimate.name.endswith(entry[0]))
    values = {"value": estimate.value, "low": estimate.low, "high": estimate.high}
    return {name: None if value is None else factor * value for name, value in values.items()} | {
        "parameter": estimate.name.removesuffix(ending) + shown,
        "unit": unit,
        "status": "undetermined" if estimate.value is None else "determined",
        "reason": estimate.reason,
    }
