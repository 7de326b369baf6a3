"""Takes a campaign's new and changed files into the archive."""

import errno
import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from pipeline.flows.inbox import Listing, is_campaign_file, stamp
from pipeline.ingest import limits
from pipeline.notes import Refusal
from pipeline.store.archive import Archive, FileChanged
from pipeline.store.folder import Store
from pipeline.store.manifest import Entry, Manifest, load_manifest, manifest_path

WAITING = "still_being_written"
_RETRY_PAUSES_S = (0.2, 0.8)
_QUIET_S = 1.0
_THREADS = 4
_OF_THE_STORE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


def take_in(listing: Listing, manifest: Manifest, store: Store, settle_s: float) -> int:
    """Bring the manifest up to the listing, and say how many files were new.

    One that has left the inbox stays in it.
    """
    manifest.folder = str(listing.folder)
    for file, entry in manifest.files.items():
        entry.in_inbox = file in listing.stamps
    for file in [file for file, entry in manifest.files.items() if not entry.in_inbox and entry.fault]:
        manifest.files[file].fault = None
    manifest.files = {file: entry for file, entry in manifest.files.items() if entry.sha256 or entry.in_inbox}
    new = [
        file
        for file, seen in listing.stamps.items()
        if file not in manifest.files or manifest.files[file].stamp != seen
    ]
    _let_settle([listing.stamps[file] for file in new])
    archive = Archive(store.archive)
    with ThreadPoolExecutor(_THREADS) as pool:
        entries = list(
            pool.map(lambda file: _take(listing.folder / file, listing.stamps[file], archive, settle_s), new)
        )
    count = 0
    for file, entry in zip(new, entries, strict=True):
        earlier = manifest.files[file].sha256 if file in manifest.files else None
        count += entry.sha256 not in (None, earlier)
        # Until the new version can be had, the earlier one stands in, unless the new one is refused for good.
        manifest.files[file] = entry if entry.stamp else replace(entry, sha256=earlier)
    return count


def _modified_s(seen: str) -> float:
    return int(seen.split(":")[1]) / 1e9


def _let_settle(stamps: list[str]) -> None:
    """A logger that is writing shows itself by a change within this time."""
    ages = [time.time() - _modified_s(seen) for seen in stamps]
    time.sleep(max((_QUIET_S - age for age in ages if 0 <= age < _QUIET_S), default=0))


def _take(path: Path, seen: str, archive: Archive, settle_s: float) -> Entry:
    """An entry without a stamp is tried again by the next run."""
    size = int(seen.split(":")[0])
    for pause in (*_RETRY_PAUSES_S, None):
        try:
            limits.check_size(size)
            if 0 <= time.time() - _modified_s(seen) < settle_s:
                raise FileChanged
            with path.open("rb") as file:
                sha256 = archive.keep(file) if stamp(os.fstat(file.fileno())) == seen else None
                if sha256 is None or stamp(os.fstat(file.fileno())) != seen:
                    raise FileChanged
            return Entry(seen, size, sha256)
        except FileChanged:
            return Entry("", size, fault=[WAITING, "It is still being written, and waits for the next run."])
        except Refusal as refusal:
            return Entry(seen, size, fault=[refusal.note.code, refusal.note.message])
        except OSError as error:
            if error.errno in _OF_THE_STORE or error.filename not in (None, str(path)):
                raise
            reason = error.strerror
            time.sleep(pause or 0)
    message = (
        f"It cannot be read ({reason}). Close it in other programs and check its permissions; the next run tries again."
    )
    return Entry("", size, fault=["unreadable_file", message])


def earlier_manifest(listing: Listing, store: Store) -> Manifest:
    path = manifest_path(store, listing.campaign)
    return load_manifest(path) if path.exists() else Manifest(listing.campaign, str(listing.folder))


def is_renamed(old: Manifest, new: Manifest) -> bool:
    """Whether a new campaign has the very sheets of one whose folder is gone, and no logger file that differs."""

    def sheets(manifest: Manifest) -> set[str | None]:
        return {entry.sha256 for file, entry in manifest.files.items() if entry.in_inbox and is_campaign_file(file)}

    same_files = all(entry.sha256 == old.files[file].sha256 for file, entry in new.files.items() if file in old.files)
    return bool(sheets(new)) and sheets(old) == sheets(new) and same_files
