"""From a logger file's bytes to its records, whatever its format."""

from dataclasses import replace
from datetime import date, time
from typing import Any

import numpy as np

from pipeline.ingest import decoding, limits, workbook
from pipeline.ingest.lines import tally
from pipeline.ingest.logger import tdms
from pipeline.ingest.logger.boundaries import is_summary
from pipeline.ingest.logger.dialect import SEPARATOR_NAMES, Dialect, detect_dialect
from pipeline.ingest.logger.record import LEAST_SAMPLES, LoggerFile, Record, same_channels
from pipeline.ingest.logger.rules import apply_rules
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.ingest.logger.text import read_text
from pipeline.ingest.numbers import decimal_votes, is_ambiguous, parse_number
from pipeline.notes import Note, Refusal
from pipeline.wording import Message

_SUMMARY_ROWS = 50


def read_logger(data: bytes, settings: LoggerSettings | None = None) -> LoggerFile:
    """Raises Refusal where the file holds no record or cannot be understood safely."""
    settings = settings or LoggerSettings()
    limits.check_size(len(data))
    findings: list[Message] = []
    if tdms.is_tdms(data):
        form, tables = "TDMS", tdms.read_tdms(data)
    elif workbook.is_workbook(data):
        form, (tables, findings) = "workbook", _read_workbook(data, settings)
    else:
        form, (tables, findings) = "text", _read_delimited(data, settings)
    tables = [apply_rules(table, settings.rules) for table in tables]
    records = _choose_records(tables)
    left_out = [table for table in tables if table not in records]
    findings += [Message("logger.not_samples", rows=table.rows, place=table.place) for table in left_out[:8]]
    return LoggerFile(form, tuple(_flagged(record, left_out) for record in records), tuple(findings))


def _read_delimited(data: bytes, settings: LoggerSettings) -> tuple[list[Record], list[Message]]:
    data, codec, encoding = decoding.normalise(data, settings.encoding)
    dialect = detect_dialect(data, codec, settings.decimal)
    records, findings = read_text(data, dialect, settings.columns)
    mark = Message("logger.mark_comma") if dialect.decimal == "," else Message("logger.mark_point")
    summary = Message("logger.dialect", encoding=encoding, separator=SEPARATOR_NAMES[dialect.separator], mark=mark)
    return records, [summary, *findings]


def _read_workbook(data: bytes, settings: LoggerSettings) -> tuple[list[Record], list[Message]]:
    records, findings = [], []
    for tab, rows in workbook.read_tabs(data).items():
        if rows and len(rows[0]) == 1 and all(isinstance(row[0], str) for row in rows):
            # A CSV file opened with the wrong separator, then saved.
            found, remarks = _read_delimited("\n".join(row[0] for row in rows).encode() + b"\n", settings)
        else:
            votes = decimal_votes(cell.strip() for row in rows for cell in row if isinstance(cell, str))
            decimal = next(iter(votes)) if len(votes) == 1 else settings.decimal
            text = "".join("\t".join(_as_text(cell, decimal) for cell in row) + "\n" for row in rows)
            found, remarks = read_text(text.encode(), Dialect("utf-8", "\t", ".", False), settings.columns)
        records += [replace(record, place=Message("logger.tab", tab=tab, place=record.place)) for record in found]
        findings += remarks
    return records, findings


def _as_text(cell: Any, decimal: str | None) -> str:
    if isinstance(cell, date | time):
        return cell.isoformat()
    if not isinstance(cell, str):
        return str(cell).removesuffix(".0")
    text = " ".join(cell.replace('"', " ").split())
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
        table.rows <= _SUMMARY_ROWS and all(np.fmin.reduce(s) > 0.3 * np.fmax.reduce(s) for s in sizes)
    )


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
