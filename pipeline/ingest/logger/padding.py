"""Tabs that only line columns up on a screen, so that their number changes with a reading's width."""

import re

_SAMPLE_ROW = re.compile(rb"[-+\d.,eE\t :]*\d[-+\d.,eE\t :]*\r?")
# Readings grow by a digit early in a test, so padding shows within this much.
_TELLING_BYTES = 2**14


def without_padding_tabs(data: bytes) -> bytes:
    """Only where every row fills as many cells as the heading, in differing places. Else an empty cell is a gap."""
    head = data[:_TELLING_BYTES].rpartition(b"\n")[0]
    if b"\t\t" not in head or not (_is_padded(head) and _is_padded(data)):
        return data
    return re.sub(rb"\t\t+", b"\t", re.sub(rb"(?m)^\t+", b"", data))


def _is_padded(data: bytes) -> bool:
    lines = [line for line in data.split(b"\n") if line.strip()]
    first = next((index for index, line in enumerate(lines) if _SAMPLE_ROW.fullmatch(line)), 0)
    places = {_filled(line) for line in lines[first:] if _SAMPLE_ROW.fullmatch(line)}
    return first > 0 and len(places) > 1 and set(map(len, places)) == {len(_filled(lines[first - 1]))}


def _filled(line: bytes) -> tuple[int, ...]:
    return tuple(place for place, cell in enumerate(line.split(b"\t")) if cell.strip())
