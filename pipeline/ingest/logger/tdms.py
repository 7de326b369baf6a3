"""The records in an NI TDMS file."""

import io
import logging
from collections import defaultdict

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger.header import heading
from pipeline.ingest.logger.record import Channel, Record
from pipeline.ingest.units import Unit
from pipeline.notes import Note, Refusal
from pipeline.wording import Message


def is_tdms(data: bytes) -> bool:
    return data.startswith(b"TDSm")


def read_tdms(data: bytes) -> list[Record]:
    """One record for the channels of one length in each group."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)
    try:
        file = TdmsFile.read(io.BytesIO(data))
        found = [(group.name, c.name, c.properties, c[:]) for group in file.groups() for c in group.channels()]
        cut_off = file.file_status.incomplete_final_segment
    except Exception as error:  # The library raises all kinds, plain Exception included.
        raise Refusal("bad_tdms", error=str(error)) from error
    channels: dict[tuple[str, int], list[Channel]] = defaultdict(list)
    for group, name, properties, values in found:
        named = heading(name, str(properties.get("unit_string") or properties.get("NI_UnitDescription") or ""))
        if len(values) and values.dtype.kind == "M":
            seconds = (values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
            channels[group, len(values)].append(Channel(named.name, Unit("timestamp", "time"), seconds))
        elif len(values) and values.dtype.kind in "fiu":
            finite = np.where(np.isfinite(values), values, np.nan).astype(float)
            channels[group, len(values)].append(Channel(named.name, named.unit, finite, named.label))
    notes = (Note("warning", "cut_off.tdms"),) if cut_off else ()
    return [
        Record(tuple(own), Message("logger.group", group=group), Lines.of_samples(rows), notes)
        for (group, rows), own in channels.items()
    ]
