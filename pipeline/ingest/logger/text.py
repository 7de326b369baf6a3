"""The records in a delimited text."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.ingest.lines import File, tally
from pipeline.ingest.logger import boundaries, timestamps
from pipeline.ingest.logger.block import Block
from pipeline.ingest.logger.cell_units import in_one_unit
from pipeline.ingest.logger.cells import NUMBER, kinds_of, split_cells
from pipeline.ingest.logger.dialect import Dialect
from pipeline.ingest.logger.header import Header, Heading, find_header, heading, heads_units
from pipeline.ingest.logger.name_column import split_by_name
from pipeline.ingest.logger.record import Channel, Record, cut, join, same_channels
from pipeline.ingest.logger.scanner import Scanner
from pipeline.ingest.logger.zero_tail import without_zero_rows
from pipeline.ingest.units import Unit, parse_unit
from pipeline.notes import Note
from pipeline.wording import Message

_MAX_STRAY_ROWS = 3


@dataclass
class _Run:
    """The blocks that make one record so far."""

    parts: list[Record]
    header: Header | None
    last: Block
    gaps: list[int]
    names: dict[str, list[tuple[int, str]]]


def read_text(
    data: bytes, dialect: Dialect, columns: tuple[str, ...], units: dict[int, dict[int, Unit]] | None = None
) -> tuple[list[Record], list[Message]]:
    """Every table of numbers in the text, and what was found on the way.

    `columns` names a headerless one's. `units` are those that stood in the cells, by column and line.
    """
    runs: list[_Run] = []
    findings: list[Message] = []
    scanner = Scanner(data, dialect)
    for block in scanner.blocks():
        header = _header(block, columns, runs[-1] if runs else None)
        record = _without_strays(_record(block, header, units or {}), block)
        if runs and header is not runs[-1].header and (named := _under_earlier_header(record, runs[-1])):
            record, header = named, runs[-1].header
        names = _names(block, header)
        if block.footer:
            findings.append(Message("logger.footer", rows=len(block.footer), number=block.footer[0]))
        # Blocks of peaks or settings may stand between two parts of a record.
        alike = (run for run in runs[:-9:-1] if same_channels(run.parts[-1], record))
        run = next((run for run in alike if len(run.parts) > 1 or run.parts[0].rows > 2), None)
        if is_resumed := bool(runs) and _resumes(runs[-1], record, header):
            run, header = runs[-1], runs[-1].header
        if run and (is_resumed or _continues(run, record, header)):
            if header is run.header:
                record = record.noting(_skipped(run, record, block))
            offset = sum(part.rows for part in run.parts) if block.gaps or names else 0
            for column, changes in names.items():
                run.names.setdefault(column, []).extend((offset + row, name) for row, name in changes)
            run.gaps += [offset + gap for gap in block.gaps]
            run.parts.append(record)
            run.last = block
        else:
            runs.append(_Run([record], header, block, block.gaps, names))
    records = []
    for run in runs:
        whole = join(run.parts)
        whole = replace(whole, lines=replace(whole.lines, files=(File(length=scanner.line - 1),)))
        if len(run.parts) > 1:
            findings.append(Message("logger.parts_joined", parts=len(run.parts), place=whole.place))
        for beside in boundaries.split_side_by_side(whole):
            beside = without_zero_rows(beside)
            gaps = [gap for gap in run.gaps if gap < beside.rows]
            records += split_by_name(beside, run.names) or boundaries.split_stacked(beside, gaps)
    return records, findings


def _resumes(run: _Run, record: Record, header: Header | None) -> bool:
    """Whether the run is a test's first sample or two, which a line of text has parted from the rest."""
    first = run.parts[-1]
    if len(run.parts) > 1 or first.rows > 2 or record.rows < 2 or not same_channels(first, record):
        return False
    if not (header and run.header and header.line == run.header.line and first.clock and record.clock):
        return False
    step, tick = np.diff([first.clock.values[-1], *record.clock.values[:2]])
    return bool(0 < step < 2 * tick)


def _continues(run: _Run, record: Record, header: Header | None) -> bool:
    if not header or header is run.header:
        titled = renamed = True
    else:
        known = run.header.title if run.header else ()
        titled, renamed = bool(header.title), any(line not in known and _may_name(line) for line in header.title)
    if boundaries.continues(run.parts[-1], record, titled, renamed):
        return True
    # Against one short page of a test, any step looks like a jump.
    return len(run.parts) > 1 and boundaries.continues(join(run.parts), record, titled, renamed, only_by_clock=True)


def _may_name(line: str) -> bool:
    """Whether a line above a header could name a new specimen, and does not just count pages, cycles or time."""
    counts = words.PROGRESS(line) or words.TIME(line) or words.COUNTER(line)
    return words.SPECIMEN(line) or (not counts and any(map(str.isalpha, line)))


def _names(block: Block, header: Header | None) -> dict[str, list[tuple[int, str]]]:
    headings = dict(enumerate(header.headings if header else ()))
    return {headings[i].label if i in headings else str(i): names for i, names in block.names.items() if names}


def _header(block: Block, columns: tuple[str, ...], previous: _Run | None) -> Header | None:
    header = find_header(block)
    needed = max(block.numeric) + 1
    if header and _fits(header, block) and any(h.unit for h in header.headings):
        return header
    if needed <= len(columns) <= max(needed, block.width):
        return Header(tuple(map(heading, columns)), block.first_line)
    # After a remark or a specimen's name, the samples go on under the header that they had.
    follows = previous and previous.last.numeric == block.numeric and block.first_line - previous.last.last_line <= 5
    if previous and follows and previous.parts[0].rows >= 3 and not boundaries.is_summary(previous.parts[0]):
        return previous.header
    return header


