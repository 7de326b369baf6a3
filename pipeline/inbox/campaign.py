"""A campaign as the archive has it: its settings, its sheets, and the files that their rows name."""

import difflib
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from pipeline.inbox.folders import SETTINGS_FILE, Listing, is_campaign_file, is_sheet
from pipeline.inbox.intake import WAITING, Intake, fault_note
from pipeline.inbox.settings import Settings, read_settings
from pipeline.inbox.source import Source, SourceFile
from pipeline.ingest.sheets.reader import SheetContent, SheetRow, read_sheet
from pipeline.notes import Note, Refusal
from pipeline.store.ledger import Origin
from pipeline.store.manifest import Manifest
from pipeline.wording import Message, joined
from schemas.sheets import SHEETS, Sheet

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """One row of a sheet. `faults` are those of the files that it names; with an error, there is no `source`."""

    row: SheetRow
    origin: Origin
    source: Source | None
    faults: list[Note] = field(default_factory=list)

    @property
    def is_waiting(self) -> bool:
        return any(note.code == WAITING for note in self.faults)


class Campaign:
    """Reading it brings the manifest's `last_good` up to date. `notes` are the problems that belong to no row."""

    def __init__(self, manifest: Manifest, intake: Intake, listing: Listing | None) -> None:
        self.name, self.manifest, self.archive = manifest.campaign, manifest, intake.archive
        self._originals = intake.originals
        self.notes: list[Note] = []
        self.entries: dict[str, list[Entry]] = {sheet.name: [] for sheet in SHEETS}
        self.used: set[str] = set()
        self._by_spelling: dict[str, list[str]] = defaultdict(list)
        for file in manifest.files:
            self._by_spelling[_folded(file)].append(file)
        self._own = [file for file in manifest.files if "/" not in file and is_campaign_file(file)]
        self.used.update(self._own)
        self._report_files()
        self.settings, self._stale = Settings(), False
        if self._read_settings():
            for sheet in SHEETS:
                self._read_sheet(sheet)
        for folder in listing.closed if listing else []:
            self._tell(Note("error", "unreadable_folder"), folder)

    def _tell(self, note: Note, file: str) -> None:
        self.notes.append(note.at(file=file))

    def _report_files(self) -> None:
        for file, entry in self.manifest.files.items():
            if entry.fault:
                note = fault_note(entry.fault)
                self._tell(note.but(text=Message("earlier_stands_in", fault=note.text)) if entry.sha256 else note, file)
            if (
                entry.in_inbox
                and "/" in file
                and file.lower().endswith(("csv", "xlsx"))
                and is_campaign_file(posixpath.basename(file))
            ):
                self._tell(Note("warning", "nested_sheet"), file)
        if all(file.lower() == SETTINGS_FILE for file in self._own):
            self._tell(Note("warning", "no_sheet"), ".")

    def _candidates(self, kind: str, fits: Callable[[str], bool]) -> list[str]:
        """Those in the inbox, or else the one that was there last."""
        files = [file for file in self._own if fits(file) and self.manifest.files[file].sha256]
        last = self.manifest.last_good.get(kind, [None])[0]
        return (
            [file for file in files if self.manifest.files[file].in_inbox]
            or [f for f in files if f == last]
            or files[-1:]
        )

    def _read(self, file: str, read: Callable[[bytes], T]) -> T | None:
        try:
            return read(self.archive.read(self.manifest.files[file].sha256 or ""))
        except Refusal as refusal:
            self._tell(refusal.note, file)
        except (ValueError, LookupError, ArithmeticError, RecursionError) as error:
            # One odd sheet must not stop every run from then on.
            self._tell(Note("error", "internal_error.reading", reason=repr(error)[:200]), file)
        return None

    def _last_good(self, kind: str, read: Callable[[bytes], T]) -> tuple[str, T] | None:
        if kind not in self.manifest.last_good:
            return None
        file, sha256 = self.manifest.last_good[kind]
        try:
            content = read(self.archive.read(sha256))
        except Refusal:
            return None
        self._tell(Note("warning", "stale_results"), file)
        return file, content

    def _remember(self, kind: str, file: str) -> None:
        self.manifest.last_good[kind] = [file, self.manifest.files[file].sha256 or ""]

    def _read_settings(self) -> bool:
        """False where there are settings that cannot be had: nothing may be computed without them."""
        files = self._candidates("settings", lambda file: file.lower() == SETTINGS_FILE)
        if not files:
            return not any(file.lower() == SETTINGS_FILE for file in self._own)
        if settings := self._read(files[0], read_settings):
            self.settings = settings
            self._remember("settings", files[0])
            entry = self.manifest.files[files[0]]
            self._stale = bool(entry.fault)
            if not entry.in_inbox and any(self.manifest.files[file].in_inbox for file in self._own):
                self._tell(Note("warning", "archived_settings"), files[0])
            return True
        earlier = self._last_good("settings", read_settings)
        self.settings, self._stale = earlier[1] if earlier else Settings(), True
        # A first campaign.toml with a fault must not take away the results that were made without one.
        return bool(earlier or self.manifest.last_good)

    def _read_sheet(self, sheet: Sheet) -> None:
        def read(data: bytes) -> SheetContent:
            return read_sheet(data, sheet)

        files = self._candidates(sheet.name, lambda file: is_sheet(file, sheet))
        contents = {file: content for file in files if (content := self._read(file, read))}
        filled = [file for file, content in contents.items() if content.rows] or list(contents)[:1]
        if len(filled) > 1:
            self._tell(Note("error", "two_sheets", files=joined(filled), sheet=sheet.name), filled[0])
        is_good = len(filled) == 1 and len(contents) == len(files)
        found = (filled[0], contents[filled[0]]) if is_good else self._last_good(sheet.name, read)
        if found is None:
            return
        file, content = found
        if is_good:
            self._remember(sheet.name, file)
        self.notes += [note.at(file=file) for note in content.notes]
        stale = self._stale or not is_good or bool(self.manifest.files[file].fault)
        self.entries[sheet.name] = [
            self._entry(row, Origin(file, row.line, stale, self.settings.synthetic)) for row in content.rows
        ]

    def _entry(self, row: SheetRow, origin: Origin) -> Entry:
        if not (typed := row.values["file"]):
            return Entry(row, origin, None)
        files, faults = self._find_all(typed)
        self.used.update(files)
        if faults:
            return Entry(row, origin, None, faults)
        entries = [self.manifest.files[file] for file in files]
        hashes = [entry.sha256 or "" for entry in entries]
        origin = origin._replace(
            file="|".join(files),
            file_sha256="|".join(hashes) if all(hashes) else None,
            stale=origin.stale or any(entry.fault for entry in entries),
        )
        faults = [
            Note("error", "missing_file.not_taken_in", file=file).but(code=(entry.fault or ["missing_file"])[0])
            for file, entry in zip(files, entries, strict=True)
            if not entry.sha256
        ]
        if faults := faults or _named_twice(files, hashes):
            return Entry(row, origin, None, faults)
        subject = next(iter(row.values.values()))
        doubts = [note for file in files for note in self._claim(file, subject)]
        sources = tuple(SourceFile(f, sha, self._originals.get(sha)) for f, sha in zip(files, hashes, strict=True))
        return Entry(row, origin, Source(sources, self.archive, self.settings.logger), doubts)

    def _claim(self, file: str, subject: str) -> list[Note]:
        entry = self.manifest.files[file]
        if subject in entry.named_by:
            return []
        if entry.in_inbox:
            entry.named_by.append(subject)
            return []
        return [Note("warning", "archived_file", file=file)]

    def _find_all(self, typed: str) -> tuple[list[str], list[Note]]:
        """The files that a cell names, joined by |, unless one file has that very name."""
        names = [name.strip() for name in typed.split("|") if name.strip()]
        if not names or _folded(_as_path(typed)) in self._by_spelling:
            names = [typed]
        files, faults = [], []
        for name in names:
            try:
                files.append(self._find(name))
            except Refusal as refusal:
                faults.append(refusal.note)
        return files, faults

    def _find(self, typed: str) -> str:
        path = _as_path(typed)
        if re.match(r"/|[a-zA-Z]:|\.\.(/|$)", path):
            raise Refusal("file_outside", typed=typed)
        alike = self._by_spelling.get(_folded(path), [])
        alike = [file for file in alike if self.manifest.files[file].in_inbox] or alike
        if path in alike or len(alike) == 1:
            return path if path in alike else alike[0]
        raise Refusal("missing_file", typed=typed, mend=self._suggestion(path))

    def _suggestion(self, path: str) -> Message:
        name = _folded(posixpath.basename(path))
        if len(self.manifest.files) <= 500:
            names = {
                _folded(posixpath.basename(file)): file for file, entry in self.manifest.files.items() if entry.in_inbox
            }
            same = [file for spelling, file in names.items() if name in (spelling, spelling.rpartition(".")[0])]
            close = [names[spelling] for spelling in difflib.get_close_matches(name, names, n=1, cutoff=0.85)]
            if same or close:
                return Message("did_you_mean", name=(same or close)[0])
        return Message("missing_file.mend")


def _named_twice(files: list[str], hashes: list[str]) -> list[Note]:
    for index, sha256 in enumerate(hashes):
        if sha256 in hashes[:index]:
            file, twin = files[index], files[hashes.index(sha256)]
            if file == twin:
                return [Note("error", "same_file_twice", file=file)]
            return [Note("error", "same_file_twice.bytes", twin=twin, file=file)]
    return []


def _as_path(typed: str) -> str:
    return posixpath.normpath(typed.strip('"').replace("\\", "/"))


def _folded(path: str) -> str:
    return " ".join(unicodedata.normalize("NFC", path).casefold().split())
