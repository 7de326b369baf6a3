"""What a serial monitor shows: its own time before each line, readings that carry their names, and chatter."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipeline.ingest import limits
from pipeline.ingest import vocabulary as words
from pipeline.ingest.lines import File, Lines, tally
from pipeline.ingest.logger import timestamps
from pipeline.ingest.logger.cell_units import in_one_unit
from pipeline.ingest.logger.header import heading
from pipeline.ingest.logger.record import LEAST_SAMPLES, Channel, Record
from pipeline.ingest.numbers import decimal_votes, is_ambiguous, parse_number, readings
from pipeline.ingest.units import Unit, parse_unit
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

_TIME = r"(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T])?\d\d?:\d\d:\d\d(?:[.,:]\d+)?(?: ?[AP]M)?"
# "12:01:02.123 -> " and "[12:01:02.123] " are a monitor's. A bare time is a table's column, unless a name follows,
# perhaps after a log's "[INFO]".
_PREFIX = re.compile(rf"\s*(?:\[({_TIME})\]\s*(?:-?>|:)?|({_TIME})\s*(?:-{{0,2}}>+|→)) ?")
_BARE_TIME = re.compile(rf"\s*({_TIME})[\s,;|:]+(?:- )?(?:\[[A-Za-z]+ ?\]\s*)?(?=[^\W\d])")
_VALUE = re.compile(
    r"((?<![\w.])(?<![^\W\d]-)[-+]?\d+(?:[.,]\d+)*+(?:[eE][-+]?\d+)?+(?!\s*(?:\(\w+\)\s*)?[:=])"
    r"|(?:(?<=[:=])|(?<=[:=] ))-?(?i:nan|ovf|inf|err(?:or)?)\b)"
)
_PUNCTUATION = " \t\r,;|{}\"'>/-"
_PLAIN_ROW = re.compile(r'["\s]*[-+]?\d')
# A line that comes less often than this share of the commonest one is a message, and no channel.
_LEAST_SHARE = 0.1


class _Field(NamedTuple):
    label: str
    number: str
    unit: Unit | None


def has_prefixes(sample: list[str]) -> bool:
    return 2 * sum(bool(_PREFIX.match(line)) for line in sample if ":" in line) > len(sample)


def split_prefixes(lines: list[str], bare: bool = False) -> tuple[list[str], list[str]]:
    """Each line without the monitor's time, and those times."""
    matches = [_PREFIX.match(line) or (_BARE_TIME.match(line) if bare else None) for line in lines]
    rests = [line[match.end() :] if match else line for line, match in zip(lines, matches, strict=True)]
    return rests, [match[match.lastindex or 0] if match else "" for match in matches]


def without_chatter(lines: list[str]) -> tuple[list[str], list[int]]:
    """For plain rows: the lines with the messages among the samples blanked, and the numbers of those lines."""
    plain = [bool(_PLAIN_ROW.match(line)) for line in lines]
    start = next((i for i in range(len(lines)) if all(plain[i : i + LEAST_SAMPLES])), len(lines))
    # The header may be printed again, for a new test.
    head = {line.strip() for line in lines[:start]} | {""}
    is_chatter = [
        index > start and not plain[index] and line.strip() not in head and len(_VALUE.findall(line)) < 2
        for index, line in enumerate(lines)
    ]
    kept = ["" if chatter else line for line, chatter in zip(lines, is_chatter, strict=True)]
    return kept, [index + 1 for index, chatter in enumerate(is_chatter) if chatter]


def chatter_notes(record: Record, chatter: list[int]) -> list[Note]:
    first, last = record.lines.line(0), record.lines.line(record.rows - 1)
    among = [line for line in chatter if first < line < last]
    return [tally(Note("info", "text_in_samples.chatter"), among)] if among else []


def with_monitor_time(record: Record, stamps: list[str]) -> Record:
    """The board's own clock is the better one, where it prints one."""
    if record.clock or not any(stamps):
        return record
    own = [stamps[line - 1].encode() for line in record.lines.lines(np.arange(record.rows))]
    seconds = timestamps.seconds(pa.chunked_array([pa.array(own, pa.binary())]))
    if seconds is None:
        return record
    return replace(record, channels=(Channel("time", Unit("timestamp", "time"), seconds), *record.channels))


@lru_cache(maxsize=4096)
def _between(text: str, follows_value: bool, is_last: bool) -> tuple[Unit | None, str, bool]:
    """Of the text between two values: the first's unit, the second's name, and whether : or = marks that name."""
    is_marked = text.rstrip(" \t\"'").endswith((":", "="))
    ends_cell = text.rstrip(' "').endswith((",", ";", "\t", "|"))
    name = text.strip(_PUNCTUATION + ":=")
    first, *others = re.split(r"[\s,;|\"]+", name, maxsplit=1)
    unit = parse_unit(first) if follows_value and (others or is_last or not is_marked) else None
    name = "".join(others).strip(_PUNCTUATION) if unit else name
    return unit, name if re.search(r"[^\W\d]", name) and (is_marked or not ends_cell) else "", is_marked


