"""The evidence of one frame's struts: the fit, the published models, their calculations, and the hinge."""

import re

import numpy as np

from pipeline.curves.arrays import Curve
from pipeline.notes import Refusal
from pipeline.reports.exports.sap2000 import slope_caution
from pipeline.reports.figures import Figures
from pipeline.reports.names import named
from pipeline.reports.page import Block, Column, Section, Text, table
from pipeline.reports.plot import Plot, Series
from pipeline.reports.precision import as_read, significant
from pipeline.reports.remarks import formula, remark
from pipeline.reports.sections.lateral import load_plot
from pipeline.store.campaign_data import CampaignData, column
from pipeline.store.struts import choose_strut, fitted_direction
from pipeline.struts.models import CHEN
from pipeline.struts.names import BACKBONE, CALIBRATED
from pipeline.wording import Wording
from schemas.declare import Row

_CHEN_HINGE = (("A", 0.0, 0.0), ("B", 0.45, 0.0), ("C", 1.0, 1.0), ("D", None, 1.1), ("E", None, 10.0))


def _backbone(rows: list[Row], end_mm: float) -> tuple[np.ndarray, np.ndarray]:
    x, y = np.append(0, column(rows, "displacement_mm")), np.append(0, column(rows, "load_kn"))
    curve = Curve(x, 1e3 * y).up_to(end_mm)
    return curve.displacement_mm, curve.load_n / 1e3


