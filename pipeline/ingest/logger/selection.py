"""From a record to the cleaned signals of one specimen or one frame."""

from typing import Literal

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.logger import choosing
from pipeline.ingest.logger.cleaning import aligned_mean, peak_notes, without_sentinels, without_spikes
from pipeline.ingest.logger.record import Channel, LoggerFile, Record
from pipeline.ingest.signals import Array, FrameSignals, Gauge, SpecimenSignals
from pipeline.notes import Note, Refusal, refuse_first_error


def pick_record(file: LoggerFile, number: int | None) -> Record:
    count = len(file.records)
    if number is None and count > 1:
        raise Refusal("several_records", f"The file holds {count} records. Give 1 to {count} in the record column.")
    if number is not None and number > count:
        raise Refusal("no_such_record", f"The sheet asks for record {number}, but the file holds {count}.")
    return file.records[(number or 1) - 1]


def specimen_signals(record: Record, load_channel: str | None, deformation_channels: str | None) -> SpecimenSignals:
    notes = list(record.notes)
    load = choosing.find_load(record, load_channel)
    load_n = cleaned(load, notes)
    if deformation_channels:
        chosen = choosing.named(record, deformation_channels, "length", "strain")
    else:
        chosen = choosing.gauge_candidates(record)
        if len(chosen) > 1 and not choosing.are_one_set(chosen):
            message = (
                f"No modulus: several channels could be the deformation ({choosing.listed(chosen)}). Name those along "
                "the load in the deformation_channels column, joined by |."
            )
            notes.append(Note("warning", "ambiguous_deformation", message))
            chosen = []
    valid = _valid_rows([load_n])
    gauges = tuple(
        Gauge(c.name, _gauge_kind(record, c, bool(deformation_channels)), cleaned(c, notes)[valid]) for c in chosen
    )
    notes += peak_notes(load.name, load_n[valid])
    return SpecimenSignals(load.name, load_n[valid], gauges, _time(record, valid, notes), tuple(notes))


def frame_signals(
    record: Record,
    load_channel: str | None = None,
    displacement_channel: str | None = None,
    base_slip_channel: str | None = None,
    drift_height_mm: float | None = None,
) -> FrameSignals:
    notes = list(record.notes)
    load = choosing.find_load(record, load_channel, lateral=True)
    travels = choosing.find_displacement(record, displacement_channel)
    if any(channel.quantity == "strain" for channel in travels) and not drift_height_mm:
        raise Refusal("missing_input", "The record holds drift, not displacement. Give drift_height_mm in the sheet.")
    load_n = cleaned(load, notes)
    heights = [drift_height_mm or 1.0 if channel.quantity == "strain" else 1.0 for channel in travels]
    displacement = aligned_mean([cleaned(c, notes) * height for c, height in zip(travels, heights, strict=True)])
    slips = choosing.named(record, base_slip_channel, "length") if base_slip_channel else []
    slip = aligned_mean([cleaned(channel, notes) for channel in slips]) if slips else None
    valid = _valid_rows([load_n, displacement] if slip is None else [load_n, displacement, slip])
    notes += peak_notes(load.name, load_n[valid])
    if np.fmax.reduce(np.abs(load_n)) > 1.01 * np.abs(load_n[valid]).max():
        message = (
            f"The load reaches {np.fmax.reduce(np.abs(load_n)) / 1e3:.4g} kN where the displacement has no reading. "
            "The results cover only the samples that have both, so their peak is too low."
        )
        notes.append(Note("warning", "peak_without_displacement", message))
    return FrameSignals(
        load.name,
        "|".join(channel.name for channel in travels),
        load_n[valid],
        displacement[valid],
        None if slip is None else slip[valid],
        _time(record, valid, notes),
        tuple(notes),
    )


def cleaned(channel: Channel, notes: list[Note]) -> Array:
    """The channel in N or mm, NaN where it has no true reading. What was left out is added to `notes`."""
    refuse_first_error(channel.notes)
    empty = np.isnan(channel.values)
    if empty.any():
        message = (
            f"{channel.name}: {empty.sum()} of {len(empty)} cells are empty or hold no number, and were left out; "
            f"the first is sample {empty.argmax() + 1}."
        )
        notes.append(Note("warning", "missing_values", message))
    channel = without_spikes(without_sentinels(channel))
    notes += channel.notes
    return channel.values * (channel.unit.factor if channel.unit else 1.0)


def _valid_rows(columns: list[Array]) -> slice | np.ndarray:
    valid = np.logical_and.reduce([np.isfinite(values) for values in columns])
    if valid.sum() < 3:
        raise Refusal("no_samples", "Fewer than 3 samples have a reading in the channels used. Check the channels.")
    return slice(None) if valid.all() else valid


def _gauge_kind(
    record: Record, channel: Channel, was_named: bool
) -> Literal["strain", "extension", "crosshead", "crosshead_strain"]:
    if channel.quantity == "strain":
        return "crosshead_strain" if choosing.follows_crosshead(record, channel) else "strain"
    on_specimen = (was_named or words.GAUGE(channel.name)) and not words.CROSSHEAD(channel.name)
    return "extension" if on_specimen else "crosshead"


def _time(record: Record, valid: slice | np.ndarray, notes: list[Note]) -> Array | None:
    # Dates in days and timestamps are coarser than a channel of seconds, and one of milliseconds may wrap.
    clocks = sorted(
        record.of("time"), key=lambda c: (c.unit.factor != 1, c.unit.symbol == "timestamp") if c.unit else ()
    )
    if not clocks or not clocks[0].unit:
        return None
    seconds = clocks[0].values[valid] * clocks[0].unit.factor
    back = np.flatnonzero(np.diff(seconds) < 0)
    if 0 < len(back) < len(seconds) / 50 and clocks[0].unit.symbol != "ms":
        message = f"The time goes back at sample {back[0] + 2}. It was read as one test; if it is two, split the file."
        notes.append(Note("warning", "time_goes_back", message))
    return seconds - seconds[0] if clocks[0].unit.symbol == "timestamp" else seconds
