"""The records in a delimited text."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.ingest.lines import File, tally
from pipeline.ingest.logger import boundaries, timestamps
from pipeline.ingest.logger.block import Block
from pipeline.ingest.logger.dialect import Dialect
from pipeline.ingest.logger.header import Header, Heading, find_header, heading
from pipeline.ingest.logger.record import Channel, Record, cut, join, same_channels
from pipeline.ingest.logger.scanner import Scanner
from pipeline.ingest.units import Unit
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


def read_text(data: bytes, dialect: Dialect, columns: tuple[str, ...]) -> tuple[list[Record], list[Message]]:
    """Every table of numbers in the text, and what was found on the way. `columns` names a headerless one's."""
    runs: list[_Run] = []
    findings: list[Message] = []
    scanner = Scanner(data, dialect)
    for block in scanner.blocks():
        header = _header(block, columns, runs[-1] if runs else None)
        record = _without_strays(_record(block, header), block)
        # Blocks of peaks or settings may stand between two parts of a record.
        alike = (run for run in runs[:-9:-1] if same_channels(run.parts[-1], record))
        run = next((run for run in alike if len(run.parts) > 1 or run.parts[0].rows > 2), None)
        if run and boundaries.continues(run.parts[-1], record, not header or header is run.header or header.titled):
            if header is run.header:
                record = record.noting(tally(Note("warning", "text_in_samples"), [block.first_line - 1]))
            offset = sum(part.rows for part in run.parts) if block.gaps else 0
            run.gaps += [offset + gap for gap in block.gaps]
            run.parts.append(record)
            run.last = block
        else:
            runs.append(_Run([record], header, block, block.gaps))
    records = []
    for run in runs:
        whole = join(run.parts)
        whole = replace(whole, lines=replace(whole.lines, files=(File(length=scanner.line - 1),)))
        if len(run.parts) > 1:
            findings.append(Message("logger.parts_joined", parts=len(run.parts), place=whole.place))
        for beside in boundaries.split_side_by_side(whole):
            records += boundaries.split_stacked(beside, [gap for gap in run.gaps if gap < beside.rows])
    return records, findings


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


def _record(block: Block, header: Header | None) -> Record:
    headings = header.headings if header else ()
    numbers = block.take_numbers()
    notes = list(block.notes)
    is_remark = max(numbers) >= len(headings) and np.isfinite(numbers[max(numbers)]).mean() < 0.5
    if header and not _fits(header, block) and not is_remark:
        notes.append(Note("error", "header_mismatch", names=len(headings), columns=max(numbers) + 1).at(header.line))
        headings = ()
    if block.misfits:
        notes.append(tally(Note("warning", "ragged_rows"), block.misfits))
    named = dict(enumerate(headings))
    channels = {index: _channel(block, index, named.get(index), values) for index, values in numbers.items()}
    for index, stamps in block.stamps().items():
        if (seconds := timestamps.seconds(stamps)) is not None:
            name = named[index].name if index in named else ""
            channels[index] = Channel(name or "time", Unit("timestamp", "time"), seconds)
    place = Message("logger.line", number=block.first_line)
    if header and header.line < block.first_line:
        place = Message("logger.line_and_names", number=block.first_line, names=header.line)
    return Record(tuple(channels[index] for index in sorted(channels)), place, block.lines(), tuple(notes))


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
