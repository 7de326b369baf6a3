"""The structural analyses of one frame, beside its test."""

from pipeline.reports.campaign_data import CampaignData, column
from pipeline.reports.figures import Figures
from pipeline.reports.page import Column, Section, table
from pipeline.reports.plot import Series
from pipeline.reports.sections.lateral import load_plot
from pipeline.reports.wording import Wording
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
        else:
            reach = max(row["displacement_mm"] for row in data.of("pushover_curves", frame))
            series.append(Series([0, reach], [test["peak_load_kn"]] * 2, label, kind="guide"))
    for index, result in enumerate(results):
        points = data.of("pushover_curves", frame, model=result["model"])
        series.append(
            Series(
                column(points, "displacement_mm"),
                column(points, "load_kn"),
                w(result["model"]),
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
                Column("Why", "stopped_because"),
            ),
        ],
    )
