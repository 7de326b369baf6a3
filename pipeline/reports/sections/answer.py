"""What a campaign's report opens with: the materials, what the wall added, the strut to use, and what needs
attention.
"""

from pipeline.reports.page import Block, Column, Section, Text, table
from pipeline.reports.sections.materials import modulus_cell
from pipeline.store.campaign_data import CampaignData
from pipeline.store.struts import fitted_direction
from pipeline.struts.names import BACKBONE, CALIBRATED, FITTED
from pipeline.wording import Wording
from schemas.declare import Row

_LEADS, _LONG = 3, 20


def answer(data: CampaignData, w: Wording) -> Section:
    problems = sorted(
        (row for row in data.rows("problems") if row["severity"] != "info"), key=lambda row: row["severity"]
    )
    struts = [row for frame in data.rows("frames") if (row := _recommended(data, frame))]
    errors = sum(row["severity"] == "error" for row in problems)
    alert = w(
        "{errors} error(s) and {warnings} warning(s) need attention; they are listed below.",
        errors=errors,
        warnings=len(problems) - errors,
    )
    return Section(
        w("Summary"),
        [
            *(_lead(row, w) for row in struts if len(struts) <= _LEADS),
            Text(alert, "banner" if errors else "") if problems else None,
            Section(w("Materials"), _materials(data, w)),
            Section(w("What the wall added"), [_walls(data, w)]),
            Section(w("Recommended strut"), _struts(struts, w)),
            Section(w("Lateral strength"), [None if struts else lateral_table(data.rows("frame_results"), w)]),
            Section(
                w("Needs attention"),
                [
                    problem_table(problems[:_LONG], w) or Text(w("Nothing.")),
                    Section(
                        w("{count} more", count=len(problems) - _LONG),
                        [problem_table(problems[_LONG:], w)],
                        folded=True,
                    ),
                ],
            ),
        ],
    )


def _materials(data: CampaignData, w: Wording) -> list[Block | None]:
    groups = data.rows("group_results")

    def other(row: Row) -> str | None:
        if row["friction"] is not None:
            return w(
                "cohesion {cohesion} MPa, friction {friction}", cohesion=row["cohesion_mpa"], friction=row["friction"]
            )
        if row["mean_yield_mpa"]:
            return w("yield {value} MPa", value=row["mean_yield_mpa"])
        if row["brick_class"]:
            return w("class {name}", name=w(row["brick_class"]))
        if (row["material"], row["test"]) == ("brick", "compression") and row["cov_pct"]:
            return w("no class: too much scatter")
        if row["k_grade_kgf_cm2"]:
            return w("K {value} (mean)", value=row["k_grade_kgf_cm2"])
        is_graded = (row["material"], row["test"]) == ("concrete", "compression") and row["n"]
        return w("age not known") if is_graded and row["age_days"] is None else None

    shown = table(
        w,
        "",
        groups,
        Column("Group", "group_id"),
        Column("Material", "material", own=True),
        Column("Test", "test", own=True),
        Column("n", "n"),
        Column("Strength (MPa)", "mean_strength_mpa"),
        Column("CoV (%)", "cov_pct", 2),
        Column("Modulus (MPa)", lambda row: modulus_cell(row["mean_modulus_mpa"], row, w), numeric=True),
        Column("Also", other),
    )
    return [shown]


def _walls(data: CampaignData, w: Wording) -> Block | None:
    def ductility_ratio(row: Row) -> str | None:
        sign = {None: "", "lower": "≥ ", "upper": "≤ "}.get(row["ductility_ratio_bound"])
        return None if sign is None else sign + w.value(row["ductility_ratio"], 2)

    return table(
        w,
        "",
        data.rows("wall_results"),
        Column("Frame", "frame_id"),
        Column("Direction", "direction", own=True),
        Column("Wall-alone peak (kN)", "peak_load_kn"),
        Column("At drift (%)", "drift_at_peak_pct", 2),
        Column("Strength, infilled / bare", "strength_ratio"),
        Column("Stiffness, infilled / bare", "stiffness_ratio"),
        Column("Ductility, infilled / bare", ductility_ratio, numeric=True),
    )


