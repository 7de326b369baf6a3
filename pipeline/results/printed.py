"""The results of a test report, with the digits that it prints and in no language.

The page is drawn from these and its digest is of these. So a new name or another rounding here raises the revision of
every report that has such a value.
"""

from pipeline.materials.specified import parse_specified
from pipeline.materials.standards import MPA_PER_KGF_CM2
from pipeline.rounding import LOAD_DIGITS, RESULT_DIGITS, SIZE_DIGITS, achieved, as_read, measured, to_digits, to_places
from schemas.declare import Row

Values = dict[str, str]
Printed = dict[str, dict[str, Values]]
"""By specimens, groups and frames, then by name. An empty value is left out."""

# A scatter of a few specimens, and a ductility, are known to no more.
_ROUGH_PLACES = 1
# In the other tests the stress is no load over an area.
_TESTS_WITH_AREA = ("compression", "tension", "shear", "diagonal", "modulus")
# What is printed of specimen_results, which has far more columns and may have many rows.
_AS_STORED = ("group_id", "material", "test", "status", "exclude", "specified")
_DATES = ("cast_date", "test_date", "due_date", "age_days")
SPECIMEN_COLUMNS = (
    *("specimen_id", *_AS_STORED, *_DATES, "length_mm", "width_mm", "height_mm", "diameter_mm", "span_mm", "area_mm2"),
    *("mass_g", "precompression_mpa", "peak_load_kn", "yield_mpa", "upper_yield_mpa", "strength_mpa"),
    *("modulus_mpa", "modulus_is_apparent"),
)


def printed_results(specimens: list[Row], groups: list[Row], frames: list[Row], lateral: list[Row]) -> Printed:
    """From one campaign's rows of specimen_results, group_results, frames and frame_results."""
    k_groups = {row["group_id"] for row in groups if _is_k_grade(row)}
    directions: dict[str, list[Row]] = {}
    for row in lateral:
        directions.setdefault(row["frame_id"], []).append(row)
    parts = {
        "specimens": {row["specimen_id"]: _specimen(row, row["group_id"] in k_groups) for row in specimens},
        "groups": {row["group_id"]: _group(row) for row in groups},
        # A frame that is only there for a prediction was not tested.
        "frames": {
            row["frame_id"]: _frame(row, directions.get(row["frame_id"], []))
            for row in frames
            if row["frame_id"] in directions or row["status"] != "ok" or row["is_logged"]
        },
    }
    return {
        part: {name: {key: str(v) for key, v in row.items() if v is not None} for name, row in rows.items()}
        for part, rows in parts.items()
        if rows
    }


def _specimen(row: Row, is_in_k_group: bool) -> Row:
    shown = {name: row[name] for name in (*_AS_STORED, *_DATES)}
    sizes = [size for name in ("length_mm", "width_mm", "height_mm") if (size := as_read(row[name], SIZE_DIGITS))]
    if row["diameter_mm"]:
        sizes.insert(0, f"Ø{as_read(row['diameter_mm'], SIZE_DIGITS)}")
    has_kgf = row["test"] == "compression" and (is_in_k_group or _is_k_grade(row))
    return shown | {
        "size_mm": " × ".join(sizes) or None,
        "span_mm": as_read(row["span_mm"], SIZE_DIGITS),
        "area_mm2": measured(row["area_mm2"]) if row["test"] in _TESTS_WITH_AREA else None,
        "mass_g": as_read(row["mass_g"], SIZE_DIGITS),
        "precompression_mpa": as_read(row["precompression_mpa"], RESULT_DIGITS),
        "peak_load_kn": as_read(row["peak_load_kn"], LOAD_DIGITS),
        "yield_mpa": measured(row["yield_mpa"] or row["upper_yield_mpa"]),
        "strength_mpa": measured(row["strength_mpa"]),
        "strength_kgf_cm2": _in_kgf_cm2(row["strength_mpa"]) if has_kgf else None,
        **_modulus(row["modulus_mpa"], row["modulus_is_apparent"]),
    }


def _group(row: Row) -> Row:
    is_k_grade, mean = _is_k_grade(row), measured(row["mean_strength_mpa"])
    corrected = measured(row["mean_corrected_strength_mpa"])
    is_cube_at_28_days = is_k_grade and row["achieved_pct"] is not None
    return {name: row[name] for name in ("material", "test", "n", "specified", "verdict", "verdict_reason")} | {
        "age_days": as_read(row["age_days"], RESULT_DIGITS),
        "yield_mpa": measured(row["mean_yield_mpa"]),
        "mean_mpa": mean,
        "mean_kgf_cm2": _in_kgf_cm2(row["mean_strength_mpa"]) if is_k_grade else None,
        "corrected_mpa": corrected if corrected != mean and not is_k_grade else None,
        "k_grade_kgf_cm2": measured(row["k_grade_kgf_cm2"]) if is_cube_at_28_days else None,
        "cov_pct": to_places(row["cov_pct"], _ROUGH_PLACES),
        "cohesion_mpa": measured(row["cohesion_mpa"]) if row["friction"] is not None else None,
        "friction": to_places(row["friction"], 2),
        "achieved_pct": achieved(row["achieved_pct"]),
        **_modulus(row["mean_modulus_mpa"], row["modulus_is_apparent"]),
    }


def _frame(row: Row, directions: list[Row]) -> Row:
    panel = [as_read(row[name], SIZE_DIGITS) for name in ("clear_length_mm", "clear_height_mm", "wall_thickness_mm")]
    shown = {name: row[name] for name in ("kind", "status", "exclude")}
    shown["panel_mm"] = " × ".join(filter(None, panel)) if panel[0] and panel[1] else None
    for own in directions:
        ductility = to_places(own["ductility"], _ROUGH_PLACES)
        values = {
            "lateral_kn": measured(own["peak_load_kn"]),
            "displacement_mm": measured(own["displacement_at_peak_mm"]),
            "drift_pct": to_places(own["drift_at_peak_pct"], 2),
            "stiffness_kn_mm": measured(own["stiffness_kn_mm"]),
            "ductility": f"≥ {ductility}" if ductility and own["ductility_is_lower_bound"] else ductility,
        }
        shown |= {f"{own['direction']}.{name}": value for name, value in values.items()}
        if own["method"] == "typed":
            shown["source"] = "typed"
    return shown


def _is_k_grade(row: Row) -> bool:
    grade = parse_specified(row["specified"]) if row["specified"] else None
    return bool(grade and grade.is_k_grade)


def _in_kgf_cm2(strength_mpa: float | None) -> str | None:
    return None if strength_mpa is None else measured(strength_mpa / MPA_PER_KGF_CM2)


def _modulus(value_mpa: float | None, is_apparent: bool | None) -> Row:
    rounded = None if value_mpa is None else format(to_digits(value_mpa, RESULT_DIGITS), "f")
    return {"apparent_modulus_mpa" if is_apparent else "modulus_mpa": rounded}
