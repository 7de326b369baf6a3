"""strut_fits, with the fitted backbones and strut_errors."""

from pipeline.curves.arrays import Curve
from pipeline.flows.results.outcome import Outcome, percent
from pipeline.flows.results.strut import backbone_rows
from pipeline.notes import Note, Refusal
from pipeline.struts.backbone_fit import fit_backbone
from pipeline.struts.fit import Estimate, Fit, errors
from pipeline.struts.frame import Frame, Point, StrutOptions
from pipeline.struts.model_fit import fit_model
from pipeline.struts.models import MODELS, predict_strut
from schemas.declare import Row

BACKBONE = "backbone"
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


def fit_outcome(frame_id: str, frame: Frame, walls: dict[str, Curve], options: StrutOptions) -> Outcome:
    outcome = Outcome()
    for direction, wall in walls.items():
        key = {"frame_id": frame_id, "direction": direction}
        try:
            free = fit_backbone(wall, frame)
        except Refusal as refusal:
            outcome.tell([Note("warning", refusal.note.code, f"No strut in {direction}. {refusal}")])
            continue
        _add_fit(outcome, key | {"model": BACKBONE}, free, wall)
        if (rms := errors(free.backbone, wall).rms) > _POOR_FIT:
            message = (
                f"In {direction}, the backbone misses the wall-alone curve by {rms:.0%} of its peak (rms). Look "
                "at the plot."
            )
            outcome.tell([Note("warning", "poor_fit", message)])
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
