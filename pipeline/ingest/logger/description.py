"""What `strutlab inspect` says about a logger file."""

from contextlib import suppress
from typing import Any

import numpy as np

from pipeline.ingest.logger import roles
from pipeline.ingest.logger.false_readings import true_readings, without_sentinels
from pipeline.ingest.logger.peak_doubts import peak_notes
from pipeline.ingest.logger.record import Channel, LoggerFile, Record
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.notes import Note, Refusal
from pipeline.wording import Message, Wording


def describe(file: LoggerFile, settings: LoggerSettings, wording: Wording | None = None) -> dict[str, Any]:
    say = wording or Wording("en")
    records = [
        {"record": number, **_describe_record(record, settings, file.format, say)}
        for number, record in enumerate(file.records, start=1)
    ]
    return {"format": file.format, "findings": list(map(say, file.findings)), "records": records}


def _describe_record(record: Record, settings: LoggerSettings, form: str, say: Wording) -> dict[str, Any]:
    notes = [note for note in record.notes if note.severity != "error"]
    load: Channel | None = None
    try:
        load = roles.find_load(record, settings.load_channel)
        roles.refuse_faulty([load])
        notes += _doubts(record, load, settings)
        why = Message("logger.because_named") if settings.load_channel else Message("logger.because_only_force")
    except Refusal as refusal:
        load, why = None, None
        stress = roles.stress_for_load(record, settings.load_channel) if refusal.note not in record.notes else None
        notes.append(Note("info", "load_from_stress.inspect", channel=stress.name) if stress else refusal.note)
        unitless = roles.unitless_loads(record)
        if form == "TDMS" and refusal.note.code == "missing_unit" and len(unitless) == 1 and not unitless[0].unit:
            # A TDMS file cannot be opened in an editor, so its owner needs the bare figure to tell the unit.
            load, why = unitless[0], Message("logger.because_of_name")
            notes.append(Note("warning", "unit_unconfirmed"))
    peak = _extreme(np.fmax, np.abs(without_sentinels(load, record.lines).values)) if load else None
    return {
        "place": say(record.place),
        "rows": record.rows,
        "load_channel": load.name if load else None,
        "load_unit": load.unit.symbol if load and load.unit else None,
        "load_chosen_because": say(why) if why else None,
        "peak_load_kn": peak * load.unit.factor / 1e3 if peak and load and load.unit else peak,
        "displacement_channel": _displacement(record, settings),
        "channels": [_describe_channel(channel, record) for channel in record.channels],
        "problems": [{"severity": n.severity, "code": n.code, "message": say(n.text), "line": n.line} for n in notes],
    }


def _doubts(record: Record, load: Channel, settings: LoggerSettings) -> list[Note]:
    notes: list[Note] = []
    values = true_readings(load, record.lines, notes)
    valid = np.isfinite(values)
    if not valid.any():
        return notes
    travel = None
    with suppress(Refusal):
        travel = roles.find_displacement(record, settings.displacement_channel)[0].values[valid]
    travel = travel if travel is not None and np.isfinite(travel).all() else None
    gauges = []
    if travel is None:
        with suppress(Refusal):
            _, found, _ = roles.specimen_roles(record, settings.load_channel, settings.deformation_channels)
            gauges = [gauge.values[valid] for gauge, _ in found]
    return notes + peak_notes(load.name, values[valid], record.lines.keeping(valid), travel, gauges)


def _displacement(record: Record, settings: LoggerSettings) -> str | None:
    """The one that a lateral test would use."""
    with suppress(Refusal):
        return "|".join(channel.name for channel in roles.find_displacement(record, settings.displacement_channel))
    return None


def _describe_channel(channel: Channel, record: Record) -> dict[str, Any]:
    values = without_sentinels(channel, record.lines).values
    return {
        "name": channel.name,
        "unit": channel.unit.symbol if channel.unit else None,
        "quantity": channel.quantity,
        "minimum": _extreme(np.fmin, values),
        "maximum": _extreme(np.fmax, values),
        "missing": int(np.isnan(values).sum()),
    }


def _extreme(which: np.ufunc, values: np.ndarray) -> float | None:
    value = float(which.reduce(values))
    return None if np.isnan(value) else value
