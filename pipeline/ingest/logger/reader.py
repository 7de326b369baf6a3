"""From a logger file's bytes to its records, whatever its format."""

from dataclasses import replace
from datetime import date, time
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from pipeline.ingest import decoding, limits, workbook
from pipeline.ingest.lines import tally
from pipeline.ingest.logger import cell_units, packed, serial, tdms
from pipeline.ingest.logger.boundaries import is_summary, split_stacked
from pipeline.ingest.logger.cells import is_only_numbers
from pipeline.ingest.logger.dialect import SEPARATOR_NAMES, Dialect, detect_dialect, some_lines
from pipeline.ingest.logger.padding import without_padding_tabs
from pipeline.ingest.logger.record import LEAST_SAMPLES, LoggerFile, Record, same_channels
from pipeline.ingest.logger.rules import apply_rules
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.ingest.logger.text import read_text
from pipeline.ingest.numbers import decimal_votes, is_ambiguous, parse_number
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

_SUMMARY_ROWS = 50
# Fewer zero bytes after a text only pad it to a disk's sector.
_LEAST_UNWRITTEN_BYTES = 512
# A test that is read by hand may start at a good share of its peak. Fewer specimens than this fall in order by chance.
_LEAST_CURVE_ROWS, _LEAST_CURVE_ROWS_WITHOUT_TRAVEL = 5, 8


def read_logger(data: bytes, settings: LoggerSettings | None = None) -> LoggerFile:
    """Raises Refusal where the file holds no record or cannot be understood safely."""
    settings = settings or LoggerSettings()
    limits.check_size(len(data))
    return _read_packed(data, settings) if packed.is_packed(data) else _read_plain(data, settings)


def _read_packed(data: bytes, settings: LoggerSettings) -> LoggerFile:
    """The records of all the files in it, one after the other."""
    form, records, findings = "", [], []
    for name, content in packed.unpack(data):
        try:
            file = _read_plain(content, settings)
        except Refusal as refusal:
            if name is None or refusal.note.code not in ("not_text", "no_samples"):
                raise
            findings.append(Message("logger.packed_passed_over", name=name))
            continue
        form = file.format
        findings += [Message("logger.packed_file", name=name) if name else Message("logger.packed"), *file.findings]
        records += [_of_member(record, name) if name else record for record in file.records]
    if not records:
        raise Refusal("no_samples.no_table", least=LEAST_SAMPLES)
    return LoggerFile(form, tuple(records), tuple(findings))


def _of_member(record: Record, name: str) -> Record:
    place = Message("logger.place_in_file", place=record.place, file=name)
    return replace(record, place=place, name=record.name or PurePosixPath(name).stem)


def _read_plain(data: bytes, settings: LoggerSettings) -> LoggerFile:
    findings: list[Message] = []
    if tdms.is_tdms(data):
        form, tables = "TDMS", tdms.read_tdms(data)
    elif workbook.is_workbook(data):
        form, (tables, findings) = "workbook", _read_workbook(data, settings)
    else:
        form, (tables, findings) = "text", _read_delimited(data, settings)
        if tables and data.endswith(bytes(_LEAST_UNWRITTEN_BYTES)):
            last = tables[-1]
            tables[-1] = last.noting(last.lines.at(last.rows - 1, Note("warning", "cut_off.unwritten")))
    tables = [apply_rules(table, settings.rules) for table in tables]
    records = _choose_records(tables)
    left_out = [table for table in tables if table not in records]
    findings += [Message("logger.not_samples", rows=table.rows, place=table.place) for table in left_out[:8]]
    return LoggerFile(form, tuple(_flagged(record, left_out) for record in records), tuple(findings))


def _read_delimited(data: bytes, settings: LoggerSettings) -> tuple[list[Record], list[Message]]:
    data, codec, encoding = decoding.normalise(data, settings.encoding)
    sample = some_lines(data, codec)
    # Most files have nothing but numbers there, and are spared the slow search for names and units.
    has_words = not is_only_numbers(sample)
    if has_words and serial.has_named_readings(sample):
        record = serial.read_named(data.decode(codec, "replace"), settings.decimal)
        return split_stacked(record, []), [Message("logger.named_readings", encoding=encoding)]
    stamps: list[str] = []
    chatter: list[int] = []
    if serial.has_prefixes(sample):
        lines, stamps = serial.split_prefixes(data.decode(codec, "replace").split("\n"))
        lines, chatter = serial.without_chatter(lines)
        data, codec = "\n".join(lines).encode(), "utf-8"
    data = without_padding_tabs(data)
    data, codec, stripped = _without_cell_units(data, codec) if has_words else (data, codec, {})
    dialect = detect_dialect(data, codec, settings.decimal)
    records, findings = read_text(data, dialect, settings.columns, cell_units.by_column(stripped, dialect.separator))
    records = [serial.with_monitor_time(r.noting(*serial.chatter_notes(r, chatter)), stamps) for r in records]
    mark = Message("logger.mark_comma") if dialect.decimal == "," else Message("logger.mark_point")
    summary = Message("logger.dialect", encoding=encoding, separator=SEPARATOR_NAMES[dialect.separator], mark=mark)
    return records, [summary, *findings]


