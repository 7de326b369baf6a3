"""Timestamps as seconds."""

import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.ingest.signals import Array

_STAMP = (
    r"^\s*(?P<day>.*?)[ T-]*(?P<h>\d{1,2}):(?P<m>\d\d):(?P<s>\d\d)(?:[.,:](?P<fraction>\d+))?\s*(?P<half>[aApP][mM])?"
)
_TELLING_STAMPS = 100
# Excel counts days from 1900. These are the years 2000 to 2100, and a test that is logged so takes days at most.
_SERIAL_DAYS, _MOST_DAYS = (36_526, 73_050), 3


def from_serial_days(values: Array) -> Array | None:
    """Seconds, where the numbers are timestamps that a spreadsheet has turned into days."""
    first, last = values[0], values[-1]
    is_serial = _SERIAL_DAYS[0] <= first < last <= min(first + _MOST_DAYS, _SERIAL_DAYS[1]) and last % 1 > 0
    return np.round(86400 * values, 3) if is_serial else None


def seconds(stamps: pa.ChunkedArray) -> Array | None:
    """Seconds from an arbitrary origin, and NaN for a cell that is none. None where most cells are none."""
    try:
        text = stamps.cast(pa.string())
    except pa.ArrowInvalid:
        text = pc.replace_substring_regex(stamps, r"[^ -~]", " ").cast(pa.string())
    # Dates alone would make a clock that stands still.
    if not pc.any(pc.match_substring(text.slice(0, _TELLING_STAMPS), ":")).as_py():
        return None
    try:
        return np.asarray(text.cast(pa.timestamp("us")).cast(pa.int64()).to_numpy() / 1e6)
    except pa.ArrowInvalid:
        parts = pc.extract_regex(text, _STAMP).combine_chunks()
    if 2 * parts.null_count >= len(parts):
        return None
    if parts.null_count:
        is_time = parts.is_valid()
        known = seconds(stamps.filter(is_time))
        whole = np.full(len(parts), np.nan)
        whole[is_time.to_numpy(zero_copy_only=False)] = known
        return None if known is None else whole
    hour, minute, second = (parts.field(name).cast(pa.float64()).to_numpy() for name in "hms")
    fraction = pc.binary_join_element_wise("0.", parts.field("fraction"), "0", "").cast(pa.float64()).to_numpy()
    half = pc.utf8_lower(parts.field("half"))
    morning, afternoon = (pc.equal(half, mark).to_numpy(zero_copy_only=False) for mark in ("am", "pm"))
    hour = np.where(morning | afternoon, hour % 12 + 12 * afternoon, hour)
    of_day = 3600 * hour + 60 * minute + second + fraction
    days = parts.field("day").dictionary_encode()
    if len(days.dictionary) == 1:
        return np.asarray(of_day + 86400 * np.cumsum(np.diff(of_day, prepend=of_day[0]) < -43200))
    numbers = _day_numbers(days.dictionary.to_pylist())
    return None if numbers is None else np.asarray(of_day + 86400 * numbers[days.indices.to_numpy()])


def _day_numbers(days: list[str]) -> Array | None:
    """Of year, month and day in their usual orders, the one that makes the test shortest."""
    fields = [[int(number) for number in re.findall(r"\d+", day)] for day in days]
    readings = []
    for year, month, day in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):
        try:
            readings.append(np.array([date(f[year] % 100 + 2000, f[month], f[day]).toordinal() for f in fields], float))
        except (ValueError, IndexError, OverflowError):
            continue
    return min(readings, key=np.ptp, default=None)
