"""Takes new and changed files into the archive."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from pipeline.inbox.folders import Listing, is_campaign_file, read_unchanged, stamp
from pipeline.ingest import limits
from pipeline.notes import Note, Refusal
from pipeline.store.archive import Archive, hash_of_large
from pipeline.store.folder import Store
from pipeline.store.manifest import Entry, Manifest, load_manifest, manifest_path
from pipeline.wording import Message

WAITING = "still_being_written"
_RETRY_PAUSES_S = (0.2, 0.8)
_QUIET_S = 1.0
_THREADS, _LARGE_BYTES = 4, 2**24
# The run waits for the shares that a worker has begun, so they are short.
_SHARE_FILES = 100


class Intake:
    """A large file is only hashed at first, and compressed beside the rest of the run: `finish` waits for that.

    `originals` has the path and stamp of each such file by its hash, since until then it is read where it lies.
    """

    def __init__(self, store: Store, settle_s: float) -> None:
        self.store, self.archive, self.settle_s = store, Archive(store.archive), settle_s
        self.count = 0
        self.originals: dict[str, tuple[Path, str]] = {}
        self._background = ThreadPoolExecutor(1)
        self._compressing: list[Future[None]] = []
        self._begun: dict[tuple[str, str], Future[dict[str, Entry]]] = {}

    def begin(self, listings: list[Listing]) -> None:
        """For the store's sole writer. Starts on the large new files, while the run still loads its libraries."""
        self.archive.sweep()
        for listing in listings:
            large = {file: seen for file, seen in listing.stamps.items() if _size(seen) > _LARGE_BYTES}
            path = manifest_path(self.store, listing.campaign)
            known = load_manifest(path).files if large and path.exists() else {}
            for file in self._new(large, known):
                if _is_quiet(large[file]):
                    self._begun[listing.campaign, file] = self._background.submit(self._take_alone, listing, file)

    def share_out(self, listings: list[Listing], submit: Callable[..., Future]) -> None:
        """Other processes start on the small files of new campaigns, from the last one. `take_in` comes to meet them.

        A thread of this process would only slow the loading of its libraries.
        """
        for listing in reversed(listings):
            stamps = [
                (f, seen) for f, seen in listing.stamps.items() if _size(seen) <= _LARGE_BYTES and _is_quiet(seen)
            ]
            for start in reversed(range(0, len(stamps), _SHARE_FILES)):
                share = replace(listing, stamps=dict(stamps[start : start + _SHARE_FILES]))
                future = submit(_take_share, self.store, self.settle_s, share)
                self._begun |= {(listing.campaign, file): future for file in share.stamps}

    def take_in(self, listing: Listing, manifest: Manifest) -> None:
        """Bring the manifest up to the listing. A file that has left the inbox stays in it."""
        manifest.folder = str(listing.folder)
        for file, entry in manifest.files.items():
            entry.in_inbox = file in listing.stamps
            entry.fault = entry.fault if entry.in_inbox else None
        known = manifest.files = {file: e for file, e in manifest.files.items() if e.sha256 or e.in_inbox}
        new = self._new(listing.stamps, known)
        _let_settle([listing.stamps[file] for file in new])

        entries = self._take_each(listing, new)
        for file, entry in entries.items():
            earlier = known[file].sha256 if file in known else None
            self.count += entry.sha256 not in (None, earlier)
            # Until the new version can be had, the earlier one stands in, unless the new one is refused for good.
            known[file] = entry if entry.stamp else replace(entry, sha256=earlier)

    def _new(self, stamps: dict[str, str], known: dict[str, Entry]) -> list[str]:
        """An archive that has lost a file is filled again from the inbox."""
        same = {file: entry.sha256 for file, entry in known.items() if entry.stamp == stamps.get(file)}
        present = self.archive.present([sha256 for sha256 in same.values() if sha256])
        return [file for file in stamps if file not in same or (same[file] and same[file] not in present)]

    @property
    def is_finished(self) -> bool:
        return all(future.done() and not future.exception() for future in self._compressing)

    def finish(self) -> None:
        for future in self._compressing:
            future.result()

    def close(self) -> None:
        self._background.shutdown(cancel_futures=True)

    def _take_each(self, listing: Listing, files: list[str]) -> dict[str, Entry]:
        def taken(file: str) -> Entry:
            begun = self._begun.pop((listing.campaign, file), None)
            # What has not been started elsewhere, or has failed there, is done here.
            if begun is None or begun.cancel() or begun.exception():
                return self._take(listing, file)
            return begun.result()[file]

        # Small files mostly wait for the disk.
        with ThreadPoolExecutor(_THREADS) as pool:
            return dict(zip(files, pool.map(taken, files), strict=True))

    def _take_alone(self, listing: Listing, file: str) -> dict[str, Entry]:
        return {file: self._take(listing, file)}

    def _take(self, listing: Listing, file: str) -> Entry:
        """An entry without a stamp is tried again by the next run."""
        path, seen = listing.path(file), listing.stamps[file]
        size = _size(seen)
        try:
            limits.check_size(size)
            is_young = 0 <= _age_s(seen) < self.settle_s
            content = None if is_young else _with_retries(path, seen, size <= _LARGE_BYTES or is_campaign_file(file))
        except Refusal as refusal:
            return Entry(seen, size, fault=_as_fault(refusal.note))
        except OSError as error:
            return Entry("", size, fault=_as_fault(Note("error", "unreadable_file", reason=error.strerror)))
        if content is None:
            return Entry("", size, fault=_as_fault(Note("warning", "still_being_written")))
        if isinstance(content, bytes):
            return Entry(seen, size, self.archive.keep(content))
        self.originals[content] = (path, seen)
        self._compressing.append(
            self._background.submit(self.archive.keep_large, path, content, lambda: stamp(path.stat()) == seen)
        )
        return Entry(seen, size, content)


def _take_share(store: Store, settle_s: float, share: Listing) -> dict[str, Entry]:
    return Intake(store, settle_s)._take_each(share, list(share.stamps))


def _as_fault(note: Note) -> list[str]:
    return [note.code, note.message, note.text.to_json()]


def fault_note(fault: list[str]) -> Note:
    """A manifest of the first release has the English alone."""
    code, message, *wording = fault
    text = Message.from_json(wording[0]) if wording else Message("{text}", text=message)
    return Note("warning" if code == WAITING else "error", code).but(text=text)


def _with_retries(path: Path, seen: str, whole: bool) -> bytes | str | None:
    """The file's bytes if `whole`, else their hash; None if it is being written."""

    def read() -> bytes | str | None:
        if whole:
            return read_unchanged(path, seen)
        sha256 = hash_of_large(path)
        return sha256 if stamp(path.stat()) == seen else None

    for pause in _RETRY_PAUSES_S:
        try:
            return read()
        except OSError:
            time.sleep(pause)
    return read()


def _size(seen: str) -> int:
    return int(seen.split(":")[0])


def _age_s(seen: str) -> float:
    return time.time() - int(seen.split(":")[1]) / 1e9


def _is_quiet(seen: str) -> bool:
    return _age_s(seen) >= _QUIET_S


def _let_settle(stamps: list[str]) -> None:
    """A logger that is writing shows itself by a change within this time."""
    time.sleep(max((_QUIET_S - age for age in map(_age_s, stamps) if 0 <= age < _QUIET_S), default=0))