def _without_cell_units(data: bytes, codec: str) -> tuple[bytes, str, cell_units.Stripped]:
    if not cell_units.has_units_in_cells(some_lines(data, codec)):
        return data, codec, {}
    text, stripped = cell_units.strip_units(data.decode(codec, "replace"))
    return text.encode(), "utf-8", stripped


def _read_workbook(data: bytes, settings: LoggerSettings) -> tuple[list[Record], list[Message]]:
    records, findings = [], []
    for tab, rows in workbook.read_tabs(data).items():
        if rows and len(rows[0]) == 1 and all(isinstance(row[0], str) for row in rows):
            # A CSV file opened with the wrong separator, then saved.
            found, remarks = _read_delimited("\n".join(row[0] for row in rows).encode() + b"\n", settings)
        else:
            votes = decimal_votes(_number_part(cell) for row in rows for cell in row if isinstance(cell, str))
            decimal = next(iter(votes)) if len(votes) == 1 else settings.decimal
            text = "".join("\t".join(_as_text(cell, decimal) for cell in row) + "\n" for row in rows)
            bare, _, stripped = _without_cell_units(text.encode(), "utf-8")
            dialect = Dialect("utf-8", "\t", ".", False)
            found, remarks = read_text(bare, dialect, settings.columns, cell_units.by_column(stripped, "\t"))
        records += [replace(record, place=Message("logger.tab", tab=tab, place=record.place)) for record in found]
        findings += remarks
    return records, findings


def _number_part(cell: str) -> str:
    parts = cell_units.split_remark(cell.strip())
    return parts[0] if parts and parts[1] else cell.strip()


def _as_text(cell: Any, decimal: str | None) -> str:
    if isinstance(cell, date | time):
        return cell.isoformat()
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    text = " ".join(cell.replace('"', " ").split())
    if (parts := cell_units.split_remark(text)) and "," in parts[0]:
        return _as_text(parts[0], decimal or (None if is_ambiguous(parts[0]) else ",")) + text.removeprefix(parts[0])
    if decimal is None and is_ambiguous(text):
        return text.replace(".", ",")  # Unreadable, and reported as such, rather than guessed.
    number = parse_number(text, decimal or ".") if "," in text or "." in text else None
    return text if number is None else repr(number)


def _choose_records(tables: list[Record]) -> list[Record]:
    """The tables of samples, without those of results and settings around them."""
    long_enough = [table for table in tables if table.rows >= LEAST_SAMPLES]
    if not long_enough:
        raise Refusal("no_samples.no_table", least=LEAST_SAMPLES)
    longest = max(long_enough, key=lambda table: table.rows)
    loaded = [table for table in long_enough if table.of("force") and not _holds_results(table)]
    main = max(loaded, key=lambda table: table.rows, default=longest)
    return [table for table in long_enough if table in loaded or same_channels(table, main)]


def _holds_results(table: Record) -> bool:
    """A test's load starts low. A short table whose loads are all high lists specimens' peaks."""
    sizes = (np.abs(channel.values) for channel in table.of("force"))
    return is_summary(table) or (
        table.rows <= _SUMMARY_ROWS
        and all(np.fmin.reduce(s) > 0.3 * np.fmax.reduce(s) for s in sizes)
        and not _is_curve(table)
    )


def _is_curve(table: Record) -> bool:
    """Whether the load rises and then falls, row by row, while the travel goes one way. Peaks come in no order."""
    steps = np.diff(np.abs(_known(table.of("force")[0].values)))
    ways = np.sign(steps[steps != 0])
    turns = int(np.count_nonzero(np.diff(ways)))
    if not len(ways) or ways[0] < 0:
        return False
    if any(_goes_one_way(channel.values) for channel in (*table.of("length"), *table.of("strain"))):
        return table.rows >= _LEAST_CURVE_ROWS and turns <= max(1, table.rows / 3)
    return table.rows >= _LEAST_CURVE_ROWS_WITHOUT_TRAVEL and turns == 1


def _goes_one_way(values: np.ndarray) -> bool:
    """A dial may stick for a reading or two. A column of sizes stays as it is for most."""
    steps = np.diff(_known(values))
    return bool(2 * np.count_nonzero(steps) > len(values) and steps.min() * steps.max() >= 0)


def _known(values: np.ndarray) -> np.ndarray:
    return np.asarray(values[np.isfinite(values)])


def _flagged(record: Record, left_out: list[Record]) -> Record:
    notes = []
    if record.of("force") and _holds_results(record):
        notes.append(Note("warning", "summary_table"))
    for table in left_out:
        if table.rows > _SUMMARY_ROWS and not is_summary(table):
            note = Note("warning", "rows_not_read", rows=table.rows, place=table.place)
            ends = [table.lines.line(0), table.lines.line(table.rows - 1)]
            notes.append(tally(note, ends, table.lines.files[0]))
    return record.noting(*notes)
