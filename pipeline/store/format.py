"""The store's format version, and the way from each older one to the next."""

from pathlib import Path

from pipeline.notes import StrutlabError

FORMAT_VERSION = 1

# The SQL that turns version n into n + 1. New tables and columns need none: see layout.py.
MIGRATIONS: dict[int, str] = {}


def check_format(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise StrutlabError("store.newer", path=path, version=version, known=FORMAT_VERSION)
