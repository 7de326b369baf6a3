"""Renaming and removing a file that another program holds, which Windows refuses."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

# A virus scanner or the indexer lets go of a new file within a second or two. Who holds it longer means to.
SCAN_S = 3.0
_PAUSE_S = 0.05


def patiently(action: Callable[[], T], wait_s: float = 0.0) -> T:
    """Python gives both "Access is denied" and a sharing violation as PermissionError. A scan is always waited out."""
    deadline = time.monotonic() + max(wait_s, SCAN_S)
    while True:
        try:
            return action()
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
        time.sleep(_PAUSE_S)


def rename(source: Path, target: Path) -> None:
    """Over `target`, if there is one."""
    patiently(lambda: source.replace(target))


def remove(path: Path) -> None:
    patiently(lambda: path.unlink(missing_ok=True))
