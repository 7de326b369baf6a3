"""The logger file behind a sheet's row."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.flows.inbox import read_unchanged
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.record import LoggerFile, Record
from pipeline.ingest.logger.selection import pick_record
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.store.archive import Archive


@dataclass(frozen=True)
class Source:
    """`original` is the path and stamp of a large file that may still be on its way into the archive."""

    file: str
    sha256: str
    archive: Archive
    settings: LoggerSettings
    original: tuple[Path, str] | None = None

    def record(self, number: int | None) -> Record:
        # Only a file of several records is read again for the next row.
        return pick_record((_read if number is None else _read_once)(self), number)


def _read(source: Source) -> LoggerFile:
    data = None
    with suppress(OSError):
        data = read_unchanged(*source.original) if source.original else None
    return read_logger(data or source.archive.read(source.sha256), source.settings)


_read_once = lru_cache(maxsize=1)(_read)
