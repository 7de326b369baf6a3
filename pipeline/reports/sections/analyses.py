"""The structural analyses of one frame, beside its test."""

import numpy as np

from pipeline.reports.figures import Figures
from pipeline.reports.names import named
from pipeline.reports.page import Block, Column, Section, Text, table
from pipeline.reports.plot import Series, StressField
from pipeline.reports.remarks import remark
from pipeline.reports.sections.lateral import load_plot
from pipeline.store.campaign_data import CampaignData, column
from pipeline.wording import Wording
from schemas.declare import Row


def pushover_section(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Section:
    results = data.of("pushover_results", frame)
    if not data.of("pushover_curves", frame):
        return Section("", [])
    series = []
    for test in data.of("frame_results", frame):
        label, style = f"{w('Test')}, {w(test['direction'])}", 2 if test["direction"] == "push" else 3
        if points := data.of("envelopes", frame, direction=test["direction"]):
            series.append(Series(column(points, "displacement_mm"), column(points, "load_kn"), label, style))
        elif test["displacement_at_peak_mm"]:
            series.append(Series([test["displacement_at_peak_mm"]], [test["peak_load_kn"]], label, style, "points"))
        elif test["peak_load_kn"]:
            reach = max(row["displacement_mm"] for row in data.of("pushover_curves", frame))
            series.append(Series([0, reach], [test["peak_load_kn"]] * 2, label, kind="guide"))
    for index, result in enumerate(results):
        points = data.of("pushover_curves", frame, model=result["model"])
        series.append(
            Series(
                column(points, "displacement_mm"),
                column(points, "load_kn"),
                named(result["model"], w),
                index + 2 * (index >= 2),
            )
        )
    return Section(
        w("Pushover"),
        [
            figures.add(
                frame["frame_id"],
                "pushover",
                w("{frame_id}: capacity curves from OpenSees.", **frame),
                load_plot(frame, series, w),
            ),
            table(
                w,
                "",
                results,
                Column("Model", "model", own=True),
                Column("Peak load (kN)", "peak_load_kn"),
                Column("At drift (%)", "drift_at_peak_pct", 2),
                Column("Ends at drift (%)", "reached_drift_pct", 2),
                Column("Why", lambda row: remark(row["stopped_because"], w)),
            ),
        ],
    )


def plane_stress_section(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Section:
    analyses = data.of("wall_analyses", frame)
    if not analyses:
        return Section("", [])
    firsts = {row["model"]: row for row in reversed(analyses)}.values()
    results = table(
        w,
        "",
        analyses,
        Column("Model", "model", own=True),
        Column("Combination", lambda row: w.decimals(row["combination"])),
        Column("Base shear (kN)", "base_shear_kn"),
        Column("Displacement (mm)", "top_displacement_mm"),
        Column("Tension (MPa)", "tension_mpa", 2),
        Column("Stress / strength", "tension_ratio", 2),
        Column("Compression (MPa)", "compression_mpa", 2),
        Column("Stress / strength", "compression_ratio", 2),
        Column("Period (s)", "period_1_s"),
    )
    caution = w("report.plane_stress.caution")
    fields = [field for row in firsts for field in _fields(data, figures, frame, row, w)]
    return Section(w("Plane stress"), [Text(caution), *fields, results, _stiffnesses(data, frame, list(firsts), w)])


def _fields(data: CampaignData, figures: Figures, frame: Row, analysis: Row, w: Wording) -> list[Block]:
    points = data.of("wall_stresses", frame, model=analysis["model"], combination=analysis["combination"])
    x, y, angles = (column(points, name) for name in ("x_mm", "y_mm", "angle_deg"))
    shown = np.where(column(points, "near_corner"), np.nan, 1)
    blocks: list[Block] = []
    for kind, label, stress, turn in (
        ("compression", w("Principal compression (MPa)"), -column(points, "smaller_stress_mpa"), 0),
        ("tension", w("Principal tension (MPa)"), column(points, "larger_stress_mpa"), 90),
    ):
        field = StressField(label, x, y, shown * np.maximum(stress, 0), angles + turn)
        caption = f"{frame['frame_id']}, {named(analysis['model'], w)}, {w.decimals(analysis['combination'])}."
        caption += " " + w("The strokes show its direction.") if np.isfinite(angles).any() else ""
        blocks.append(figures.add(frame["frame_id"], f"{analysis['model']}-{kind}", caption, field))
    return blocks


def _stiffnesses(data: CampaignData, frame: Row, analyses: list[Row], w: Wording) -> Block | None:
    rows = [
        {
            "from": f"{w('Plane stress')}, {named(row['model'], w)}",
            "whole": row["lateral_stiffness_kn_mm"] if row["model"] == "framed" else None,
            "wall": row["lateral_stiffness_kn_mm"] - (row["bare_stiffness_kn_mm"] or 0),
            "width": row["strut_width_mm"],
        }
        for row in analyses
    ]
    for test in data.of("frame_results", frame):
        wall = test if frame["kind"] == "wall" else data.one("wall_results", frame, direction=test["direction"])
        whole = None if frame["kind"] == "wall" else test["stiffness_kn_mm"]
        width = data.one("strut_fits", frame, direction=test["direction"], parameter="initial_width_mm")["value"]
        rows.append(
            {
                "from": f"{w('Test')}, {w(test['direction'])}",
                "whole": whole,
                "wall": wall["stiffness_kn_mm"],
                "width": width,
            }
        )
    rows += [
        {"from": named(row["model"], w), "wall": row["lateral_stiffness_kn_mm"], "width": row["width_mm"]}
        for row in data.of("strut_predictions", frame)
    ]
    return table(
        w,
        w("report.plane_stress.stiffnesses"),
        [row for row in rows if row.get("whole") or row["wall"]],
        Column("From", "from"),
        Column("With the frame (kN/mm)", "whole"),
        Column("Wall alone (kN/mm)", "wall"),
        Column("Width (mm)", "width"),
    )
