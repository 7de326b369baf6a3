"""Readings that share their cell with a unit or a remark: `12.3 kN`, `39.8 (maks)`."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from pipeline.ingest.logger.cells import split_cells
from pipeline.ingest.logger.record import Channel
from pipeline.ingest.numbers import readings
from pipeline.ingest.units import Unit, as_load, has_multiplier, parse_unit
from pipeline.notes import Note

_WITH_UNIT = re.compile(
    r'(?<![\w:/.])(?<![^\W\d]-)([-+]?\d(?:[\d.,]*\d)?(?:[eE][-+]?\d+)?) ?([^\d\s,;|".:-][^\s,;|"]*)'
)
_REMARKED = re.compile(r"(?P<number>[-+]?\d(?:[\d.,]*\d)?)(?P<gap> *)(?P<rest>[^\d.,][^?]*)")
# Such a remark changes the number, or takes it back.
_DISOWNING = re.compile(r"(?i)\b(err(or)?|salah|rusak|invalid|wrong|over\w*|juta|rb|k|x)\b|%|^[-+/:x×*] ?\d|^\d")
# A column of readings varies. One of ids such as 2D, or of a size that every row repeats, does not.
_LEAST_DISTINCT = 3

# For each line, the text up to each reading that had a unit, and that unit.
Stripped = dict[int, list[tuple[str, Unit]]]


def _strip(line: str) -> tuple[str, list[tuple[str, Unit]]]:
    kept, units, position = "", [], 0
    for match in _WITH_UNIT.finditer(line):
        between = line[position : match.start()]
        # "Load cell 100 kN" is a name.
        if (unit := parse_unit(match[2])) and not between.rstrip(" ")[-1:].isalpha():
            kept, position = kept + between + match[1], match.end()
            units.append((kept, unit))
    kept += line[position:]
    # A row of units may hold a dial's "0.01 mm".
    is_sample = re.match(r'["\s]*[-+]?\d', kept) or len(re.findall(r"(?<![\w.])\d[\d.]*", kept)) >= 2
    return (kept, units) if is_sample else (line, [])


def has_units_in_cells(sample: list[str]) -> bool:
    found = [units for line in sample if (units := _strip(line)[1])]
    distinct: dict[Unit, set[str]] = defaultdict(set)
    for text, unit in (pair for units in found for pair in units):
        distinct[unit].add(re.split(r'[\s;|"]|,(?=\d*\.)', text)[-1])
    is_usual = 2 * len(found) > sum(bool(re.search(r"\d", line)) for line in sample)
    return is_usual and any(len(numbers) >= _LEAST_DISTINCT for numbers in distinct.values())


def strip_units(text: str) -> tuple[str, Stripped]:
    """The text with bare numbers, line for line, and the units that they had."""
    lines = [_strip(line) for line in text.split("\n")]
    return "\n".join(line for line, _ in lines), {n: units for n, (_, units) in enumerate(lines, start=1) if units}


def by_column(stripped: Stripped, separator: str) -> dict[int, dict[int, Unit]]:
    """For each column, the unit on each line."""
    columns: dict[int, dict[int, Unit]] = defaultdict(dict)
    for line, units in stripped.items():
        for text, unit in units:
            columns[len(split_cells(text + '"' * (text.count('"') % 2), separator)) - 1][line] = unit
    return columns


def split_remark(cell: str) -> tuple[str, Unit | None, str] | None:
    """The number, its unit and the remark after it, or None where the cell is no such thing."""
    match = _REMARKED.fullmatch(cell)
    if not match or readings(match["number"]) == (None, None):
        return None
    first, _, others = match["rest"].partition(" ")
    unit = parse_unit(first)
    remark = others.strip() if unit else match["rest"]
    is_apart = unit or match["gap"] or remark[0] in "([*<!"
    if not is_apart or _DISOWNING.search(remark) or has_multiplier(remark):
        return None
    if any(parse_unit(word) for word in re.findall(r"[^\W\d]{2,}", remark)):
        return None
    return match["number"], unit, remark


def in_one_unit(channel: Channel, units: list[Unit | None]) -> Channel:
    """`units` has each reading's own, if any. A reading that cannot be brought to the channel's becomes NaN."""
    own = {unit: as_load(channel.name, unit) for unit in set(units) if unit}
    counts = Counter(own[unit] for unit in units if unit)
    if not counts or has_multiplier(channel.name):
        return channel
    commonest, is_usual = counts.most_common(1)[0][0], 2 * counts.total() > len(units)
    base = channel.unit or (commonest if is_usual else None)
    if base is None:
        return replace(channel, values=np.where([unit is None for unit in units], channel.values, np.nan))
    factors: dict[Unit | None, float] = {unit: _factor(meant, base) for unit, meant in own.items()}
    if is_usual and 1 not in factors.values():
        note = Note("error", "conflict.cell_unit", channel=channel.name, heading=base.symbol, cells=commonest.symbol)
        return replace(channel, notes=(*channel.notes, note))
    # Among several units and under no heading, a bare number could be in any of them.
    factors[None] = 1.0 if channel.unit or set(factors.values()) == {1} else np.nan
    return replace(channel, unit=base, values=channel.values * np.array([factors[unit] for unit in units]))


def _factor(unit: Unit, base: Unit) -> float:
    is_convertible = unit.quantity == base.quantity and (unit.is_physical or unit.symbol.lower() == base.symbol.lower())
    return unit.factor / base.factor if is_convertible else np.nan