def lateral_table(rows: list[Row], w: Wording) -> Block | None:
    return table(
        w,
        "",
        rows,
        Column("Frame", "frame_id"),
        Column("Direction", "direction", own=True),
        Column("Peak load (kN)", "peak_load_kn", 4),
        Column("At (mm)", "displacement_at_peak_mm"),
        Column("At drift (%)", "drift_at_peak_pct", 2),
        Column("Stiffness (kN/mm)", "stiffness_kn_mm"),
        Column("Ductility", lambda row: ductility_cell(row, w), numeric=True),
        Column(
            "Behaviour",
            lambda row: (
                row["behaviour"]
                and ("≥ " * (row["ductility_is_lower_bound"] and row["behaviour"] != "ductile") + w(row["behaviour"]))
            ),
        ),
    )


def ductility_cell(row: Row, w: Wording) -> str | None:
    return row["ductility"] and "≥ " * row["ductility_is_lower_bound"] + w.value(row["ductility"], 2)


def _recommended(data: CampaignData, frame: Row) -> Row | None:
    if frame["kind"] != "infilled" or frame["status"] != "ok":
        return None
    peak, strut = (data.one(view, frame, model=CALIBRATED) for view in ("peak_predictions", "strut_predictions"))
    row = {
        "frame_id": frame["frame_id"],
        "measured": peak["measured_peak_kn"],
        "whole": peak["predicted_peak_kn"],
        "whole_low": peak["low_kn"],
        "whole_high": peak["high_kn"],
    }
    if direction := fitted_direction(data, frame):
        fits = {fit["parameter"]: fit for fit in data.of("strut_fits", frame, model=BACKBONE, direction=direction)}
        load = fits["peak_load_kn"]
        found = {"strength": load["value"], "low": load["low"], "high": load["high"], "direction": direction}
        return row | found | {"width": fits["width_mm"]["value"], "stiffness": fits["secant_stiffness_kn_mm"]["value"]}
    found = {
        "strength": strut["lateral_strength_kn"],
        "width": strut["width_mm"],
        "stiffness": strut["lateral_stiffness_kn_mm"],
    }
    doubtful = not strut["in_range"] or "fm_mpa" in (strut["estimated"] or "")
    return row | found | {"doubtful": doubtful} if found["strength"] else None


def _lead(row: Row, w: Wording) -> Text:
    if "direction" not in row:
        text = w("report.answer.calibrated_strut", **row)
        return Text(
            text + (" " + w("That is outside its range, or from an estimated strength.") if row["doubtful"] else ""),
            "lead",
        )
    text = w("report.answer.fitted_strut", **row)
    width = (
        w("Its width is {width} mm.", **row)
        if row["width"]
        else w("Its width is undetermined without a measured masonry modulus.")
    )
    return Text(f"{text} {width}", "lead")


def _struts(rows: list[Row], w: Wording) -> list[Block | None]:
    def basis(row: Row) -> str:
        return f"{w(FITTED)}, {w(row['direction'])}" if "direction" in row else CALIBRATED + " *" * row["doubtful"]

    shown = table(
        w,
        "",
        rows,
        Column("Frame", "frame_id"),
        Column("Basis", basis),
        Column("Lateral strength (kN)", "strength"),
        Column("90 % interval of the fit (kN)", lambda row: w.interval(row.get("low"), row.get("high")), numeric=True),
        Column("Secant stiffness (kN/mm)", "stiffness"),
        Column("Width (mm)", "width"),
        Column("Measured peak (kN)", "measured"),
        Column("Predicted peak with the frame (kN)", "whole"),
        Column(
            "90 % prediction interval (kN)", lambda row: w.interval(row["whole_low"], row["whole_high"]), numeric=True
        ),
    )
    notes = []
    if any("direction" in row for row in rows):
        notes.append(w("report.answer.fit_interval"))
    if any(row["whole"] for row in rows):
        notes.append(w("report.answer.prediction"))
    if any(row.get("doubtful") for row in rows):
        notes.append("* " + w("That is outside its range, or from an estimated strength."))
    return [shown, Text(" ".join(notes), "note") if notes else None]


def problem_table(rows: list[Row], w: Wording) -> Block | None:
    return table(
        w,
        "",
        rows,
        Column("Kind", "severity", own=True),
        Column("File", "file"),
        Column("Line", "line"),
        Column("What, and what to do", w.problem),
    )
