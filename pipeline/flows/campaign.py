"""A campaign as the archive has it: its settings, its sheets, and the files that their rows name."""

import difflib
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from pipeline.flows.inbox import SETTINGS_FILE, is_campaign_file, is_sheet
from pipeline.flows.intake import WAITING, Intake
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.results.source import Source, SourceFile
from pipeline.flows.settings import Settings, read_settings
from pipeline.ingest.sheets.reader import SheetContent, SheetRow, read_sheet
from pipeline.notes import Note, Refusal
from pipeline.store.ledger import Origin
from pipeline.store.manifest import Manifest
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
    """Reading it brings the manifest's `last_good` up to date. `outcome` has the problems that belong to no row."""

    def __init__(self, manifest: Manifest, intake: Intake) -> None:
        self.name, self.manifest, self.archive = manifest.campaign, manifest, intake.archive
        self._originals = intake.originals
        self.outcome = Outcome()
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
        known = self.settings
        self.outcome.add(
            "campaigns", {"title": known.title, "lab": known.lab, "language": known.language, "settings": known.text}
        )

    def _report_files(self) -> None:
        for file, entry in self.manifest.files.items():
            if entry.fault:
                code, message = entry.fault
                earlier = " Its earlier version stands in." if entry.sha256 else ""
                self.outcome.tell([Note("warning" if code == WAITING else "error", code, message + earlier)], file)
            if (
                entry.in_inbox
                and "/" in file
                and file.lower().endswith(("csv", "xlsx"))
                and is_campaign_file(posixpath.basename(file))
            ):
                message = "This sheet is in a subfolder, and was not read. Put its folder directly into the inbox."
                self.outcome.tell([Note("warning", "nested_sheet", message)], file)
        if all(file.lower() == SETTINGS_FILE for file in self._own):
            message = (
                "The folder has no sheet called specimens or frames (or benda_uji or portal). strutlab init "
                "writes them."
            )
            self.outcome.tell([Note("warning", "no_sheet", message)], ".")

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
            self.outcome.tell([refusal.note], file)
        except (ValueError, LookupError, ArithmeticError, RecursionError) as error:
            # One odd sheet must not stop every run from then on.
            self.outcome.tell(
                [Note("error", "internal_error", f"It could not be read ({error!r:.200}). Check its cells.")], file
            )
        return None

    def _last_good(self, kind: str, read: Callable[[bytes], T]) -> tuple[str, T] | None:
        if kind not in self.manifest.last_good:
            return None
        file, sha256 = self.manifest.last_good[kind]
        try:
            content = read(self.archive.read(sha256))
        except Refusal:
            return None
        message = "The results are those of its last readable version, and are marked stale until it is mended."
        self.outcome.tell([Note("warning", "stale_results", message)], file)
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
                message = (
                    "It has left the inbox, and its archived version still applies. To clear it, put an empty "
                    "one there."
                )
                self.outcome.tell([Note("warning", "archived_settings", message)], files[0])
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
            message = f"{' and '.join(filled)} both hold {sheet.name}, and neither was read. Keep one."
            self.outcome.tell([Note("error", "two_sheets", message)], filled[0])
        is_good = len(filled) == 1 and len(contents) == len(files)
        found = (filled[0], contents[filled[0]]) if is_good else self._last_good(sheet.name, read)
        if found is None:
            return
        file, content = found
        if is_good:
            self._remember(sheet.name, file)
        self.outcome.tell(content.notes, file)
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
            Note("error", entry.fault[0] if entry.fault else "missing_file", f"{file} could not be taken in.")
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
        message = (
            f"{file} is no longer in the inbox, and this row never named it. Its archived copy was used: is "
            "that this test?"
        )
        return [Note("warning", "archived_file", message)]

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
            raise Refusal(
                "file_outside", f"file is {typed}, outside the campaign's folder. Copy it in, and name it from there."
            )
        alike = self._by_spelling.get(_folded(path), [])
        alike = [file for file in alike if self.manifest.files[file].in_inbox] or alike
        if path in alike or len(alike) == 1:
            return path if path in alike else alike[0]
        raise Refusal(
            "missing_file", f"file is {typed}, but the campaign's folder has no such file. {self._suggestion(path)}"
        )

    def _suggestion(self, path: str) -> str:
        name = _folded(posixpath.basename(path))
        if len(self.manifest.files) <= 500:
            names = {
                _folded(posixpath.basename(file)): file for file, entry in self.manifest.files.items() if entry.in_inbox
            }
            same = [file for spelling, file in names.items() if name in (spelling, spelling.rpartition(".")[0])]
            close = [names[spelling] for spelling in difflib.get_close_matches(name, names, n=1, cutoff=0.85)]
            if same or close:
                return f"Did you mean {(same or close)[0]}?"
        return "Copy it there, or correct the name."


def _named_twice(files: list[str], hashes: list[str]) -> list[Note]:
    for index, sha256 in enumerate(hashes):
        if sha256 in hashes[:index]:
            file, twin = files[index], files[hashes.index(sha256)]
            fault = f"{file} twice" if file == twin else f"{twin} and {file}, which have the same bytes"
            return [Note("error", "same_file_twice", f"file names {fault}. Name each part of the test once.")]
    return []


def _as_path(typed: str) -> str:
    return posixpath.normpath(typed.strip('"').replace("\\", "/"))


def _folded(path: str) -> str:
    return " ".join(unicodedata.normalize("NFC", path).casefold().split())
