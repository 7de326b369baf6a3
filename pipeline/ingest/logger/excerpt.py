"""The samples that a sheet's row names: its files, the record in them, and its first and last line."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from pipeline.ingest.lines import Tally
from pipeline.ingest.logger.record import LEAST_SAMPLES, LoggerFile, Record, cut, join, same_channels
from pipeline.ingest.logger.several_files import common_clock, completed, join_files
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Note, Refusal


def excerpt(
    files: dict[str, LoggerFile],
    number: int | None = None,
    first_line: int | None = None,
    last_line: int | None = None,
    subject: str | None = None,
) -> Record:
    """`files` are by name, in the sheet's order. `first_line` is a line of the first, and `last_line` of the last.

    `subject` is the row's id, which picks the record of that name where nothing else does.
    """
    parts = []
    for index, (name, file) in enumerate(files.items()):
        lines = (first_line if index == 0 else None, last_line if index == len(files) - 1 else None)
        is_sole_record = len(file.records) == 1 and any(len(other.records) > 1 for other in files.values())
        try:
            by_name = None if number or any(lines) else _of_name(file, subject)
            parts.append(_named(by_name or _pick(file, None if is_sole_record else number, *lines), name))
        except Refusal as refusal:
            raise refusal.at(file=name) from refusal
    parts = completed(parts)
    whole = join_files(parts)
    if first_line is None and last_line is None:
        return whole
    start = 0 if first_line is None else _start(whole, parts[0], first_line)
    stop = whole.rows if last_line is None else _stop(whole, parts[-1], last_line)
    if stop - start < LEAST_SAMPLES:
        raise _too_few(whole, first_line, last_line)

    def inside(note: Note) -> Note | None:
        first = first_line if first_line and note.file == parts[0].file else 0
        last = last_line if last_line and note.file == parts[-1].file else math.inf
        return note.within(first, last) if isinstance(note, Tally) else note

    before, after = cut(whole, 0, start) if start else None, cut(whole, stop, whole.rows) if stop < whole.rows else None
    return replace(_each_note(cut(whole, start, stop), inside), before=before, after=after)


def pick_record(file: LoggerFile, number: int | None) -> Record:
    count = len(file.records)
    if number is None and count > 1 and all(record.name for record in file.records):
        names = [f"{n} = {record.name}" for n, record in enumerate(file.records[:20], start=1)]
        raise Refusal("several_records.named", records=count, names=names)
    if number is None and count > 1:
        raise Refusal("several_records", records=count)
    if number is not None and number > count:
        raise Refusal("no_such_record", number=number, records=count)
    return file.records[(number or 1) - 1]


def _of_name(file: LoggerFile, subject: str | None) -> Record | None:
    """PK-1, pk1 and PK 1 are one name. 1-11 and 11-1 are two."""

    def spelling(name: str | None) -> list[str]:
        return re.findall(r"\d+|[^\W\d]+", fold(name or ""))

    numbers = [n for n, r in enumerate(file.records, start=1) if r.name and spelling(r.name) == spelling(subject)]
    if len(numbers) != 1 or len(file.records) == 1:
        return None
    record = file.records[numbers[0] - 1]
    return record.noting(Note("info", "record_by_name", number=numbers[0], records=len(file.records), name=record.name))


def _pick(file: LoggerFile, number: int | None, first_line: int | None, last_line: int | None) -> Record:
    """The lines say which record is meant. Given both, they also say that what lies between is one test."""
    if number is None and len(file.records) > 1 and (first_line or last_line):
        reached = [
            r for r in file.records if _last(r) >= (first_line or 0) and r.lines.line(0) <= (last_line or math.inf)
        ]
        in_a_row = all(same_channels(a, b) and _last(a) < b.lines.line(0) for a, b in pairwise(reached))
        if len(reached) == 1 or (reached and in_a_row and first_line and last_line):
            return join(reached)
    return pick_record(file, number)


def _last(record: Record) -> int:
    return record.lines.line(record.rows - 1)


def _named(record: Record, name: str) -> Record:
    lines = replace(record.lines, files=(replace(record.lines.files[0], name=name),))
    return _each_note(replace(record, lines=lines), lambda note: note.at(file=name))


def _each_note(record: Record, change: Callable[[Note], Note | None]) -> Record:
    channels = tuple(replace(c, notes=tuple(filter(None, map(change, c.notes)))) for c in record.channels)
    return replace(record, channels=channels, notes=tuple(filter(None, map(change, record.notes))))


def _out_of_range(part: Record, column: str, line: int) -> Refusal:
    start, end = part.lines.place(0), _last(part)
    refusal = Refusal("bad_lines.outside", column=column, number=line, file=part.file, start=start, end=end)
    return refusal.at(file=part.file)


def _too_few(whole: Record, first: int | None, last: int | None) -> Refusal:
    start, end, least = whole.lines.place(0), whole.lines.place(whole.rows - 1), LEAST_SAMPLES
    if first and last:
        return Refusal("bad_lines.both_leave_few", first_line=first, last_line=last, least=least, start=start, end=end)
    column = "first_line" if first else "last_line"
    return Refusal("bad_lines.one_leaves_few", column=column, number=first or last, least=least, start=start, end=end)


def _rows_of(whole: Record, part: Record) -> range:
    """The rows that came from this file: none if it stands beside the one that gave them."""
    bounds = pairwise((0, *whole.lines.joins, whole.rows))
    return next((range(start, stop) for start, stop in bounds if whole.lines.file(start).name == part.file), range(0))


def _start(whole: Record, part: Record, line: int) -> int:
    if line > _last(part):
        raise _out_of_range(part, "first_line", line)
    if rows := _rows_of(whole, part):
        return rows.start + bisect_left(rows, line, key=whole.lines.line)
    time = common_clock(part)[bisect_left(range(part.rows), line, key=part.lines.line)]
    return int(np.searchsorted(common_clock(whole), time))


def _stop(whole: Record, part: Record, line: int) -> int:
    # An editor numbers the empty line after the last line end, too.
    if not part.lines.line(0) <= line <= part.lines.files[0].length + 1:
        raise _out_of_range(part, "last_line", line)
    if rows := _rows_of(whole, part):
        return rows.start + bisect_right(rows, line, key=whole.lines.line)
    time = common_clock(part)[bisect_right(range(part.rows), line, key=part.lines.line) - 1]
    return int(np.searchsorted(common_clock(whole), time, "right"))
