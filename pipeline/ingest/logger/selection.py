"""From a record to the cleaned signals of one specimen or one frame."""

from typing import Literal

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.lines import Lines
from pipeline.ingest.logger import choosing, resets
from pipeline.ingest.logger.cleaning import aligned_mean, alignment, without_sentinels, without_spikes
from pipeline.ingest.logger.peaks import peak_notes
from pipeline.ingest.logger.record import Channel, LoggerFile, Record
from pipeline.ingest.signals import Array, FrameSignals, Gauge, SpecimenSignals
from pipeline.notes import Note, Refusal, refuse_first_error

LEAST_SAMPLES = 3
# A collapse takes most of a real load away within the last two steps of a record.
_COLLAPSE_ROWS, _COLLAPSE_LEAST_LOAD, _COLLAPSE_LEAVES = 3, 0.2, 0.5


def pick_record(file: LoggerFile, number: int | None) -> Record:
    count = len(file.records)
    if number is None and count > 1:
        raise Refusal("several_records", records=count)
    if number is not None and number > count:
        raise Refusal("no_such_record", number=number, records=count)
    return file.records[(number or 1) - 1]


def specimen_signals(record: Record, load_channel: str | None, deformation_channels: str | None) -> SpecimenSignals:
    notes = list(record.notes)
    load = choosing.find_load(record, load_channel)
    load_n = cleaned(load, record.lines, notes)
    if deformation_channels:
        chosen = choosing.named(record, deformation_channels, "length", "strain")
    else:
        chosen = choosing.gauge_candidates(record)
        if len(chosen) > 1 and not choosing.are_one_set(chosen):
            notes.append(Note("warning", "ambiguous_deformation", channels=choosing.listed(chosen)))
            chosen = []
    valid = _valid_rows([load_n])
    load_n, lines = load_n[valid], _lines(record, valid)
    gauges = tuple(
        Gauge(c.name, _gauge_kind(record, c, bool(deformation_channels)), cleaned(c, record.lines, notes)[valid])
        for c in chosen
    )
    notes += resets.load_resets(load.name, load_n, [gauge.values for gauge in gauges], lines)
    gauges = tuple(resets.stitched(gauge, load_n, lines, notes) for gauge in gauges)
    notes += peak_notes(load.name, load_n, lines)
    return SpecimenSignals(load.name, load_n, gauges, _time(record, valid, lines, notes), tuple(notes))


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
        raise Refusal("missing_input.record_of_drift")
    load_n = cleaned(load, record.lines, notes)
    heights = [drift_height_mm or 1.0 if channel.quantity == "strain" else 1.0 for channel in travels]
    collapses = _ends_in_collapse(load_n)
    columns = [cleaned(c, record.lines, notes, collapses) * h for c, h in zip(travels, heights, strict=True)]
    signs = alignment(columns)
    displacement = aligned_mean(columns, signs)
    slips = choosing.named(record, base_slip_channel, "length") if base_slip_channel else []
    slip = aligned_mean([cleaned(channel, record.lines, notes) for channel in slips]) if slips else None
    valid = _valid_rows([load_n, displacement] if slip is None else [load_n, displacement, slip])
    lines = _lines(record, valid)
    notes += resets.load_resets(load.name, load_n[valid], [displacement[valid]], lines)
    notes += peak_notes(load.name, load_n[valid], lines, displacement[valid])
    if (peak_n := np.fmax.reduce(np.abs(load_n))) > 1.01 * np.abs(load_n[valid]).max():
        notes.append(Note("warning", "peak_without_displacement", load_kn=peak_n / 1e3))

    def left_out(part: Record | None) -> tuple[Array, Array] | None:
        if part is None:
            return None
        force, *moves = (
            without_sentinels(part.channels[record.channels.index(c)], part.lines).scaled() for c in (load, *travels)
        )
        travel = aligned_mean([values * height for values, height in zip(moves, heights, strict=True)], signs)
        both = np.isfinite(force) & np.isfinite(travel)
        return (travel[both], force[both]) if both.any() else None

    return FrameSignals(
        load.name,
        "|".join(channel.name for channel in travels),
        load_n[valid],
        displacement[valid],
        None if slip is None else slip[valid],
        _time(record, valid, lines, notes),
        tuple(notes),
        lines,
        left_out(record.before),
        left_out(record.after),
    )


def _ends_in_collapse(load_n: Array) -> bool:
    """Then a last displacement far beyond the others is the specimen's, and no spike."""
    last = np.abs(load_n[-_COLLAPSE_ROWS:])
    was_loaded = last.max() > _COLLAPSE_LEAST_LOAD * np.fmax.reduce(np.abs(load_n))
    return bool(was_loaded and last[-1] < _COLLAPSE_LEAVES * last.max())


def cleaned(channel: Channel, lines: Lines, notes: list[Note], last_is_real: bool = False) -> Array:
    """The channel in N or mm, NaN where it has no true reading. What was left out is added to `notes`."""
    refuse_first_error(channel.notes)
    note = Note("warning", "missing_values", channel=channel.name, rows=len(channel.values))
    notes += lines.tallies(note, np.isnan(channel.values))
    channel = without_spikes(without_sentinels(channel, lines), lines, last_is_real)
    notes += channel.notes
    return channel.scaled()


def _lines(record: Record, valid: slice | np.ndarray) -> Lines:
    return record.lines if isinstance(valid, slice) else record.lines.keeping(valid)


def _valid_rows(columns: list[Array]) -> slice | np.ndarray:
    valid = np.logical_and.reduce([np.isfinite(values) for values in columns])
    if valid.sum() < LEAST_SAMPLES:
        raise Refusal("no_samples.no_readings", least=LEAST_SAMPLES)
    return slice(None) if valid.all() else valid


def _gauge_kind(
    record: Record, channel: Channel, was_named: bool
) -> Literal["strain", "extension", "crosshead", "crosshead_strain"]:
    if channel.quantity == "strain":
        return "crosshead_strain" if choosing.follows_crosshead(record, channel) else "strain"
    on_specimen = (was_named or words.GAUGE(channel.name)) and not words.CROSSHEAD(channel.name)
    return "extension" if on_specimen else "crosshead"


def _time(record: Record, valid: slice | np.ndarray, lines: Lines, notes: list[Note]) -> Array | None:
    clock = record.clock
    if not clock or not clock.unit:
        return None
    seconds = clock.values[valid] * clock.unit.factor
    back = np.flatnonzero(np.diff(seconds) < 0) + 1
    if 0 < len(back) < len(seconds) / 50 and clock.unit.symbol != "ms":
        notes.append(lines.at(back[0], Note("warning", "time_goes_back", place=lines.place(back[0]))))
    return seconds - seconds[0] if clock.unit.symbol == "timestamp" else seconds