def _fields(line: str) -> list[_Field]:
    """Nothing unless each value has a name. Only a count or a time before them all may go without."""
    pieces = _VALUE.split(line)
    numbers = pieces[1::2]
    gaps = [_between(text, index > 0, index == len(numbers)) for index, text in enumerate(pieces[::2])]
    fields = []
    for index, number in enumerate(numbers):
        (_, label, is_marked), (unit, _, _) = gaps[index : index + 2]
        is_named = label and (is_marked or (unit and (words.has_role(label) or words.MASS(label))))
        if not is_named and (index > 0 or len(numbers) == 1):
            return []
        fields.append(_Field(label, number, unit))
    return fields


def _labels(fields: list[_Field]) -> tuple[str, ...]:
    return tuple(field.label for field in fields)


def _usual_shapes(parsed: list[list[_Field]]) -> list[tuple[str, ...]]:
    """The names on the lines of samples: one line's, or those of several lines that take turns."""
    counts = Counter(_labels(fields) for fields in parsed if fields).most_common()
    shapes: list[tuple[str, ...]] = []
    for labels, count in counts:
        is_new = not any(set(labels) & set(shape) for shape in shapes) and len(set(labels)) == len(labels)
        if is_new and count >= max(LEAST_SAMPLES, _LEAST_SHARE * counts[0][1]):
            shapes.append(labels)
    return shapes


def has_named_readings(sample: list[str]) -> bool:
    parsed = [_fields(line) for line in split_prefixes(sample, bare=True)[0] if _VALUE.search(line)]
    shapes = _usual_shapes(parsed)
    return 2 * sum(_labels(fields) in shapes for fields in parsed) > len(parsed)


def read_named(text: str, declared_decimal: str | None) -> Record:
    """Lines such as `Load: 32.9 kg  Disp: 0.01 mm`."""
    lines, stamps = split_prefixes(text.split("\n"), bare=True)
    parsed = [_fields(line[: limits.MAX_LINE_BYTES]) for line in lines]
    shapes = _usual_shapes(parsed)
    labels = [label for shape in shapes for label in shape]
    limits.check_columns(len(labels))
    notes = []
    if _is_cut_off(parsed):
        notes.append(tally(Note("warning", "cut_off.line"), [len(lines)]))
        del parsed[-1]
    rows: list[dict[str, _Field]] = []
    firsts, garbled, chatter = [], [], []
    for line, fields in enumerate(parsed, start=1):
        if _labels(fields) in shapes:
            if not rows or fields[0].label in rows[-1]:
                rows.append({})
                firsts.append(line)
            rows[-1] |= {field.label: field for field in fields}
        elif rows and _is_garbled(lines[line - 1], fields, labels):
            garbled.append(line)
        elif lines[line - 1].strip():
            chatter.append(line)
    if not rows:
        raise Refusal("no_samples.no_table", least=LEAST_SAMPLES)
    if garbled:
        notes.append(tally(Note("warning", "ragged_rows"), garbled))
    decimal = _decimal([field.number for row in rows for field in row.values()], declared_decimal)
    channels = tuple(_channel(label, [row.get(label) for row in rows], firsts, decimal) for label in labels)
    places = Lines.of_runs(range(len(rows)), firsts, File(length=len(lines) - (not lines[-1])))
    record = Record(channels, Message("logger.line", number=firsts[0]), places, tuple(notes))
    return with_monitor_time(record.noting(*chatter_notes(record, chatter)), stamps)


def _is_garbled(line: str, fields: list[_Field], labels: list[str]) -> bool:
    """Whether a line that is no sample was meant as one."""
    if fields:
        return any(field.label in labels for field in fields if field.label)
    return any(re.search(rf"(?<!\w){re.escape(label)}\s*[:=]", line) for label in labels if label)


def _is_cut_off(parsed: list[list[_Field]]) -> bool:
    """Whether the last line has no line end, and its last value has lost its unit or digits."""
    last = parsed[-1]
    before = next((fields for fields in parsed[-2::-1] if _labels(fields) == _labels(last)), None)
    if not last or not before:
        return False
    return last[-1].unit != before[-1].unit or (not last[-1].unit and len(last[-1].number) < len(before[-1].number))


def _decimal(numbers: list[str], declared: str | None) -> str:
    if votes := decimal_votes(numbers):
        return votes.most_common(1)[0][0]
    # A board prints a decimal point, and groups no thousands.
    doubtful = next((number for number in numbers if "," in number and is_ambiguous(number)), None)
    if doubtful and not declared:
        point, comma = readings(doubtful)
        raise Refusal("ambiguous_number.logger", text=doubtful, point=point, comma=comma)
    return declared or "."


def _channel(label: str, fields: list[_Field | None], lines: list[int], decimal: str) -> Channel:
    named = heading(label)
    name = named.name or "column 1"
    values = np.array([parse_number(field.number, decimal) if field else None for field in fields], float)
    odd = {
        line: field.number
        for line, field, value in zip(lines, fields, values, strict=True)
        if field and np.isnan(value) and readings(field.number) != (None, None)
    }
    notes: tuple[Note, ...] = ()
    if odd:
        note = Note("error", "mixed_decimals", channel=name, example=odd[min(odd)], mark=decimal)
        notes = (tally(note, list(odd)),)
    values[np.isinf(values)] = np.nan
    channel = Channel(name, named.unit, values, named.label, notes)
    units = [field.unit if field else None for field in fields]
    if 2 * units.count(None) < len(units):
        # A board prints every line alike, so a reading without its unit has lost characters.
        values[[unit is None for unit in units]] = np.nan
    return in_one_unit(channel, units)
