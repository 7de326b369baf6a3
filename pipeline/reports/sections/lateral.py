"""The evidence of one lateral test: its record, and its wall-alone curve."""

import numpy as np

from pipeline.curves.arrays import extremes_of_blocks
from pipeline.curves.lateral_test import DIRECTIONS
from pipeline.reports.figures import Figures
from pipeline.reports.names import FRAME_SIZES, QUANTITIES, capital, named
from pipeline.reports.page import Block, Column, Section, table
from pipeline.reports.plot import Plot, Series
from pipeline.reports.precision import as_read, significant
from pipeline.reports.remarks import remark
from pipeline.reports.sections.answer import ductility_cell
from pipeline.store.campaign_data import CampaignData, column
from pipeline.wording import Wording
from schemas.declare import Row

_TRACE_BLOCKS, _MOST_CYCLES = 1500, 200
# What was left out is drawn if it is this share of the test's size, and up to this many times that size.
_VISIBLE, _LEFT_OUT_REACH = 0.03, 2.5


def load_plot(frame: Row, series: list[Series], w: Wording, **more: float | None) -> Plot:
    return Plot(w("Displacement (mm)"), w("Lateral load (kN)"), series, frame["drift_height_mm"], **more)  # type: ignore[arg-type]


def both_ways(rows: list[Row], name: str) -> tuple[np.ndarray, np.ndarray]:
    """Pull and push as one signed curve through the origin."""
    signed = sorted(
        (DIRECTIONS[row["direction"]] * row["displacement_mm"], DIRECTIONS[row["direction"]] * row[name])
        for row in rows
    )
    return np.array([x for x, _ in signed]), np.array([y for _, y in signed])


