"""Reading one file outside a run, with the settings of the campaign that it lies in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipeline.inbox.folders import SETTINGS_FILE
from pipeline.inbox.settings import Settings, read_settings
from pipeline.ingest import limits
from pipeline.notes import Refusal, StrutlabError

_LEVELS_UP = 3


@contextmanager
def reading(path: Path) -> Iterator[bytes]:
    """The file's bytes. A refusal within the block is given the file's name and line."""
    try:
        if not path.is_file():
            raise StrutlabError("no_such_file", path=path)
        limits.check_size(path.stat().st_size)
        yield path.read_bytes()
    except Refusal as refusal:
        if line := refusal.note.line:
            raise StrutlabError("in_file.at_line", path=path, line=line, why=refusal.text) from refusal
        raise StrutlabError("in_file", path=path, why=refusal.text) from refusal


def settings_near(path: Path) -> Settings:
    for folder in path.resolve().parents[:_LEVELS_UP]:
        if (folder / SETTINGS_FILE).is_file():
            with reading(folder / SETTINGS_FILE) as data:
                return read_settings(data)
    return Settings()
