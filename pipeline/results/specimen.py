"""specimen_results."""

from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date
from functools import cache, partial

from pipeline.engine.jobs import Job
from pipeline.inbox.source import Source
from pipeline.ingest.logger.to_signals import specimen_signals
from pipeline.ingest.signals import SpecimenSignals
from pipeline.materials import strength
from pipeline.materials.ages import age_days
from pipeline.materials.estimates import estimate_modulus
from pipeline.materials.reduction import SpecimenResult, reduce_specimen
from pipeline.materials.reported import Reported, difference_notes
from pipeline.materials.specimen import Loading, MaterialOptions, Specimen
from pipeline.notes import Note, Refusal
from pipeline.results.outcome import Outcome, kilo
from pipeline.results.planning import Kind, Lab, reading_job
from pipeline.results.waiting import due_date, waiting_ids
from schemas.declare import Row
from schemas.tables.materials import SPECIMEN_RESULTS

_FROM_SHEET = [name for name in SPECIMEN_RESULTS.names if name not in ("area_mm2", "gauge_length_mm")]


def jobs(lab: Lab) -> Iterator[Job]:
    for campaign in lab.campaigns:
        options = cache(partial(_options_for, campaign.settings.materials))
        waiting = waiting_ids([entry.row.values for entry in campaign.entries["specimens"]], date.today())
        for entry in campaign.entries["specimens"]:
            if not entry.is_waiting:
                row = entry.row.values
                inputs = {"row": row, "problems": entry.row.notes + entry.faults, "options": options(row["material"])}
                if row["specimen_id"] in waiting:
                    inputs["is_curing"] = True
                yield reading_job(campaign, row["specimen_id"], entry, specimen_outcome, inputs)


KIND = Kind("specimen", "Reduce material tests", jobs, is_sheet_row=True)


def _options_for(options: MaterialOptions, material: str | None) -> MaterialOptions:
    """Only those that bear on one specimen of this material, so that no other setting recomputes it."""
    own = MaterialOptions(tuple(pair for pair in options.modulus_methods if pair[0] == material))
    return replace(own, masonry_modulus_ratio=options.masonry_modulus_ratio) if material == "masonry" else own


def specimen_outcome(
    row: Row, problems: list[Note], source: Source | None, options: MaterialOptions, is_curing: bool = False
) -> Outcome:
    result = {name: row[name] for name in _FROM_SHEET if name in row} | {"group_id": row["group"], "status": "rejected"}
    result["age_days"], doubts = age_days(row["age_days"], row["cast_date"], row["test_date"])
    outcome = Outcome({"specimen_results": [result]}).tell(problems + doubts)
    is_sound = not any(note.severity == "error" for note in problems)
    if is_sound and is_curing:
        result |= {"status": "waiting", "due_date": None if row["exclude"] else due_date(row)}
    elif is_sound:
        _reduce(row, source, options, outcome)
        outcome.tell(difference_notes(own) if (own := as_reported(result)) else [])
        if row["specified"] and not row["group"] and (row["material"], row["test"]) == ("concrete", "compression"):
            outcome.tell([Note("info", "no_verdict.no_group")])
    if row["exclude"]:
        result["status"] = "excluded"
        outcome.excuse()
    return outcome


def as_reported(result: Row) -> Reported | None:
    """For a row of specimen_results that has both the lab's strength and ours."""
    if not (result["reported_strength_mpa"] and result.get("strength_mpa")):
        return None
    length, width = result["length_mm"], result["width_mm"]
    return Reported(
        result["reported_strength_mpa"],
        result["strength_mpa"],
        result["material"],
        result["test"],
        result["age_days"],
        result.get("correction_factor"),
        net_share=result["area_mm2"] / (length * width) if length and width else 1.0,
        may_be_cylinder=not (length and width),
        may_be_cube=not result["diameter_mm"],
    )


