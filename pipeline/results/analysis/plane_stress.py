"""wall_analyses, wall_modes and wall_stresses."""

import numpy as np

from pipeline.notes import Note
from pipeline.results.analysis.wall_inputs import as_spectrum, as_wall
from pipeline.results.outcome import Outcome, kilo
from pipeline.structure.wall.analysis import Loads, Response, WallAnalysis, analyse_wall
from schemas.declare import Row
from schemas.tables.structure import WALL_INPUTS

_FIELD_LINES, _COARSE, _LEAST_MASS = 41, 0.05, 0.9


def plane_stress_outcome(frame_id: str | None, inputs: Row) -> Outcome:
    """`inputs` are from wall_inputs."""
    spectrum, options = (
        as_spectrum(inputs),
        {name: inputs[name] for name in ("modes", "modal_combination") if name in inputs},
    )
    loads = Loads(
        tuple(inputs["combinations"]),
        1e3 * inputs["lateral_kn"],
        1e3 * inputs["vertical_kn"],
        inputs["top_mass_kg"] / 1e3,
        spectrum,
        **options,
    )
    found = analyse_wall(as_wall(inputs), loads, inputs["element"], inputs["mesh_mm"])
    outcome, key = Outcome(), {"frame_id": frame_id, "model": inputs["model"]}
    mass_share = sum(mode.mass_share for mode in found.modes)
    common = {
        "lateral_stiffness_kn_mm": found.stiffness_n_mm / 1e3,
        "bare_stiffness_kn_mm": kilo(found.bare_stiffness_n_mm),
        "strut_width_mm": found.strut_width_mm,
        "mesh_change_pct": 100 * found.mesh_change,
        "degrees_of_freedom": found.points_mm.size,
        "modal_mass_pct": 100 * mass_share if found.modes else None,
        "spectrum": spectrum and f"{vars(spectrum)}, {loads.modal_combination}",
    }
    common |= {f"period_{number}_s": mode.period_s for number, mode in enumerate(found.modes[:3], start=1)}
    common |= {column.name: inputs.get(column.name) for column in WALL_INPUTS}
    for name, response in found.responses.items():
        outcome.add("wall_analyses", key | {"combination": name} | common | _response_columns(found, response, inputs))
        outcome.add("wall_stresses", *_field_rows(key | {"combination": name}, found, response))
    for index, mode in enumerate(found.modes):
        shaken = (
            {"spectral_acceleration_g": spectrum(mode.period_s), "base_shear_kn": found.modal_shears_n[index] / 1e3}
            if spectrum
            else {}
        )
        outcome.add(
            "wall_modes",
            key
            | {"mode": index + 1, "period_s": mode.period_s, "effective_mass_kg": 1e3 * mode.effective_mass_t}
            | shaken,
        )
    notes = [] if found.modes else [Note("info", "missing_input.density_for_periods")]
    if abs(found.mesh_change) > _COARSE:
        notes.append(Note("warning", "coarse_mesh", change=found.mesh_change))
    if spectrum and mass_share < _LEAST_MASS:
        notes.append(Note("warning", "few_modes", mass_share=mass_share))
    return outcome.tell(notes)


def _response_columns(found: WallAnalysis, response: Response, inputs: Row) -> Row:
    larger, smaller, _ = response.principal[:, ~found.near_corner & np.isfinite(response.principal[0])]
    row = {
        "top_displacement_mm": float(response.top_displacement_mm),
        "base_shear_kn": round(float(response.base_shear_n) / 1e3, 8) + 0.0,
        "vertical_reaction_kn": round(float(response.vertical_reaction_n) / 1e3, 8) + 0.0,
    }
    for kind, strength, stresses in (
        (("tension", "tensile", larger), ("compression", "compressive", -smaller)) if len(larger) else ()
    ):
        row[f"{kind}_mpa"] = max(0.0, float(stresses.max()))
        if limit := inputs.get(f"{strength}_strength_mpa"):
            row[f"{kind}_ratio"] = row[f"{kind}_mpa"] / limit
    return row


def _field_rows(key: Row, found: WallAnalysis, response: Response) -> list[Row]:
    """The masonry's nodes on some of the grid lines: enough for a figure."""
    in_panel = np.isfinite(response.principal[0])
    kept = in_panel.copy()
    for coordinates in found.points_mm:
        lines = np.unique(coordinates[in_panel])
        kept &= np.isin(coordinates, lines[np.linspace(0, len(lines) - 1, _FIELD_LINES).round().astype(int)])
    columns = zip(
        *found.points_mm[:, kept].tolist(),
        *response.principal[:, kept].tolist(),
        found.near_corner[kept].tolist(),
        strict=True,
    )
    names = ("x_mm", "y_mm", "larger_stress_mpa", "smaller_stress_mpa", "angle_deg", "near_corner")
    return [key | dict(zip(names, values, strict=True)) for values in columns]
