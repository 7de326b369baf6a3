"""Which archived bytes each campaign's files have. With the archive, this is all that a rebuild needs."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store, replacing, safe_name
from pipeline.store.format import FORMAT_VERSION, check_format


@dataclass
class Entry:
    """`stamp` tells a change without reading.

    `fault` is a problem's code, message and wording where the latest version is not in. `named_by` are the ids of the
    rows that named the file while it was in the inbox.
    """

    stamp: str
    size: int
    sha256: str | None = None
    in_inbox: bool = True
    fault: list[str] | None = None
    named_by: list[str] = field(default_factory=list)


@dataclass
class Manifest:
    """`last_good` has the name and hash of each sheet and of campaign.toml when it was last readable.

    `last_good_lab` has that hash for each lab.toml. It is kept apart, since no result is made from it.
    """

    campaign: str
    folder: str
    files: dict[str, Entry] = field(default_factory=dict)
    last_good: dict[str, list[str]] = field(default_factory=dict)
    last_good_lab: dict[str, str] = field(default_factory=dict)


def _folder(store: Store) -> Path:
    return store.archive / "campaigns"


def manifest_path(store: Store, campaign: str) -> Path:
    # The mark forces a digest, so that names which differ only in case stay apart on Windows.
    return _folder(store) / f"{safe_name(campaign + '#')}.json"


def manifest_digest(store: Store, campaign: str) -> str | None:
    path = manifest_path(store, campaign)
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.exists() else None


def manifest_paths(store: Store) -> list[Path]:
    return sorted(_folder(store).glob("*.json"))


def load_manifest(path: Path) -> Manifest:
    try:
        content = json.loads(path.read_bytes())
        check_format(content.pop("format_version"), path)
        return Manifest(**content | {"files": {name: Entry(**entry) for name, entry in content["files"].items()}})
    except (ValueError, KeyError, TypeError) as error:
        raise StrutlabError("store.manifest_damaged", path=path, error=str(error)) from error


def save_manifest(store: Store, manifest: Manifest) -> None:
    content = {"format_version": FORMAT_VERSION, **vars(manifest)}
    with replacing(manifest_path(store, manifest.campaign), scratch=store.archive) as file:
        file.write(json.dumps(content, default=vars).encode())
