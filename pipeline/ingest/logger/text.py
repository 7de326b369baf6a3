"""The records in a delimited text."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.ingest.lines import File, tally
from pipeline.ingest.logger import joining, timestamps
from pipeline.ingest.logger.block import Block
from pipeline.ingest.logger.dialect import Dialect
from pipeline.ingest.logger.header import Header, Heading, find_header, heading
from pipeline.ingest.logger.record import Channel, Record
from pipeline.ingest.logger.scanner import Scanner
from pipeline.ingest.units import Unit
from pipeline.notes import Note, Refusal

_MAX_STRAY_ROWS = 3


@dataclass
class _Run:
    """The blocks that make one record so far."""

    parts: list[Record]
    header: Header | None
    last: Block
    gaps: list[int]


def read_text(data: bytes, dialect: Dialect, columns: tuple[str, ...]) -> tuple[list[Record], list[str]]:
    """Every table of numbers in the text, and what was found on the way. `columns` names a headerless one's."""
    runs: list[_Run] = []
    findings: list[str] = []
    scanner = Scanner(data, dialect)
    for block in scanner.blocks():
        header = _header(block, columns, runs[-1] if runs else None)
        record = _without_strays(_record(block, header), block)
        # Blocks of peaks or settings may stand between two parts of a record.
        alike = (run for run in runs[:-9:-1] if joining.same_channels(run.parts[-1], record))
        run = next((run for run in alike if len(run.parts) > 1 or run.parts[0].rows > 2), None)
        if run and joining.continues(run.parts[-1], record, not header or header is run.header or header.titled):
            if header is run.header:
                message = "This line holds text in place of readings, and was skipped."
                record = replace(
                    record, notes=(*record.notes, tally("warning", "text_in_samples", message, [block.first_line - 1]))
                )
            offset = sum(part.rows for part in run.parts) if block.gaps else 0
            run.gaps += [offset + gap for gap in block.gaps]
            run.parts.append(record)
            run.last = block
        else:
            runs.append(_Run([record], header, block, block.gaps))
    records = []
    for run in runs:
        whole = joining.join(run.parts)
        whole = replace(whole, lines=replace(whole.lines, files=(File(length=scanner.line - 1),)))
        if len(run.parts) > 1:
            findings.append(f"The {len(run.parts)} parts from {whole.place} run on from each other: one record.")
        for beside in joining.split_side_by_side(whole):
            records += joining.split_stacked(beside, [gap for gap in run.gaps if gap < beside.rows])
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
    if previous and follows and previous.parts[0].rows >= 3 and not joining.is_summary(previous.parts[0]):
        return previous.header
    return header


def _record(block: Block, header: Header | None) -> Record:
    headings = header.headings if header else ()
    numbers = block.take_numbers()
    notes = list(block.notes)
    is_remark = max(numbers) >= len(headings) and np.isfinite(numbers[max(numbers)]).mean() < 0.5
    if header and not _fits(header, block) and not is_remark:
        message = (
            f"The header has {len(headings)} columns and the samples have {max(numbers) + 1}, so the names cannot be "
            "matched. Complete the header, or list the columns in campaign.toml: under [logger], "
            'columns = ["time (s)", "load (kN)", ...].'
        )
        notes.append(Refusal("header_mismatch", message, header.line).note)
        headings = ()
    if block.misfits:
        message = "{count} row(s) with too many or too few cells were left out; the first is here."
        notes.append(tally("warning", "ragged_rows", message, block.misfits))
    named = dict(enumerate(headings))
    channels = {index: _channel(block, index, named.get(index), values) for index, values in numbers.items()}
    for index, stamps in block.stamps().items():
        if (seconds := timestamps.seconds(stamps)) is not None:
            name = named[index].name if index in named else ""
            channels[index] = Channel(name or "time", Unit("timestamp", "time"), seconds)
    place = f"line {block.first_line}" + (
        f" (names on line {header.line})" if header and header.line < block.first_line else ""
    )
    return Record(tuple(channels[index] for index in sorted(channels)), place, block.lines(), tuple(notes))


def _channel(block: Block, index: int, found: Heading | None, values: np.ndarray) -> Channel:
    found = found or Heading("", None, "")
    name = found.name or f"column {index + 1}"
    notes = []
    if index in block.first_unreadable:
        cell = block.first_unreadable[index]
        message = (
            f"{name} has {{count}} number(s) such as {cell}, which do not follow the file's "
            "decimal mark "
            f'"{block.dialect.decimal}". Write all numbers one way.'
        )
        notes.append(tally("error", "mixed_decimals", message, block.unreadable_lines[index]))
    return Channel(name, found.unit, values, found.label, tuple(notes))


def _without_strays(record: Record, block: Block) -> Record:
    inner = [gap for gap in block.gaps if 0 < gap < record.rows]
    if not inner or record.rows - inner[-1] > _MAX_STRAY_ROWS or inner[-1] < 3 or len(inner) > record.rows / 4:
        return record
    body = joining.cut(record, 0, inner[-1])
    if not joining.is_stray(body, joining.cut(record, inner[-1], record.rows)):
        return record
    message = (
        f"{record.rows - body.rows} row(s) of numbers after the empty line that ends this record do not follow on "
        "from its samples, and were left out."
    )
    return replace(body, notes=(*body.notes, Note("info", "stray_rows", message, block.first_line)))


def _fits(header: Header, block: Block) -> bool:
    """Whether each column has a heading, and no heading with a unit is left without a column."""
    width = max(block.width, max(block.numeric) + 1)
    return len(header.headings) > max(block.numeric) and not any(h.unit for h in header.headings[width:])