def _reduce(row: Row, source: Source | None, options: MaterialOptions, outcome: Outcome) -> None:
    (result,) = outcome.tables["specimen_results"]
    typed = {field.name: row[field.name] for field in fields(Specimen) if field.name in row}
    specimen = Specimen(
        **typed,
        max_load_n=row["max_load_kn"] and 1e3 * row["max_load_kn"],
        yield_load_n=row["yield_load_kn"] and 1e3 * row["yield_load_kn"],
    )
    signals = loading = None
    if source:
        try:
            signals = specimen_signals(
                source.record(row["record"], subject=row["specimen_id"]),
                row["load_channel"] or source.settings.load_channel,
                row["deformation_channels"] or source.settings.deformation_channels,
                strength.stressed_area_mm2(specimen) if specimen.test not in strength.WITHOUT_MODULUS else None,
            )
        except Refusal as refusal:
            outcome.tell([refusal.note], source.file)
            return
        # A modulus run holds its upper load on purpose.
        outcome.tell((n for n in signals.notes if n.code != "clipped" or row["test"] != "modulus"), source.file)
        loading, length = _loading(row, signals, outcome)
        result |= {"load_channel": signals.load_channel, "gauge_length_mm": length}
    try:
        reduced = reduce_specimen(specimen, loading, options)
    except Refusal as refusal:
        outcome.tell([refusal.note])
        return
    outcome.tell(reduced.notes)
    result |= _strengths(specimen, reduced, options) | _moduli(reduced, loading)
    if signals and reduced.load_n is not None:
        columns = {
            "time_s": signals.time_s,
            "load_kn": reduced.load_n / 1e3,
            "stress_mpa": reduced.stress_mpa,
            "strain": reduced.modulus.strain if reduced.modulus else None,
        }
        outcome.samples = {name: values for name, values in columns.items() if values is not None}


def _loading(row: Row, signals: SpecimenSignals, outcome: Outcome) -> tuple[Loading, float | None]:
    """The gauges as strains, and the length that their travel was divided by."""
    kinds = {gauge.kind for gauge in signals.gauges}
    is_apparent = not kinds <= {"strain", "extension"} or ("extension" in kinds and not row["gauge_length_mm"])
    # Without gauges of its own, a compressed specimen's whole height shortens.
    whole = row["height_mm"] if row["test"] != "tension" else None
    length = (whole or row["gauge_length_mm"]) if is_apparent else row["gauge_length_mm"]
    travels = {gauge.name for gauge in signals.gauges if gauge.kind in ("extension", "crosshead")}
    if travels and not length and row["test"] not in strength.WITHOUT_MODULUS:
        outcome.tell([Note("info", "missing_input.gauge_length")])
    strains = {
        gauge.name: gauge.values / length if gauge.name in travels else gauge.values
        for gauge in signals.gauges
        if length or gauge.name not in travels
    }
    return Loading(signals.load_n, strains, is_apparent), length if travels else None


def _strengths(specimen: Specimen, reduced: SpecimenResult, options: MaterialOptions) -> Row:
    row: Row = {
        "status": "ok" if reduced.has_failed or specimen.test == "modulus" else "not_failed",
        "area_mm2": reduced.area_mm2,
        "peak_load_kn": kilo(reduced.peak_load_n),
        "density_kg_m3": reduced.density_kg_m3,
        "yield_mpa": reduced.yield_mpa,
        "upper_yield_mpa": reduced.upper_yield_mpa,
    }
    if reduced.strength_mpa is None:
        return row
    row |= {"strength_mpa": reduced.strength_mpa, "strength_method": strength.METHODS[specimen.test]}
    if specimen.test == "compression":
        row["correction_factor"], row["correction_method"] = strength.shape_correction(specimen)
        corrected = row["corrected_strength_mpa"] = (
            row["correction_factor"] and row["correction_factor"] * reduced.strength_mpa
        )
        estimate = estimate_modulus(
            specimen.material, reduced.strength_mpa, corrected, reduced.density_kg_m3, options.masonry_modulus_ratio
        )
        row["estimated_modulus_mpa"], row["estimate_method"] = estimate or (None, None)
    return row


def _moduli(reduced: SpecimenResult, loading: Loading | None) -> Row:
    if not (modulus := reduced.modulus) or not loading:
        return {}
    return {
        "modulus_mpa": modulus.value_mpa,
        "modulus_method": f"apparent_{modulus.method}" if loading.is_apparent else modulus.method,
        "modulus_is_apparent": loading.is_apparent,
        "modulus_from_mpa": modulus.from_mpa,
        "modulus_to_mpa": modulus.to_mpa,
        "strain_at_peak": reduced.strain_at_peak,
        "deformation_channels": "|".join(modulus.gauges),
    }
