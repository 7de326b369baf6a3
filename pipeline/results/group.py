"""group_results."""

import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial

from pipeline.engine.jobs import Deferred, Job
from pipeline.inbox.campaign import Entry
from pipeline.materials import ages, groups
from pipeline.materials.estimates import estimate_modulus
from pipeline.materials.reported import odd_one_notes
from pipeline.materials.specimen import MaterialOptions
from pipeline.notes import Note
from pipeline.results import specimen
from pipeline.results.group_verdict import verdict_columns
from pipeline.results.outcome import Outcome, percent
from pipeline.results.planning import Kind, Lab
from pipeline.wording import joined
from schemas.declare import Row

_UNLIKE_SHAPES, _ONE_LEVEL = 1.1, 0.7
# A query for each group would slow a first run, and one for a whole campaign a run that adds one specimen.
_GROUPS_A_QUERY = 100
_MEMBERS = "FROM specimen_results WHERE campaign = ? AND group_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY specimen_id"


def jobs(lab: Lab) -> Iterator[Job]:
    specimens = lab.ledger.digests(specimen.KIND.stage, lab.arrivals.names)

    @lru_cache(maxsize=1)
    def results(campaign: str, names: tuple[str, ...]) -> dict[str, list[Row]]:
        found = defaultdict(list)
        for row in lab.database.rows(_MEMBERS, campaign, list(names)):
            found[row["group_id"]].append(row)
        return found

    def fetch(campaign: str, names: list[str], index: int) -> list[Row]:
        start = index - index % _GROUPS_A_QUERY
        return results(campaign, tuple(names[start : start + _GROUPS_A_QUERY]))[names[index]]

    for campaign in lab.campaigns:
        members: dict[str, list[Entry]] = defaultdict(list)
        for entry in campaign.entries["specimens"]:
            if entry.row.values["group"] and not entry.is_waiting:
                members[entry.row.values["group"]].append(entry)
        incomplete = {
            entry.row.values["group"]
            for entry in campaign.entries["specimens"]
            if entry.row.group_lost_row or (entry.is_waiting and not entry.row.values["exclude"])
        }
        names, options = list(members), cache(partial(_options_for, campaign.settings.materials))
        for index, (group, entries) in enumerate(members.items()):
            rows = [entry.row.values for entry in entries]
            digests = sorted(specimens[campaign.name, row["specimen_id"]][:16] for row in rows)
            inputs = {
                "group_id": group,
                "specimens": Deferred({"its specimens": digests}, partial(fetch, campaign.name, names, index)),
                "options": options(any(row["material"] == "masonry" for row in rows)),
            }
            if group in incomplete:
                inputs["lacks_member"] = True
            origin = entries[0].origin._replace(file=None, file_sha256=None)
            yield Job((campaign.name, group), origin, group_outcome, inputs)


KIND = Kind("group", "Average the groups", jobs)


def _options_for(options: MaterialOptions, has_masonry: bool) -> MaterialOptions:
    """Only those that bear on a group, so that no other setting recomputes it."""
    own = MaterialOptions(characteristic=options.characteristic, mortar_rule=options.mortar_rule)
    return replace(own, masonry_modulus_ratio=options.masonry_modulus_ratio) if has_masonry else own


def group_outcome(group_id: str, specimens: list[Row], options: MaterialOptions, lacks_member: bool = False) -> Outcome:
    """`specimens` are the group's rows of specimen_results. `lacks_member`: one has no row, or its file is to come."""
    outcome = _averages(group_id, specimens, options)
    (result,) = outcome.tables["group_results"]
    columns, notes = verdict_columns(result, specimens, lacks_member)
    result |= columns
    return outcome.tell(notes)


def _averages(group_id: str, specimens: list[Row], options: MaterialOptions) -> Outcome:
    members = [row for row in specimens if row["status"] == "ok"]
    materials = _distinct(members or specimens, "material")
    tests = [test for test in _distinct(members or specimens, "test") if test != "modulus"] or ["modulus"]
    result: Row = {"group_id": group_id, "n": 0}
    outcome = Outcome({"group_results": [result]})
    if len(materials) > 1 or len(tests) > 1:
        kinds = joined(materials if len(materials) > 1 else tests)
        return outcome.tell([Note("error", "mixed_group", kinds=kinds)])
    known_ages = list(_values(members, "age_days").values())
    result |= {
        "material": next(iter(materials), None),
        "test": tests[0],
        "test_date": max(_values(members, "test_date").values(), default=None),
        "age_days": _mean(members, "age_days") if len(known_ages) == len(members) else None,
        "mean_density_kg_m3": _mean(members, "density_kg_m3"),
        "mean_yield_mpa": _mean(
            [{**row, "yield_mpa": row["yield_mpa"] or row["upper_yield_mpa"]} for row in members], "yield_mpa"
        ),
    }
    notes: list[Note] = []
    if ages.has_mixed_ages(known_ages):
        notes.append(Note("warning", "mixed_ages", least=min(known_ages), most=max(known_ages)))
    notes += groups.density_notes(_values(members, "density_kg_m3"))
    notes += odd_one_notes({row["specimen_id"]: own for row in members if (own := specimen.as_reported(row))})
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
        if all(value is None for value in precompressions):
            notes.append(Note("info", "assumed_value.precompression"))
        return False
    if None in precompressions:
        notes.append(Note("warning", "missing_input.precompression"))
        return True
    if min(precompressions) > _ONE_LEVEL * max(precompressions):
        return False
    cohesion, friction = groups.coulomb_line(precompressions, [row["strength_mpa"] for row in members])
    if cohesion <= 0 or friction <= 0:
        notes.append(Note("warning", "implausible_friction", cohesion=cohesion, friction=friction))
    result |= {"cohesion_mpa": cohesion, "friction": friction, "method": "line through strength against precompression"}
    return True


def _add_grades(
    result: Row, members: list[Row], summary: groups.Statistics, options: MaterialOptions, notes: list[Note]
) -> None:
    material, factors = result["material"], list(_values(members, "correction_factor").values())
    corrected = _mean(members, "corrected_strength_mpa") if len(factors) == len(members) else None
    if factors and max(factors) > _UNLIKE_SHAPES * min(factors):
        notes.append(Note("warning", "mixed_shapes"))
    estimate = estimate_modulus(
        material, summary.mean, corrected, result["mean_density_kg_m3"], options.masonry_modulus_ratio
    )
    result |= {
        "mean_corrected_strength_mpa": corrected,
        "estimated_modulus_mpa": estimate[0] if estimate else None,
    }
    if material == "brick":
        result["brick_class"] = groups.brick_class(summary)
        notes += groups.brick_scatter_notes(summary)
    elif material == "concrete" and corrected:
        age, reasons = ages.grading_age_days({row["specimen_id"]: row["age_days"] for row in members})
        result["k_grade_kgf_cm2"] = groups.k_grade_kgf_cm2(corrected, age)
        notes += reasons
    elif material == "concrete":
        notes.append(Note("info", "no_grade.shape"))
