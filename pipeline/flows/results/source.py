"""The logger file behind a sheet's row."""

from dataclasses import dataclass
from functools import lru_cache

from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.record import LoggerFile, Record
from pipeline.ingest.logger.selection import pick_record
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.store.archive import Archive


@dataclass(frozen=True)
class Source:
    """Read from the archive, so that a result is made of the very bytes whose hash it names."""

    file: str
    sha256: str
    archive: Archive
    settings: LoggerSettings

    def record(self, number: int | None) -> Record:
        # Only a file of several records is read again for the next row.
        return pick_record((_read if number is None else _read_once)(self), number)


def _read(source: Source) -> LoggerFile:
    return read_logger(source.archive.read(source.sha256), source.settings)


_read_once = lru_cache(maxsize=1)(_read)