def record_figure(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Block | None:
    envelope, marks = data.of("envelopes", frame), data.of("record_marks", frame)
    if not (envelope or marks):
        return None
    series = _record_series(data.samples("lateral_test", frame["frame_id"]), marks, w)
    if envelope:
        series.append(Series(*both_ways(envelope, "load_kn"), w("Envelope")))
    for row in data.of("idealisations", frame):
        peak = data.one("frame_results", frame, direction=row["direction"])
        last = (
            (peak["displacement_at_peak_mm"], peak["peak_load_kn"])
            if row["method"] == "asce41"
            else (row["ultimate_displacement_mm"], row["yield_load_kn"])
        )
        points = DIRECTIONS[row["direction"]] * np.array(
            [(0, 0), (row["yield_displacement_mm"], row["yield_load_kn"]), last]
        )
        series.append(
            Series(
                points[:, 0],
                points[:, 1],
                named(row["method"], w),
                {"astm_e2126": 1, "secant_70": 3}.get(row["method"], 4),
                "thin",
            )
        )
    caption = w("{frame_id}: the record, its envelope and the idealisations.", **frame)
    if marks:
        used = data.one("frame_results", frame)
        caption += " " + w(
            "Lines {first} to {last} are used. Zero is at the logged {load} kN and {displacement} mm.",
            first=str(data.one("record_marks", frame, mark="start")["line"]),
            last=str(data.one("record_marks", frame, mark="end")["line"]),
            load=w.decimals(f"{round(used['load_zero_kn'], 2) + 0:g}"),
            displacement=w.decimals(f"{round(used['displacement_zero_mm'], 2) + 0:g}"),
        )
    return figures.add(frame["frame_id"], "record", caption, load_plot(frame, series, w, height_in=4.4))


def _record_series(samples: dict[str, np.ndarray], marks: list[Row], w: Wording) -> list[Series]:
    """The part that was used, what was left out, and where the test was taken to start, turn and end."""

    def marked(*names: str) -> tuple[np.ndarray, np.ndarray]:
        rows = [row for row in marks if row["mark"] in names]
        return column(rows, "displacement_mm"), column(rows, "load_kn")

    series = []
    if samples:
        ends = [row["sample"] for row in marks if row["mark"] in ("start", "end")] or [1, None]
        travel, load = (samples[name][ends[0] - 1 : ends[1]] for name in ("displacement_mm", "load_kn"))
        kept = extremes_of_blocks(travel, _TRACE_BLOCKS)
        series.append(Series(travel[kept], load[kept], w("Record"), kind="trace"))
    if not marks:
        return series
    reach_mm, reach_kn = (np.abs(values).max() for values in marked("start", "reversal", "end"))
    reach_kn = max(reach_kn, np.abs(series[0].y).max()) if series else reach_kn
    for travel, load in (marked("before", "start"), marked("end", "after")):
        is_near = (np.abs(travel) <= _LEFT_OUT_REACH * reach_mm) & (np.abs(load) <= _LEFT_OUT_REACH * reach_kn)
        if np.ptp(travel) > _VISIBLE * reach_mm or np.ptp(load) > _VISIBLE * reach_kn:
            series.append(Series(np.where(is_near, travel, np.nan), load, w("Left out"), 5, "thin"))
    if len(marked("reversal")[0]):
        series.append(Series(*marked("reversal"), w("Reversals"), 2, "dots"))
    series.append(Series(*marked("start", "end"), w("Start and end"), 1, "points"))
    return [*series, Series([0.0], [0.0], w("Zero"), 2, "cross")]


def wall_figure(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Block | None:
    if not (rows := data.of("wall_curves", frame)):
        return None
    curves = (("infilled_kn", "Infilled frame"), ("bare_kn", "Bare frame"), ("wall_kn", "Wall alone"))
    series = [Series(*both_ways(rows, name), w(label), style) for style, (name, label) in enumerate(curves)]
    if rows[0]["wall_low_kn"] is not None:
        (x, low), (_, high) = both_ways(rows, "wall_low_kn"), both_ways(rows, "wall_high_kn")
        series.append(Series(x, low, w("Spread of the bare frames"), 2, "band", high))
    caption = w("{frame_id}: the wall alone is the infilled frame less the bare frame at equal drift.", **frame)
    return figures.add(frame["frame_id"], "wall-alone", caption, load_plot(frame, series, w, height_in=4.0))


def idealisation_table(data: CampaignData, frame: Row, w: Wording) -> Block | None:
    rows = data.of("idealisations", frame) + [
        row | {"of": "Wall alone"} for row in data.of("wall_idealisations", frame, method="astm_e2126")
    ]
    return table(
        w,
        w("Idealisations"),
        rows,
        Column("Curve", lambda row: row.get("of", "Envelope"), own=True),
        Column("Direction", "direction", own=True),
        Column("Method", "method", own=True),
        Column("Stiffness (kN/mm)", "stiffness_kn_mm"),
        Column("Yield load (kN)", "yield_load_kn"),
        Column("Yield at (mm)", "yield_displacement_mm"),
        Column("Ultimate at (mm)", "ultimate_displacement_mm"),
        Column("Ductility", lambda row: ductility_cell(row, w), numeric=True),
    )


def cycle_section(data: CampaignData, frame: Row, w: Wording) -> Section:
    cycles = data.of("cycles", frame)
    shown = table(
        w,
        "" if len(cycles) <= _MOST_CYCLES else w("The first {count}; the cycles view has all.", count=_MOST_CYCLES),
        cycles[:_MOST_CYCLES],
        Column("Cycle", "cycle"),
        Column("Amplitude (mm)", "amplitude_mm"),
        Column("Push (kN)", "push_peak_kn"),
        Column("Pull (kN)", "pull_peak_kn"),
        Column("Secant stiffness (kN/mm)", "secant_stiffness_kn_mm"),
        Column("Energy (kN·mm)", "dissipated_energy_kn_mm"),
        Column("Damping (%)", "equivalent_damping_pct", places=1),
        Column("Strength loss (%)", "strength_loss_pct", places=1),
    )
    return Section(w("{count} cycles", count=len(cycles)), [shown], folded=True)


def material_table(data: CampaignData, frame: Row, w: Wording) -> Block | None:
    def value(row: Row) -> str | None:
        is_computed = row.get("origin") in ("group", "estimate") or row["quantity"] == "column_tension_steel_mm2"
        return w.value(significant(row["value"])) if is_computed else as_read(row["value"], w)

    def origin(row: Row) -> str | None:
        if not row.get("source"):
            return row.get("origin") and w(row["origin"])
        return f"{w(row['origin'])}: {row['source'] if row['origin'] == 'group' else remark(row['source'], w)}"

    rows = [{"quantity": name, "value": frame[name]} for name in FRAME_SIZES if frame[name] is not None]
    return table(
        w,
        w("The frame's values"),
        rows + data.of("frame_materials", frame),
        Column("Quantity", lambda row: capital(named(row["quantity"], w))),
        Column("Value", value, numeric=True),
        Column("Unit", lambda row: QUANTITIES[row["quantity"]][1]),
        Column("From", origin),
    )
