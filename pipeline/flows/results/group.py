"""group_results."""

import statistics

from pipeline.flows.results.outcome import Outcome, percent
from pipeline.materials import groups
from pipeline.materials.estimates import estimate_modulus
from pipeline.materials.specimen import MaterialOptions
from pipeline.notes import Note
from schemas.declare import Row

_UNLIKE_SHAPES, _ONE_LEVEL = 1.1, 0.7


def group_outcome(group_id: str, specimens: list[Row], options: MaterialOptions) -> Outcome:
    """`specimens` are the group's rows of specimen_results."""
    members = [row for row in specimens if row["status"] == "ok"]
    materials = _distinct(members or specimens, "material")
    tests = [test for test in _distinct(members or specimens, "test") if test != "modulus"] or ["modulus"]
    result: Row = {"group_id": group_id, "n": 0}
    outcome = Outcome({"group_results": [result]})
    if len(materials) > 1 or len(tests) > 1:
        kinds = " and ".join(materials if len(materials) > 1 else tests)
        return outcome.tell(
            [Note("error", "mixed_group", f"The group mixes {kinds}, and has no mean. Give each its own name.")]
        )
    ages = list(_values(members, "age_days").values())
    result |= {
        "material": next(iter(materials), None),
        "test": tests[0],
        "test_date": max(_values(members, "test_date").values(), default=None),
        "age_days": _mean(members, "age_days"),
        "mean_density_kg_m3": _mean(members, "density_kg_m3"),
        "mean_yield_mpa": _mean(
            [{**row, "yield_mpa": row["yield_mpa"] or row["upper_yield_mpa"]} for row in members], "yield_mpa"
        ),
    }
    notes: list[Note] = []
    if groups.has_mixed_ages(ages):
        message = (
            f"The specimens were tested at {min(ages)} to {max(ages)} days, and are averaged. Give each age its "
            "own group."
        )
        notes.append(Note("warning", "mixed_ages", message))
    _add_modulus(result, members, notes)
    _add_strength(result, [row for row in members if row["strength_mpa"]], options, notes)
    return outcome.tell(notes)


def _values(rows: list[Row], column: str) -> Row:
    return {row["specimen_id"]: row[column] for row in rows if row[column] is not None}


def _distinct(rows: list[Row], column: str) -> list[str]:
    return sorted(set(_values(rows, column).values()))


def _mean(rows: list[Row], column: str) -> float | None:
    values = _values(rows, column)
    return statistics.fmean(values.values()) if values else None


def _add_modulus(result: Row, members: list[Row], notes: list[Note]) -> None:
    measured = [row for row in members if row["modulus_mpa"]]
    used = [row for row in measured if not row["modulus_is_apparent"]] or measured
    if used:
        result |= {
            "n": len(used),
            "n_modulus": len(used),
            "mean_modulus_mpa": _mean(used, "modulus_mpa"),
            "modulus_is_apparent": used[0]["modulus_is_apparent"],
        }
        notes += groups.outlier_notes(_values(used, "modulus_mpa"), "modulus")


def _add_strength(result: Row, members: list[Row], options: MaterialOptions, notes: list[Note]) -> None:
    material, is_compression = result["material"], result["test"] == "compression"
    result["method"] = f"{options.characteristic} characteristic value"
    if material == "mortar" and is_compression and members:
        kept, flags = groups.mortar_range(_values(members, "strength_mpa"), drop=options.mortar_rule == "astm_c109")
        members, result["n"] = [row for row in members if row["specimen_id"] in kept], 0
        result["method"] += f"; mortar range: {options.mortar_rule}"
        notes += flags
    if not members:
        return
    strengths = _values(members, "strength_mpa")
    summary = groups.summarise(list(strengths.values()), options.characteristic)
    result |= {"n": summary.count, "mean_strength_mpa": summary.mean}
    if result["test"] == "shear" and _add_friction(result, members, notes):
        return
    result |= {"cov_pct": percent(summary.cov), "characteristic_strength_mpa": summary.characteristic}
    notes += groups.outlier_notes(strengths, "strength")
    if is_compression:
        _add_grades(result, members, summary, options, notes)


def _add_friction(result: Row, members: list[Row], notes: list[Note]) -> bool:
    """Whether the triplets were at several precompressions, so that their scatter is no CoV."""
    precompressions = [row["precompression_mpa"] for row in members]
    if not any(precompressions):
        result["cohesion_mpa"] = result["mean_strength_mpa"]
        return False
    if None in precompressions:
        message = "No cohesion or friction: only some triplets have precompression_mpa. Type 0 where there was none."
        notes.append(Note("warning", "missing_input", message))
        return True
    if min(precompressions) > _ONE_LEVEL * max(precompressions):
        return False
    cohesion, friction = groups.coulomb_line(precompressions, [row["strength_mpa"] for row in members])
    if cohesion <= 0 or friction <= 0:
        message = (
            f"The triplets' line has cohesion {cohesion:.3g} MPa and friction {friction:.3g}. Check precompression_mpa."
        )
        notes.append(Note("warning", "implausible_friction", message))
    result |= {"cohesion_mpa": cohesion, "friction": friction, "method": "line through strength against precompression"}
    return True


def _add_grades(
    result: Row, members: list[Row], summary: groups.Statistics, options: MaterialOptions, notes: list[Note]
) -> None:
    material, factors = result["material"], list(_values(members, "correction_factor").values())
    corrected = _mean(members, "corrected_strength_mpa") if len(factors) == len(members) else None
    if factors and max(factors) > _UNLIKE_SHAPES * min(factors):
        notes.append(
            Note("warning", "mixed_shapes", "The specimens differ in shape: use the corrected mean, not the plain one.")
        )
    estimate = estimate_modulus(
        material, summary.mean, corrected, result["mean_density_kg_m3"], options.masonry_modulus_ratio
    )
    result |= {
        "mean_corrected_strength_mpa": corrected,
        "estimated_modulus_mpa": estimate[0] if estimate else None,
        "brick_class": groups.brick_class(summary) if material == "brick" else None,
        "k_grade_kgf_cm2": groups.k_grade_kgf_cm2(corrected, result["age_days"])
        if material == "concrete" and corrected
        else None,
    }
