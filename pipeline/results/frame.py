"""frames and frame_materials: a frame's row, completed from groups, defaults and estimates."""

import difflib
from collections.abc import Iterator
from dataclasses import fields

from pipeline.engine.jobs import Job
from pipeline.materials.estimates import concrete_modulus, masonry_modulus
from pipeline.materials.specimen import MaterialOptions
from pipeline.materials.standards import unit_shape_factor
from pipeline.notes import Note
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.structure.bars import bar_areas_mm2
from pipeline.struts.frame import Frame
from pipeline.struts.mechanics import default_masonry_strength_mpa, masonry_strength_mpa
from pipeline.wording import Message
from schemas.declare import Row
from schemas.tables.materials import GROUP_RESULTS

# For each column that names a group: the materials and tests that it may be of, and the values that it gives.
GROUP_COLUMNS = {
    "concrete_group": (
        "concrete",
        "compression modulus",
        {"fc_mpa": "mean_corrected_strength_mpa", "ec_mpa": "mean_modulus_mpa"},
    ),
    "steel_group": ("steel", "tension", {"fy_mpa": "mean_yield_mpa", "es_mpa": "mean_modulus_mpa"}),
    "masonry_group": (
        "masonry aac brick block",
        "compression modulus",
        {"fm_mpa": "mean_corrected_strength_mpa", "em_mpa": "mean_modulus_mpa", "density_kg_m3": "mean_density_kg_m3"},
    ),
    "unit_group": ("brick aac block", "compression", {"unit_strength_mpa": "mean_strength_mpa"}),
    "mortar_group": ("mortar", "compression", {"mortar_strength_mpa": "mean_strength_mpa"}),
    "shear_group": ("masonry aac brick block mortar", "shear diagonal", {"shear_strength_mpa": "cohesion_mpa"}),
}
# From this age on, concrete has 95 % of its strength at 28 days (standards.MATURITY).
_MATURE_DAYS = 21
_PANEL = ("clear_height_mm", "clear_length_mm", "wall_thickness_mm")
_MATERIALS = [quantity for *_, gives in GROUP_COLUMNS.values() for quantity in gives]


def jobs(lab: Lab) -> Iterator[Job]:
    query = f"SELECT stale, {', '.join(GROUP_RESULTS.names)} FROM group_results WHERE campaign = ?"
    for campaign in filter(lambda campaign: campaign.entries["frames"], lab.campaigns):
        groups = {row["group_id"]: row for row in lab.database.rows(query, campaign.name)}
        for entry in campaign.entries["frames"]:
            row = entry.row.values | {"series": entry.row.values["series"] or campaign.name}
            # It costs next to nothing, so the result itself says whether it has changed.
            tables = frame_outcome(row, entry.row.notes, groups, campaign.settings.materials).tables
            stale = entry.origin.stale or any(
                groups[row[name]]["stale"] for name in GROUP_COLUMNS if row[name] in groups
            )
            inputs = {"frame": tables.pop("frames")[0], "others": tables}
            yield Job((campaign.name, row["frame_id"]), entry.origin._replace(stale=stale), _as_planned, inputs)


KIND = Kind("frame", "Complete the frames", jobs, is_sheet_row=True)


def _as_planned(frame: Row, others: dict[str, list[Row]]) -> Outcome:
    return Outcome({"frames": [frame], **others})


def frame_outcome(row: Row, faults: list[Note], groups: dict[str, Row], options: MaterialOptions) -> Outcome:
    """`groups` are rows of group_results by name."""
    frame = {name: value for name, value in row.items() if name != "file"}
    outcome = Outcome({"frames": [frame]}).tell(faults)
    if any(note.severity == "error" for note in faults):
        frame["status"] = "rejected"
        return outcome
    frame |= {"status": "excluded" if row["exclude"] else "ok", "drift_height_mm": drift_height_mm(row)}
    _add_steel_areas(frame)
    origins: dict[str, tuple[str, str | None]] = {name: ("typed", None) for name in _MATERIALS if row[name]}
    for column in filter(row.get, GROUP_COLUMNS):
        values, notes = _from_group(column, row[column], groups, options)
        outcome.tell(note for note, quantity in notes if quantity not in origins)
        for name in values.keys() - origins.keys():
            frame[name], origins[name] = values[name], ("group", row[column])
    if frame["unit_strength_mpa"] and frame["mortar_strength_mpa"] and not frame["fm_mpa"]:
        units = groups[row["unit_group"]] if origins["unit_strength_mpa"][0] == "group" else None
        normalised_mpa, assumptions = _normalised_unit_strength(frame, units)
        frame["fm_mpa"] = masonry_strength_mpa(normalised_mpa, frame["mortar_strength_mpa"])
        origins["fm_mpa"] = ("estimate", f"0.55 fb^0.7 min(fj, 20, 2 fb)^0.3, fb = {normalised_mpa:.3g}")
        outcome.tell(assumptions)
    elif not frame["fm_mpa"] and row["kind"] == "infilled" and all(row[size] for size in _PANEL):
        frame["fm_mpa"] = default_masonry_strength_mpa(row["unit_type"])
        origins["fm_mpa"] = ("estimate", f"default for {row['unit_type'] or 'any unit'}")
        outcome.tell([Note("warning", "default_fm", fm_mpa=frame["fm_mpa"])])
    for name, formula in _add_moduli(frame, options).items():
        origins[name] = ("estimate", formula)
    frame["estimated"] = (
        "|".join(name for name in _MATERIALS if name in origins and origins[name][0] == "estimate") or None
    )
    for name in filter(origins.get, _MATERIALS):
        origin, source = origins[name]
        outcome.add(
            "frame_materials",
            {"frame_id": row["frame_id"], "quantity": name, "value": frame[name], "origin": origin, "source": source},
        )
    return outcome


