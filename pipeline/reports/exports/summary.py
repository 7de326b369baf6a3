"""A campaign's results as a workbook for people, in its language. Numbers stay numbers, and are rounded by format."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter

from pipeline.reports.names import named, strength_heading
from pipeline.reports.page import Column
from pipeline.reports.precision import places_read, significant
from pipeline.reports.sections.answer import recommended, strut_basis, strut_notes
from pipeline.reports.sections.verdicts import is_judged, verdict_columns
from pipeline.rounding import LOAD_DIGITS, SIZE_DIGITS
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import replacing
from pipeline.wording import Wording
from schemas.declare import Row

# Column widths in characters. A heading wraps; so does a text that is longer than the widest.
_NARROWEST, _WIDEST, _NOTES_WIDTH = 11, 60, 110
_A4 = 9

Sheet = tuple[str, list[Row], list[Column]]


def _readings(rows: list[Row], heading: str, name: str, digits: int = SIZE_DIGITS) -> Column:
    return Column(heading, name, places=min(places_read((row[name] for row in rows), digits), 3))


def _modulus(name: str) -> list[Column]:
    return [
        Column("Modulus (MPa)", lambda row: significant(row[name])),
        Column("Kind of modulus", lambda row: "apparent" if row["modulus_is_apparent"] else None, own=True),
    ]


def _material_sheets(data: CampaignData, w: Wording) -> Iterator[Sheet]:
    groups, rows = data.rows("group_results"), data.rows("specimen_results")
    kind = [Column("Material", "material", own=True), Column("Test", "test", own=True)]
    strength = strength_heading(*(row["test"] for row in rows))
    columns = [
        Column("Group", "group_id"),
        *kind,
        Column("Test date", "test_date"),
        Column("Age (days)", "age_days", places=0),
        Column("n", "n"),
        Column(strength, "mean_strength_mpa"),
        Column("CoV (%)", "cov_pct", places=1),
        *verdict_columns(w),
        Column("Characteristic (MPa)", "characteristic_strength_mpa"),
        Column("Corrected (MPa)", "mean_corrected_strength_mpa"),
        Column("As a cube at 28 days (kgf/cm²)", "k_grade_kgf_cm2"),
        Column("Yield (MPa)", "mean_yield_mpa"),
        Column("Cohesion (MPa)", "cohesion_mpa"),
        Column("Friction coefficient", "friction", 2),
        Column("Density (kg/m³)", lambda row: significant(row["mean_density_kg_m3"])),
        *_modulus("mean_modulus_mpa"),
    ]
    yield w("Groups"), groups, columns
    columns = [
        Column("Specimen", "specimen_id"),
        Column("Group", "group_id"),
        *kind,
        Column("Status", "status", own=True),
        _readings(rows, "Length (mm)", "length_mm"),
        _readings(rows, "Width (mm)", "width_mm"),
        _readings(rows, "Diameter (mm)", "diameter_mm"),
        _readings(rows, "Height (mm)", "height_mm"),
        _readings(rows, "Span (mm)", "span_mm"),
        _readings(rows, "Mass (g)", "mass_g"),
        Column("Cast on", "cast_date"),
        Column("Test date", "test_date"),
        Column("Due on", "due_date"),
        Column("Age (days)", "age_days"),
        Column("Peak load (kN)", "peak_load_kn", LOAD_DIGITS),
        Column(strength, "strength_mpa"),
        Column("Corrected (MPa)", "corrected_strength_mpa"),
        Column("Yield (MPa)", lambda row: row["yield_mpa"] or row["upper_yield_mpa"]),
        Column("Density (kg/m³)", lambda row: significant(row["density_kg_m3"])),
        *_modulus("modulus_mpa"),
        Column("Excluded because", "exclude"),
        Column("Remarks", "notes"),
    ]
    yield w("Specimens"), rows, columns


def _frame_sheets(data: CampaignData, struts: list[Row], w: Wording) -> Iterator[Sheet]:
    name, direction = Column("Frame", "frame_id"), Column("Direction", "direction", own=True)
    drift = Column("At drift (%)", "drift_at_peak_pct", 2)
    rows = [
        test | {key: frame[key] for key in ("frame_id", "kind", "status", "exclude")}
        for frame in data.rows("frames")
        for test in data.of("frame_results", frame) or [frame | {"peak_load_kn": None, "drift_at_peak_pct": None}]
    ]
    columns = [
        name,
        Column("Kind", lambda row: named(row["kind"], w).lower() if row["kind"] else None),
        Column("Status", "status", own=True),
        direction,
        Column("Peak load (kN)", "peak_load_kn", LOAD_DIGITS),
        Column("At (mm)", "displacement_at_peak_mm"),
        drift,
        Column("Stiffness (kN/mm)", "stiffness_kn_mm"),
        Column("Ductility", "ductility", 2),
        Column("Ductility is", lambda row: w("a lower bound") if row.get("ductility_is_lower_bound") else None),
        Column("Excluded because", "exclude"),
    ]
    yield w("Frames"), rows, columns
    columns = [
        name,
        direction,
        Column("Wall-alone peak (kN)", "peak_load_kn"),
        drift,
        Column("Strength, infilled / bare", "strength_ratio"),
        Column("Stiffness, infilled / bare", "stiffness_ratio"),
    ]
    yield w("What the wall added"), data.rows("wall_results"), columns
    columns = [
        name,
        Column("Basis", lambda row: strut_basis(row, w)),
        Column("Lateral strength (kN)", "strength"),
        Column("Secant stiffness (kN/mm)", "stiffness"),
        Column("Width (mm)", "width"),
        Column("Measured peak (kN)", "measured"),
        Column("Predicted peak with the frame (kN)", "whole"),
        Column("90 % prediction interval, from (kN)", "whole_low"),
        Column("90 % prediction interval, to (kN)", "whole_high"),
    ]
    yield w("Recommended strut"), struts, columns


def _problem_sheet(data: CampaignData, w: Wording) -> Sheet:
    rows = sorted((row for row in data.rows("problems") if row["severity"] != "info"), key=lambda row: row["severity"])
    columns = [
        Column("Kind", "severity", own=True),
        Column("File", "file"),
        Column("Line", "line"),
        Column("What, and what to do", w.problem),
    ]
    return w("Needs attention"), rows, columns


def _notes(data: CampaignData, campaign: Row, struts: list[Row], w: Wording) -> list[str]:
    notes = [campaign["title"] or data.name, campaign["lab"]]
    if campaign["synthetic"]:
        notes.append(w("Synthetic data. This is a demonstration, and no evidence about any real wall or method."))
    if any(map(is_judged, data.rows("group_results"))):
        notes.append(w("decision_rule"))
    if any(row["modulus_is_apparent"] for row in data.rows("specimen_results")):
        notes.append(w("report.materials.moduli"))
    return list(filter(None, (*notes, *strut_notes(struts, w), w("No result here is certified to a standard."))))


def write_summary(data: CampaignData, folder: Path) -> Path:
    (campaign,) = data.rows("campaigns")
    w, path = Wording(campaign["language"]), folder / "summary" / f"{data.file_name}.xlsx"
    struts = [row | {"stale": frame["stale"]} for frame in data.rows("frames") if (row := recommended(data, frame))]

    def caution(row: Row) -> str | None:
        """On every row, since rows get copied out of their workbook."""
        return ", ".join([w("synthetic")] * campaign["synthetic"] + [w("stale")] * bool(row.get("stale"))) or None

    with replacing(path) as file, xlsxwriter.Workbook(file) as book:
        for title, rows, columns in (
            *_material_sheets(data, w),
            *_frame_sheets(data, struts, w),
            _problem_sheet(data, w),
        ):
            if rows:
                _write_sheet(book, title, rows, [*columns, Column("Data", caution)], w)
        tab = book.add_worksheet(w("Remarks"))
        tab.set_column(0, 0, _NOTES_WIDTH, book.add_format({"text_wrap": True, "valign": "top"}))
        for number, note in enumerate(_notes(data, campaign, struts, w)):
            tab.write_string(number, 0, note)
    return path


def _number_format(value: Any, column: Column) -> str:
    if isinstance(value, date):
        return "yyyy-mm-dd"
    places = column.places
    if places is None:
        places = len(Wording("en").value(value, column.digits).partition(".")[2])
    return f"0.{'0' * places}" if places else "0"


def _write_sheet(book: xlsxwriter.Workbook, title: str, rows: list[Row], columns: list[Column], w: Wording) -> None:
    tab = book.add_worksheet(title)
    heading = book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#EEF5FA", "valign": "top"})
    text = book.add_format({"text_wrap": True, "valign": "top"})
    number = cache(lambda shown: book.add_format({"num_format": shown, "valign": "top"}))
    filled = [column for column in columns if any(column.of(row) is not None for row in rows)]
    for across, column in enumerate(filled):
        tab.write_string(0, across, w(column.heading), heading)
        # The filter's button covers some of the heading.
        width = max(_NARROWEST, *(len(word) + 2 for word in w(column.heading).split()))
        for down, value in enumerate(map(column.of, rows), start=1):
            if isinstance(value, str):
                value = named(value, w) if column.own else value
                tab.write_string(down, across, value, text)
                width = max(width, len(value))
            elif value is not None:
                tab.write(down, across, value, number(_number_format(value, column)))
        tab.set_column(across, across, min(width + 1, _WIDEST))
    tab.freeze_panes(1, 1)
    tab.autofilter(0, 0, len(rows), len(filled) - 1)
    tab.repeat_rows(0)
    tab.set_paper(_A4)
    tab.set_landscape()
    tab.fit_to_pages(1, 0)