def _record(block: Block, header: Header | None, units: dict[int, dict[int, Unit]]) -> Record:
    headings = header.headings if header else ()
    numbers = block.take_numbers()
    notes = list(block.notes)
    is_remark = max(numbers) >= len(headings) and np.isfinite(numbers[max(numbers)]).mean() < 0.5
    if header and not _fits(header, block) and not is_remark:
        notes.append(Note("error", "header_mismatch", names=len(headings), columns=max(numbers) + 1).at(header.line))
        headings = ()
    if block.misfits:
        notes.append(tally(Note("warning", "ragged_rows"), block.misfits))
    if block.remarks:
        note = Note("info", "remark_in_reading", example=block.remarks[min(block.remarks)])
        notes.append(tally(note, list(block.remarks)))
    named = dict(enumerate(headings))
    channels = {index: _channel(block, index, named.get(index), values) for index, values in numbers.items()}
    for index in channels.keys() & {*units, *block.units}:
        stripped, stray = units.get(index, {}), block.units[index]
        own = [stripped.get(line) or stray.get(line) for line in block.lines().lines(np.arange(block.rows)).tolist()]
        channels[index] = in_one_unit(channels[index], own)
    for index, changes in block.names.items():
        if index - 1 in channels and index in named and (not named[index].label or heads_units(named[index].label)):
            channels[index - 1] = in_one_unit(channels[index - 1], _units_of_column(changes, block.rows))
    for index, channel in channels.items():
        is_bare_time = not channel.unit and words.TIME(channel.name)
        if is_bare_time and (seconds := timestamps.from_serial_days(channel.values)) is not None:
            channels[index] = replace(channel, unit=Unit("timestamp", "time"), values=seconds)
    for index, stamps in block.stamps().items():
        if (seconds := timestamps.seconds(stamps)) is not None:
            name = named[index].name if index in named else ""
            channels[index] = Channel(name or "time", Unit("timestamp", "time"), seconds)
    place = Message("logger.line", number=block.first_line)
    if header and header.line < block.first_line:
        place = Message("logger.line_and_names", number=block.first_line, names=header.line)
    return Record(tuple(channels[index] for index in sorted(channels)), place, block.lines(), tuple(notes))


def _units_of_column(changes: list[tuple[int, str]], rows: int) -> list[Unit | None]:
    units: list[Unit | None] = [None] * rows
    for (start, text), (stop, _) in pairwise([*changes, (rows, "")]):
        units[start:stop] = [parse_unit(text)] * (stop - start)
    return units


def _under_earlier_header(record: Record, run: _Run) -> Record | None:
    """Rows without a header of their own, after any number of messages, where the clock shows that they go on."""
    earlier = run.parts[-1]
    if len(record.channels) != len(earlier.channels) or any(map(_is_headed, record.channels)):
        return None
    return boundaries.under_headings_of(earlier, record)


def _is_headed(channel: Channel) -> bool:
    return bool(channel.label) and (channel.unit is not None or words.has_role(channel.name))


def _skipped(run: _Run, record: Record, block: Block) -> Note:
    """Text between samples is a mere message if the clock shows that no sample is missing."""
    before, after = run.parts[-1].clock, record.clock
    first = min(run.last.last_line + 1, block.first_line - 1)
    if before and after and before.values.size > 1:
        tick = np.median(np.diff(before.values[-50:]))
        if 0 < after.values[0] - before.values[-1] < 2 * tick and not _has_numbers(block):
            return tally(Note("info", "text_in_samples.chatter"), range(first, block.first_line))
    return tally(Note("warning", "text_in_samples"), [block.first_line - 1])


def _has_numbers(block: Block) -> bool:
    return any(NUMBER in kinds_of(split_cells(line, block.dialect.separator)) for line in block.above[-1:])


def _channel(block: Block, index: int, found: Heading | None, values: np.ndarray) -> Channel:
    found = found or Heading("", None, "")
    name = found.name or f"column {index + 1}"
    notes = []
    if index in block.first_unreadable:
        cell, mark = block.first_unreadable[index], block.dialect.decimal
        note = Note("error", "mixed_decimals", channel=name, example=cell, mark=mark)
        notes.append(tally(note, block.unreadable_lines[index]))
    return Channel(name, found.unit, values, found.label, tuple(notes))


def _without_strays(record: Record, block: Block) -> Record:
    inner = [gap for gap in block.gaps if 0 < gap < record.rows]
    if not inner or record.rows - inner[-1] > _MAX_STRAY_ROWS or inner[-1] < 3 or len(inner) > record.rows / 4:
        return record
    body = cut(record, 0, inner[-1])
    if not boundaries.is_stray(body, cut(record, inner[-1], record.rows)):
        return record
    return body.noting(Note("info", "stray_rows", rows=record.rows - body.rows).at(block.first_line))


def _fits(header: Header, block: Block) -> bool:
    """Whether each column has a heading, and no heading with a unit is left without a column."""
    width = max(block.width, max(block.numeric) + 1)
    return len(header.headings) > max(block.numeric) and not any(h.unit for h in header.headings[width:])