def fit_section(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Section:
    directions = list(dict.fromkeys(row["direction"] for row in data.of("strut_fits", frame)))
    if not directions:
        return Section("", [])
    curves, residuals = [], []
    for direction in directions:
        wall, is_pull = data.of("wall_curves", frame, direction=direction), direction == "pull"
        x, y = column(wall, "displacement_mm"), column(wall, "wall_kn")
        fitted = _backbone(data.of("strut_backbones", frame, model=BACKBONE, direction=direction), x[-1])
        curves.append(Series(x, y, f"{w('Wall alone')}, {w(direction)}", 3 if is_pull else 2))
        curves.append(Series(*fitted, f"{w('Fitted backbone')}, {w(direction)}", 4 if is_pull else 1, "corners"))
        residuals.append(Series(x, y - np.interp(x, *fitted), w(direction), 4 if is_pull else 1))
    errors = data.of("strut_errors", frame, model=BACKBONE)
    rms = "; ".join(f"{w(row['direction'])} {w.value(row['rms_error_pct'], 2)} %" for row in errors)
    residual_plot = Plot(w("Displacement (mm)"), w("Test less fit (kN)"), residuals, frame["drift_height_mm"])
    return Section(
        w("The fitted strut"),
        [
            figures.add(
                frame["frame_id"],
                "fit",
                w("{frame_id}: the backbone fitted to the wall-alone curve.", **frame),
                load_plot(frame, curves, w),
            ),
            figures.add(
                frame["frame_id"], "residuals", w("Residuals. Their rms, over the peak: {rms}.", rms=rms), residual_plot
            ),
            _parameters(data, frame, directions, w),
        ],
    )


def _estimate(fit: Row, w: Wording) -> str:
    if fit["value"] is None:
        return w("undetermined")
    value, low, high = (significant(fit[name]) for name in ("value", "low", "high"))
    return w.value(value) + (f" ({w.interval(low, high)})" if low is not None else "")


def _parameters(data: CampaignData, frame: Row, directions: list[str], w: Wording) -> Block | None:
    rows: dict[str, Row] = {}
    for fit in data.of("strut_fits", frame, model=BACKBONE):
        name = re.sub(r"_(kn_mm|kn|mm2?|mpa)$", "", fit["parameter"]).replace("_", " ").capitalize()
        row = rows.setdefault(fit["parameter"], {"name": w(name), "unit": fit["unit"], "why": {}})
        row[fit["direction"]] = _estimate(fit, w)
        row["why"] |= {remark(fit["reason"], w): None} if fit["reason"] else {}
    return table(
        w,
        w("Fitted values, with their 90 % intervals"),
        rows.values(),
        Column("Quantity", "name"),
        Column("Unit", "unit"),
        *(Column(direction.capitalize(), direction, numeric=True) for direction in directions),
        Column("Why", lambda row: "; ".join(row["why"]) or None),
    )


def model_section(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Section:
    direction = fitted_direction(data, frame) or data.one("wall_curves", frame)["direction"]
    struts = data.of("strut_predictions", frame)

    def fitted(row: Row, parameter: str) -> str | None:
        fits = data.of("strut_fits", frame, model=row["model"], direction=direction, parameter=parameter)
        return _estimate(fits[0], w) if fits else None

    def error(row: Row, name: str) -> float | None:
        return data.one("strut_errors", frame, model=row["model"], direction=direction, basis="predicted")[
            f"{name}_error_pct"
        ]

    predictions = table(
        w,
        w("Predicted from the frame's values"),
        struts,
        Column("Model", "model", own=True),
        Column("Width (mm)", "width_mm"),
        Column("Lateral strength (kN)", "lateral_strength_kn"),
        Column("Secant stiffness (kN/mm)", "lateral_stiffness_kn_mm"),
        Column(
            "Predicted peak with the frame (kN)",
            lambda row: data.one("peak_predictions", frame, model=row["model"])["predicted_peak_kn"],
        ),
        Column("Mode", "governing_mode", own=True),
        Column("Remarks", lambda row: remark(row["remarks"], w)),
    )
    against = table(
        w,
        w(
            "Against the test in {direction}: each model's errors, and the factors that make it fit",
            direction=w(direction or ""),
        ),
        [row for row in struts if error(row, "peak") is not None],
        Column("Model", "model", own=True),
        Column("Peak (%)", lambda row: error(row, "peak"), places=0),
        Column("Stiffness (%)", lambda row: error(row, "stiffness"), places=0),
        Column("Energy (%)", lambda row: error(row, "energy"), places=0),
        Column("Shape, rms (%)", lambda row: error(row, "rms"), places=0),
        Column("Width factor", lambda row: fitted(row, "width_factor"), numeric=True),
        Column("Strength factor", lambda row: fitted(row, "strength_factor"), numeric=True),
        Column("α", lambda row: fitted(row, "reduction_factor"), numeric=True),
    )
    return Section(w("The models"), [_model_figure(data, figures, frame, direction, w), predictions, against])


def _model_figure(data: CampaignData, figures: Figures, frame: Row, direction: str | None, w: Wording) -> Block | None:
    wall = data.of("wall_curves", frame, direction=direction)
    backbones = {
        row["model"]: own
        for row in data.of("strut_predictions", frame)
        if (own := data.of("strut_backbones", frame, model=row["model"], basis="predicted"))
    }
    if not (wall and backbones):
        return None
    x, y = column(wall, "displacement_mm"), column(wall, "wall_kn")
    series = [Series(x, y, w("Wall alone"), 2)]
    for style, (model, rows) in enumerate(backbones.items()):
        series.append(
            Series(
                *_backbone(rows, x[-1]),
                named(model, w),
                style + (style >= 2),
                "corners" if model == CALIBRATED else "thin",
            )
        )
    caption = w(
        "{frame_id}: the models' struts, with nothing fitted, against the test in {way}.",
        **frame,
        way=w(direction or ""),
    )
    return figures.add(frame["frame_id"], "models", caption, load_plot(frame, series, w, height_in=4.6))


def step_section(data: CampaignData, frame: Row, w: Wording) -> Section:
    blocks: list[Block | None] = []
    for model in dict.fromkeys(row["model"] for row in data.of("strut_steps", frame)):
        steps = data.of("strut_steps", frame, model=model)
        columns = (
            Column("Symbol", "symbol"),
            Column("Formula", lambda row: formula(row["formula"], w)),
            Column("Value", "value", 4),
            Column("Unit", "unit"),
        )
        blocks.append(table(w, named(model, w), steps, *columns))
    chen = data.one("strut_predictions", frame, model=CHEN)
    if chen["residual_strength_kn"]:
        ratio = chen["residual_strength_kn"] / chen["lateral_strength_kn"]
        rows = [
            {"point": name, "force": ratio if force is None else force, "travel": travel}
            for name, force, travel in _CHEN_HINGE
        ]
        blocks.append(
            table(
                w,
                w("Chen's own hinge table"),
                rows,
                Column("Point", "point"),
                Column("V / Vn", "force"),
                Column("Δ / Δu", "travel"),
            )
        )
    if blocks:
        blocks.append(Text(w("report.strut.symbols"), "note"))
    return Section(w("Step by step"), blocks)


def hinge_section(data: CampaignData, frame: Row, w: Wording) -> Section:
    try:
        chosen = choose_strut(data, frame)
    except Refusal:
        return Section("", [])
    element = chosen.element
    text = w(
        "report.strut.element",
        model=named(chosen.model, w),
        span=as_read(element.span_mm, w),
        height=as_read(element.height_mm, w),
        diameter=element.diameter_mm,
        modulus=element.modulus_mpa,
    )
    rows = [vars(point) | {"force_kn": point.force_n / 1e3} for point in element.hinge]
    return Section(
        w("Hinge"),
        [
            Text(text),
            None
            if frame["column_depth_mm"] and frame["beam_depth_mm"]
            else Text(w("Without the column's and the beam's depth, the bay is taken as the clear panel."), "note"),
            None
            if frame["em_mpa"]
            else Text(w("That E is nominal: the test gives only its product with the area."), "note"),
            table(
                w,
                "",
                rows,
                Column("Point", "name"),
                Column("Axial force (kN)", "force_kn"),
                Column("Shortening (mm)", "shortening_mm"),
                Column("Plastic part (mm)", "plastic_mm"),
            ),
            *(Text(w(caution), "note") for caution in (*element.cautions, slope_caution(element)) if caution),
        ],
    )
