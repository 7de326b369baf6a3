"""Changes to a campaign's folder that a person asks for. A workbook or a logger file is never rewritten."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomlkit

from pipeline.inbox.folders import SETTINGS_FILE, is_litter
from pipeline.inbox.settings import read_settings
from pipeline.ingest import decoding
from pipeline.notes import StrutlabError
from pipeline.store.archive import Archive, hash_of_large
from pipeline.store.folder import DEVICE_NAMES, replacing
from pipeline.store.held_files import rename

# What Windows forbids in a name or keeps for its devices, and any part of a path.
_NO_NAME = re.compile(rf'.*[\x00-\x1f<>:"/\\|?*].*|.*[. ]| .*|({DEVICE_NAMES})(\..*)?|', re.I | re.S)
_LONGEST_NAME = 120


def plain_name(name: str) -> str:
    """One that stays in its folder on every system, and that a run does not pass over."""
    if _NO_NAME.fullmatch(name) or is_litter(name) or len(name.encode(errors="replace")) > _LONGEST_NAME:
        raise StrutlabError("bad_name", name=name)
    return name


def namesake(folder: Path, name: str) -> Path | None:
    """Names that differ in case are one file on Windows, and one to a sheet everywhere."""
    return next((path for path in folder.glob("*") if path.name.casefold() == name.casefold()), None)


def put_in_place(arrived: Path, target: Path, archive: Archive) -> None:
    """What it replaces is archived first, though no run may have seen it yet."""
    if target.is_file():
        archive.keep_large(target, hash_of_large(target), lambda: True)
    rename(arrived, target)


def change_settings(folder: Path, changes: Sequence[tuple[Sequence[str], Any]], archived: str | None) -> None:
    """Each change is the path to a key and its value; None removes it. The user's comments and layout stay.

    `archived` is the text that is in force where the file has left the inbox.
    """
    path = namesake(folder, SETTINGS_FILE) or folder / SETTINGS_FILE
    data = path.read_bytes() if path.exists() else (archived or "").encode()
    read_settings(data)
    data, codec, _ = decoding.normalise(data)
    document = tomlkit.parse(data.decode(codec, "replace"))
    for keys, value in changes:
        _change(document, keys, value)
    changed = tomlkit.dumps(document).encode()
    read_settings(changed)
    with replacing(path) as file:
        file.write(changed)


def _change(table: Any, keys: Sequence[str], value: Any) -> None:
    first, *rest = keys
    if not rest:
        if value is None:
            table.pop(first, None)
        elif table.get(first) != value:
            table[first] = value
    elif first in table or value is not None:
        _change(table.setdefault(first, tomlkit.table(len(rest) > 1)), rest, value)
