"""The outputs folder: where each part of a store is, and how files get there whole."""

import hashlib
import os
import re
import uuid
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from pipeline.store.held_files import remove, rename

PARTIAL = ".partial"
# Windows keeps these names for its devices, whatever their case and ending.
DEVICE_NAMES = r"con|prn|aux|nul|com\d|lpt\d"


@dataclass(frozen=True)
class Store:
    root: Path

    @property
    def database(self) -> Path:
        return self.root / "lab.duckdb"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def samples(self) -> Path:
        return self.root / "samples"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def prefect(self) -> Path:
        return self.root / "prefect"

    @property
    def last_look(self) -> Path:
        return self.prefect / "last-scheduled-run.txt"


def log_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


@contextmanager
def replacing(path: Path, durable: bool = True, scratch: Path | None = None) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is complete."""
    partial = (scratch or path.parent) / f"{uuid.uuid4().hex}{PARTIAL}"
    if not path.parent.is_dir():
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with partial.open("wb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        rename(partial, path)
    except BaseException:
        remove(partial)
        raise


def safe_name(name: str) -> str:
    """A file name that every system allows. A name that had to change gets a digest, so that it stays its own."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")[:60]
    if plain == name and not re.fullmatch(f"(?i)|{DEVICE_NAMES}|figures", name):
        return name
    return f"{plain}-{_digest(name)}".lstrip("-")


def marked_name(name: str) -> str:
    """For a name that differs from another only in case: Windows and macOS would take the two for one file."""
    return f"{safe_name(name)}~{_digest(name)}"


def safe_names(names: Iterable[str]) -> dict[str, str]:
    """The file name of each of several that share a folder."""
    safe = {name: safe_name(name) for name in names}
    uses = Counter(own.lower() for own in safe.values())
    return {name: marked_name(name) if uses[own.lower()] > 1 else own for name, own in safe.items()}


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()[:6]
