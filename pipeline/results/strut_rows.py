"""The rows of one model's prediction: strut_predictions with its steps and backbone, and peak_predictions."""

from collections.abc import Callable

from pipeline.notes import Refusal
from pipeline.results.outcome import Outcome, kilo
from pipeline.struts.column_shear import column_shear_ratio
from pipeline.struts.frame import Frame, Point, Strut
from pipeline.struts.mechanics import bare_strength_n, round_bar_diameter_mm
from schemas.declare import Row


def what_was_measured(frame: Row) -> Row:
    """The columns that stand beside a prediction. No model gets to see them."""
    return {name: frame[name] for name in ("frame_id", "kind", "series", "measured_peak_kn", "measured_wall_kn")}


def backbone_rows(key: Row, backbone: tuple[Point, ...], labels: tuple[str, ...] = ()) -> list[Row]:
    return [
        {
            **key,
            "point": index + 1,
            "label": labels[index] if labels else None,
            "displacement_mm": travel,
            "load_kn": load / 1e3,
        }
        for index, (travel, load) in enumerate(backbone)
    ]


def add_model(outcome: Outcome, test: Row, model: str, frame: Frame, predict: Callable[[], Strut]) -> None:
    key = {"frame_id": test["frame_id"], "model": model}
    try:
        strut = predict()
    except Refusal as refusal:
        outcome.add("strut_predictions", {**key, "remarks": str(refusal)})
        outcome.add("peak_predictions", peak_row(test, model, frame, None, str(refusal)))
        return
    area = strut.width_mm * frame.panel.thickness_mm
    remarks = "; ".join(strut.remarks) or None
    row = {
        "width_mm": strut.width_mm,
        "area_mm2": area,
        "diameter_mm": round_bar_diameter_mm(area),
        "lateral_strength_kn": kilo(strut.strength_n),
        "axial_strength_kn": kilo(strut.strength_n and strut.strength_n / frame.panel.cos),
        "lateral_stiffness_kn_mm": kilo(strut.stiffness_n_mm),
        "residual_strength_kn": kilo(strut.residual_n),
        "governing_mode": strut.mode,
        "in_range": strut.is_in_range,
        "estimated": "|".join(sorted(frame.estimated)) or None,
        "remarks": remarks,
        "column_shear_ratio": column_shear_ratio(frame, strut.strength_n),
    }
    outcome.add("strut_predictions", key | row)
    outcome.add(
        "strut_steps", *({**key, "step": number, **vars(step)} for number, step in enumerate(strut.steps, start=1))
    )
    outcome.add("strut_backbones", *backbone_rows({**key, "basis": "predicted"}, strut.backbone, strut.labels))
    peak = peak_row(test, model, frame, strut.strength_n, None if strut.strength_n else remarks)
    if strut.strength_n and strut.backbone and (height := frame.drift_height_mm or frame.clear_height_mm):
        peak["predicted_drift_at_peak_pct"] = 100 * max(strut.backbone, key=lambda point: point[1])[0] / height
    outcome.add("peak_predictions", peak)


def peak_row(test: Row, model: str, frame: Frame, wall_n: float | None, remarks: str | None) -> Row:
    row = {name: value for name, value in test.items() if name != "kind"}
    row |= {"model": model, "predicted_wall_kn": kilo(wall_n or None), "remarks": remarks}
    try:
        bare_n = bare_strength_n(frame)
    except Refusal as refusal:
        return row | {"remarks": remarks or f"the frame's strength {refusal}"}
    return row | {
        "frame_strength_kn": kilo(bare_n),
        "predicted_peak_kn": None if wall_n is None else kilo(bare_n + wall_n),
    }
