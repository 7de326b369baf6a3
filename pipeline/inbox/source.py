"""The logger files behind a sheet's row."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pipeline.inbox.folders import read_unchanged
from pipeline.ingest.logger.excerpt import excerpt
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.record import LoggerFile, Record
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.notes import Refusal
from pipeline.store.archive import Archive, turn_at


@dataclass(frozen=True)
class SourceFile:
    """`original` is the path and stamp of a large file that may still be on its way into the archive."""

    name: str
    sha256: str
    original: tuple[Path, str] | None = None


@dataclass(frozen=True)
class Source:
    """The files of one test, in the sheet's order."""

    files: tuple[SourceFile, ...]
    archive: Archive
    settings: LoggerSettings

    @property
    def file(self) -> str:
        return "|".join(file.name for file in self.files)

    @property
    def sha256(self) -> str:
        return "|".join(file.sha256 for file in self.files)

    def record(
        self,
        number: int | None,
        first_line: int | None = None,
        last_line: int | None = None,
        subject: str | None = None,
    ) -> Record:
        # Only a file of several records is read again for the next row.
        return excerpt((_read if number is None else _read_once)(self), number, first_line, last_line, subject)


def _read(source: Source) -> dict[str, LoggerFile]:
    files = {}
    for file in source.files:
        data = None
        with suppress(OSError):
            data = read_unchanged(*file.original) if file.original else None
        try:
            with turn_at(file.sha256):
                files[file.name] = read_logger(data or source.archive.read(file.sha256), source.settings)
        except Refusal as refusal:
            raise refusal.at(file=file.name) from refusal
    return files


_read_once = lru_cache(maxsize=1)(_read)
