"""From a record to the signals of one specimen or one frame: roles, then true readings, then doubts."""

from dataclasses import replace

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger.averaging import aligned_mean, alignment
from pipeline.ingest.logger.false_readings import ends_in_collapse, largest_reading, true_readings, without_sentinels
from pipeline.ingest.logger.peak_doubts import peak_notes
from pipeline.ingest.logger.record import LEAST_SAMPLES, Channel, Record
from pipeline.ingest.logger.roles import frame_roles, refuse_faulty, specimen_roles, stress_for_load
from pipeline.ingest.logger.zeroed_between_files import load_resets, stitched
from pipeline.ingest.signals import Array, FrameSignals, Gauge, SpecimenSignals
from pipeline.ingest.units import Unit
from pipeline.notes import Note, Refusal


def specimen_signals(
    record: Record, load_channel: str | None, deformation_channels: str | None, area_mm2: float | None = None
) -> SpecimenSignals:
    """`area_mm2` gives the load of a record that has only the stress."""
    if stress := stress_for_load(record, load_channel):
        record, load_channel = _with_load(record, stress, area_mm2), None
    load, kinds, doubts = specimen_roles(record, load_channel, deformation_channels)

    notes = list(record.notes)
    load_n = true_readings(load, record.lines, notes)
    notes += doubts
    valid, lines = _rows_with_readings([load_n], record.lines)
    load_n = load_n[valid]
    refuse_faulty([gauge for gauge, _ in kinds])
    gauges = tuple(Gauge(c.name, kind, true_readings(c, record.lines, notes)[valid]) for c, kind in kinds)

    notes += load_resets(load.name, load_n, [gauge.values for gauge in gauges], lines)
    gauges = tuple(stitched(gauge, load_n, lines, notes) for gauge in gauges)
    notes += peak_notes(load.name, load_n, lines, gauges=[gauge.values for gauge in gauges])
    return SpecimenSignals(load.name, load_n, gauges, _time(record, valid, lines, notes), tuple(notes))


def _with_load(record: Record, stress: Channel, area_mm2: float | None) -> Record:
    if not area_mm2 or not stress.unit:
        raise Refusal("no_load.only_stress", channel=stress.name)
    load = replace(stress, unit=Unit(stress.unit.symbol, "force", stress.unit.factor * area_mm2))
    channels = tuple(load if c is stress else c for c in record.channels if c.quantity != "force")
    note = Note("info", "load_from_stress.area", channel=stress.name, area_mm2=area_mm2)
    return replace(record, channels=channels).noting(note)


def frame_signals(
    record: Record,
    load_channel: str | None = None,
    displacement_channel: str | None = None,
    base_slip_channel: str | None = None,
    drift_height_mm: float | None = None,
) -> FrameSignals:
    load, travels, slips = frame_roles(record, load_channel, displacement_channel, base_slip_channel, drift_height_mm)

    notes = list(record.notes)
    load_n = true_readings(load, record.lines, notes)
    heights = [drift_height_mm or 1.0 if channel.quantity == "strain" else 1.0 for channel in travels]
    collapses = ends_in_collapse(load_n)
    columns = [true_readings(c, record.lines, notes, collapses) * h for c, h in zip(travels, heights, strict=True)]
    signs = alignment(columns)
    displacement = aligned_mean(columns, signs)
    slip = aligned_mean([true_readings(channel, record.lines, notes) for channel in slips]) if slips else None
    used = [load_n, displacement] if slip is None else [load_n, displacement, slip]
    valid, lines = _rows_with_readings(used, record.lines)

    notes += load_resets(load.name, load_n[valid], [displacement[valid]], lines)
    notes += peak_notes(load.name, load_n[valid], lines, displacement[valid])
    if (peak_n := largest_reading(load_n)) > 1.01 * largest_reading(load_n[valid]):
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


def _rows_with_readings(columns: list[Array], lines: Lines) -> tuple[slice | np.ndarray, Lines]:
    valid = np.logical_and.reduce([np.isfinite(values) for values in columns])
    if valid.sum() < LEAST_SAMPLES:
        raise Refusal("no_samples.no_readings", least=LEAST_SAMPLES)
    return (slice(None), lines) if valid.all() else (valid, lines.keeping(valid))


def _time(record: Record, valid: slice | np.ndarray, lines: Lines, notes: list[Note]) -> Array | None:
    clock = record.clock
    if not clock or not clock.unit:
        return None
    seconds = clock.values[valid] if clock.unit.factor == 1 else clock.values[valid] * clock.unit.factor
    back = np.flatnonzero(seconds[1:] < seconds[:-1]) + 1
    if 0 < len(back) < len(seconds) / 50 and clock.unit.symbol != "ms":
        notes.append(lines.at(back[0], Note("warning", "time_goes_back", place=lines.place(back[0]))))
    return seconds - seconds[np.isfinite(seconds).argmax()] if clock.unit.symbol == "timestamp" else seconds
