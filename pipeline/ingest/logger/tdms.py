"""The records in an NI TDMS file."""

import io
import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pipeline.ingest.lines import Lines
from pipeline.ingest.logger.header import heading
from pipeline.ingest.logger.record import Channel, Record
from pipeline.ingest.logger.zero_tail import without_zero_bytes
from pipeline.ingest.units import Unit
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

Properties = Mapping[str, Any]
_RANGE_ENDS = ("PreScaled_Min", "PreScaled_Max", "Scaled_Min", "Scaled_Max")


def is_tdms(data: bytes) -> bool:
    return data.startswith(b"TDSm")


def read_tdms(data: bytes) -> list[Record]:
    """One record for the channels of one length in each group."""
    from nptdms import TdmsFile
    from nptdms.log import log_manager

    log_manager.set_level(logging.ERROR)
    try:
        file = TdmsFile.read(io.BytesIO(data))
        found = [
            (group.name, c.name, c.properties, c[:], _unapplied_scale(c.properties, group.properties, file.properties))
            for group in file.groups()
            for c in group.channels()
        ]
        cut_off = file.file_status.incomplete_final_segment
    except Exception as error:  # The library raises all kinds, plain Exception included.
        raise Refusal("bad_tdms", error=str(error)) from error
    channels: dict[tuple[str, int], list[Channel]] = defaultdict(list)
    for group, name, properties, values, scale in found:
        named = heading(name, str(properties.get("unit_string") or properties.get("NI_UnitDescription") or ""))
        if len(values) and values.dtype.kind == "M":
            seconds = (values - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")
            channels[group, len(values)].append(Channel(named.name, Unit("timestamp", "time"), seconds))
        elif len(values) and values.dtype.kind in "fiu":
            finite = np.where(np.isfinite(values), values, np.nan).astype(float)
            channels[group, len(values)].append(_scaled(Channel(named.name, named.unit, finite, named.label), scale))
    notes = (Note("warning", "cut_off.tdms"),) if cut_off else ()
    records = [
        Record(tuple(own), Message("logger.group", group=group), Lines.of_samples(rows), notes)
        for (group, rows), own in channels.items()
    ]
    return list(map(without_zero_bytes, records)) if data.endswith(bytes(8)) else records


def _unapplied_scale(*levels: Properties) -> Properties:
    """Of a channel's, its group's and the file's properties, those with a scale that npTDMS passes over in silence."""
    from nptdms.scaling import get_scaling

    for properties in levels:
        if properties.get("NI_Scaling_Status") == "scaled" or get_scaling(properties, {}, {}):
            break
        if _scale_types(properties) and properties.get("NI_Number_Of_Scales") != 0:
            return properties
    return {}


def _scale_types(properties: Properties) -> list[str]:
    return [str(value) for key, value in properties.items() if key.endswith("]_Scale_Type")]


def _scaled(channel: Channel, scale: Properties) -> Channel:
    """A map from one range to another is applied here. Any other scale is an error, once the channel is used."""
    if not scale:
        return channel
    ends = [scale.get(f"NI_Scale[0]_Map_{end}") for end in _RANGE_ENDS]
    numbers = [float(end) for end in ends if isinstance(end, int | float)]
    if _scale_types(scale) == ["MapRanges"] and len(numbers) == len(ends) and numbers[0] != numbers[1]:
        raw_low, raw_high, low, high = numbers
        return replace(channel, values=low + (channel.values - raw_low) * (high - low) / (raw_high - raw_low))
    unit = channel.unit.symbol if channel.unit and channel.unit.is_physical else "kN"
    note = Note("error", "unknown_scale", channel=channel.name, kinds=_scale_types(scale), unit=unit)
    return replace(channel, notes=(note,))
