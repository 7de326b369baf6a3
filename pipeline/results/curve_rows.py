"""The rows that describe an envelope or a wall-alone curve."""

import numpy as np

from pipeline.curves import idealisation
from pipeline.curves.arrays import Curve
from schemas.declare import Row


def curve_of(rows: list[Row], load_column: str = "load_kn") -> Curve:
    return Curve(np.array([row["displacement_mm"] for row in rows]), 1e3 * np.array([row[load_column] for row in rows]))


def curves_by_direction(rows: list[Row], load_column: str = "load_kn") -> dict[str, Curve]:
    directions = dict.fromkeys(row["direction"] for row in rows)
    return {name: curve_of([row for row in rows if row["direction"] == name], load_column) for name in directions}


def drift_pct(displacement_mm: float, height_mm: float | None) -> float | None:
    return 100 * displacement_mm / height_mm if height_mm else None


def point_rows(key: Row, displacement_mm: np.ndarray, height_mm: float | None, **loads_n: np.ndarray) -> list[Row]:
    """One row a point, with each of the loads in kN."""
    loads_kn = {name: (values / 1e3).tolist() for name, values in loads_n.items()}
    return [
        {**key, "point": point, "displacement_mm": travel, "drift_pct": drift_pct(travel, height_mm)}
        | {name: values[point] for name, values in loads_kn.items()}
        for point, travel in enumerate(displacement_mm.tolist())
    ]


def peak_columns(curve: Curve, height_mm: float | None) -> Row:
    bilinear = idealisation.astm_e2126(curve)
    return {
        "peak_load_kn": curve.peak_n / 1e3,
        "displacement_at_peak_mm": curve.peak_displacement_mm,
        "drift_at_peak_pct": drift_pct(curve.peak_displacement_mm, height_mm),
        "stiffness_kn_mm": bilinear.stiffness_n_mm / 1e3,
        "ductility": bilinear.ductility,
        "ductility_is_lower_bound": bilinear.is_lower_bound,
        "behaviour": bilinear.behaviour,
    }


def idealisation_rows(key: Row, curve: Curve, first_loading: Curve) -> list[Row]:
    """Each method works on the envelope as its own source draws it."""
    return [
        {
            **key,
            "method": bilinear.method,
            "stiffness_kn_mm": bilinear.stiffness_n_mm / 1e3,
            "yield_load_kn": bilinear.yield_load_n / 1e3,
            "yield_displacement_mm": bilinear.yield_displacement_mm,
            "ultimate_displacement_mm": bilinear.ultimate_displacement_mm,
            "ductility": bilinear.ductility,
            "ductility_is_lower_bound": bilinear.is_lower_bound,
        }
        for bilinear in (
            idealisation.astm_e2126(curve),
            idealisation.secant_70(first_loading),
            idealisation.asce41(curve),
        )
    ]