def drift_height_mm(row: Row) -> float | None:
    if row["drift_height_mm"] or not row["clear_height_mm"]:
        return row["drift_height_mm"]
    if row["kind"] == "wall":
        return row["clear_height_mm"]
    return row["beam_depth_mm"] and row["clear_height_mm"] + row["beam_depth_mm"] / 2


def as_frame(row: Row) -> Frame:
    """A row of `frames` as the strut models take it."""
    values = {field.name: row[field.name] for field in fields(Frame) if row.get(field.name) is not None}
    values |= {name: 1e3 * (row[f"{name[:-2]}_kn"] or 0.0) for name in ("axial_load_n", "strut_axial_load_n")}
    values["estimated"] = frozenset(filter(None, (row["estimated"] or "").split("|")))
    return Frame(**values)


def _add_steel_areas(frame: Row) -> None:
    """Bars stand in the corners, and the rest are spread evenly: two of four on a face, three of six or of eight."""
    if frame["column_bars"]:
        areas = bar_areas_mm2(frame["column_bars"])
        on_face = sum(areas[:4]) / 2 + sum(areas[4:]) * (0.5 if len(areas) <= 6 else 0.25)
        frame["column_steel_mm2"] = frame["column_steel_mm2"] or sum(areas)
        frame["column_tension_steel_mm2"] = frame["column_tension_steel_mm2"] or on_face


def _from_group(
    column: str, name: str, groups: dict[str, Row], options: MaterialOptions
) -> tuple[dict[str, float], list[tuple[Note, str | None]]]:
    """The values that a group gives, and notes, each with the quantity whose typed value would make it moot."""
    materials, tests, gives = GROUP_COLUMNS[column]
    if (group := groups.get(name)) is None:
        close = difflib.get_close_matches(name, groups, n=1)
        mend = Message("did_you_mean", name=close[0]) if close else Message("unknown_group.mend")
        return {}, [(Note("error", "unknown_group", column=column, name=name, mend=mend), None)]
    if group["material"] not in materials.split() or group["test"] not in tests.split():
        return {}, [
            (
                Note(
                    "error",
                    "wrong_group",
                    column=column,
                    name=name,
                    material=group["material"],
                    test=group["test"],
                    wanted=materials.split()[0],
                    wanted_test=tests.split()[0],
                ),
                None,
            )
        ]
    values = {quantity: group[source] for quantity, source in gives.items() if (group[source] or 0) > 0}
    strength = next(iter(gives))
    notes: list[tuple[Note, str | None]] = []
    is_units = column == "masonry_group" and group["material"] != "masonry"
    if is_units or (
        strength not in values and group["mean_strength_mpa"] and column in ("concrete_group", "masonry_group")
    ):
        values[strength] = group["mean_strength_mpa"]
        why = Message("uncorrected_strength.units") if is_units else Message("uncorrected_strength.shape")
        notes.append((Note("warning", "uncorrected_strength", strength=strength, name=name, why=why), strength))
    if group["test"] == "diagonal":
        values[strength] = group["mean_strength_mpa"]
    values = {quantity: value for quantity, value in values.items() if value}
    if strength not in values and group["test"] != "modulus":
        notes.append((Note("warning", "missing_input.group_gives_none", name=name, strength=strength), strength))
    if strength in values and (age := group["age_days"]) and age < _MATURE_DAYS:
        notes.append((Note("warning", "young_group", name=name, strength=strength, age=age), strength))
    if group["modulus_is_apparent"] and not options.use_apparent_modulus:
        for quantity in [quantity for quantity in values if gives[quantity] == "mean_modulus_mpa"]:
            del values[quantity]
            notes.append((Note("info", "apparent_modulus", name=name, quantity=quantity), quantity))
    return values, notes


def _normalised_unit_strength(frame: Row, units: Row | None) -> tuple[float, list[Note]]:
    """EN 1996's fb, and what was assumed for it. `units` is the group that gave the strength, if one did.

    The factor is that of the pieces that were crushed, which in a group need not be whole units.
    """
    plain_mpa = frame["unit_strength_mpa"]
    if units and units["mean_corrected_strength_mpa"]:
        return units["mean_corrected_strength_mpa"], []
    if units:
        return plain_mpa, [Note("info", "assumed_value.group_shape", name=units["group_id"])]
    height, width = frame["unit_height_mm"], frame["unit_width_mm"]
    if height and width and (factor := unit_shape_factor(height, min(width, frame["unit_length_mm"] or width))):
        return factor * plain_mpa, [Note("info", "assumed_value.whole_units", factor=factor)]
    return plain_mpa, [Note("info", "assumed_value.unit_shape")]


def _add_moduli(frame: Row, options: MaterialOptions) -> dict[str, str]:
    """Fill those that can be estimated, and return each one's formula."""
    formulas = {}
    if frame["fc_mpa"] and not frame["ec_mpa"]:
        frame["ec_mpa"], formulas["ec_mpa"] = concrete_modulus(frame["fc_mpa"])
    if frame["fm_mpa"] and not frame["em_mpa"]:
        frame["em_mpa"], formulas["em_mpa"] = masonry_modulus(frame["fm_mpa"], options.masonry_modulus_ratio)
    return formulas
