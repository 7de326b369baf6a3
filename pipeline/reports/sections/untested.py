"""What the calibrated model expects of a frame: its backbone in a band, its peak, and its columns in shear."""

import numpy as np

from pipeline.reports.figures import Figures
from pipeline.reports.page import Block, Column, Section, Text, table
from pipeline.reports.plot import Series
from pipeline.reports.sections.lateral import load_plot
from pipeline.store.campaign_data import CampaignData, column
from pipeline.struts.names import CALIBRATED
from pipeline.wording import Wording
from schemas.declare import Row


def calibrated_section(data: CampaignData, figures: Figures | None, frame: Row, w: Wording) -> Section:
    """Without `figures`, as in a long report, only the tables."""
    if not (points := data.of("strut_backbones", frame, model=CALIBRATED)):
        return Section("", [])
    backbone = table(
        w,
        "",
        points,
        Column("Point", lambda row: row["label"].capitalize(), own=True),
        Column("Displacement (mm)", "displacement_mm"),
        Column("Lateral load (kN)", "load_kn"),
        Column("Weak wall (kN)", "weak_load_kn"),
        Column("Strong wall (kN)", "strong_load_kn"),
    )
    blocks = [
        _band(data, figures, frame, points, w) if figures else None,
        backbone,
        Text(w("report.calibrated.parts"), "note"),
    ]
    return Section(w("The calibrated strut"), [*blocks, _peaks(data, frame, w), _shear(data, frame, w)])


def _band(data: CampaignData, figures: Figures, frame: Row, points: list[Row], w: Wording) -> Block:
    def loads(name: str) -> np.ndarray:
        return np.concatenate([[0], column(points, name), [0]])

    travel = np.concatenate([[0], column(points, "displacement_mm"), [points[-1]["displacement_mm"]]])
    series = [Series(travel, loads("load_kn"), w("Calibrated strut"), 0, "corners")]
    if points[0]["weak_load_kn"]:
        series.append(
            Series(travel, loads("weak_load_kn"), w("Weak to strong wall"), 0, "band", loads("strong_load_kn"))
        )
    for direction, style in (("push", 2), ("pull", 3)):
        if wall := data.of("wall_curves", frame, direction=direction):
            label = f"{w('Wall alone')}, {w(direction)}"
            series.append(Series(column(wall, "displacement_mm"), column(wall, "wall_kn"), label, style))
    caption = w("report.calibrated.band", frame_id=frame["frame_id"])
    return figures.add(frame["frame_id"], "calibrated", caption, load_plot(frame, series, w))


def _peaks(data: CampaignData, frame: Row, w: Wording) -> Block | None:
    rows = [row | {"from": w("Without this series")} for row in data.of("peak_predictions", frame, model=CALIBRATED)]
    rows += [
        row | {"from": w("With its tested siblings: {names}", names=row["siblings"].split("|"))}
        for row in data.of("sibling_predictions", frame)
    ]
    return table(
        w,
        w("Peak load of frame and wall together"),
        [row for row in rows if row["predicted_peak_kn"]],
        Column("Prediction", "from"),
        Column("Predicted peak (kN)", "predicted_peak_kn"),
        Column("90 % prediction interval (kN)", lambda row: w.interval(row["low_kn"], row["high_kn"]), numeric=True),
        Column("Wall alone (kN)", "predicted_wall_kn"),
    )


def _shear(data: CampaignData, frame: Row, w: Wording) -> Block | None:
    if not (ratio := data.one("strut_predictions", frame, model=CALIBRATED)["column_shear_ratio"]):
        return None
    text = f"{w('report.column_shear.ratio', ratio=ratio)} {w('report.column_shear.clears_nothing')}"
    return Text(text, "banner" if ratio > 1 else "")
