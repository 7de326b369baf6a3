"""A campaign as the archive has it: its settings, its sheets, and the files that their rows name."""

import difflib
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

from pipeline.inbox.folders import SETTINGS_FILE, Listing, is_campaign_file, is_sheet
from pipeline.inbox.intake import WAITING, Intake, fault_note
from pipeline.inbox.letterhead import Letterhead
from pipeline.inbox.own_names import MOST_OPENED, is_named_like_a_sheet, possible_sheets
from pipeline.inbox.settings import Settings, read_settings
from pipeline.inbox.source import Source, SourceFile
from pipeline.ingest.sheets.reader import SheetContent, SheetRow, read_sheet, sheets_in
from pipeline.notes import Note, Refusal
from pipeline.store.ledger import Origin
from pipeline.store.manifest import Manifest
from pipeline.wording import Message, joined
from schemas.sheets import SHEETS, Sheet

T = TypeVar("T")
_OUTSIDE = re.compile(r"/|[a-zA-Z]:|\.\.(/|$)")


@dataclass(frozen=True)
class Entry:
    """One row of a sheet. `faults` are those of the files that it names; with an error, there is no `source`.

    `chosen` are the columns whose values come from campaign.toml.
    """

    row: SheetRow
    origin: Origin
    source: Source | None
    faults: list[Note] = field(default_factory=list)
    chosen: frozenset[str] = frozenset()

    @property
    def is_waiting(self) -> bool:
        return any(note.code == WAITING for note in self.faults)


@dataclass(frozen=True)
class _Found:
    """A sheet and its file. A stale one is the last version that could be read."""

    file: str
    content: SheetContent
    is_stale: bool = False

    def ids(self, sheet: Sheet) -> set[str]:
        return {row.values[sheet.id].casefold() for row in self.content.rows}


class Campaign:
    """Reading it brings the manifest's `last_good` up to date. `notes` are the problems that belong to no row."""

    def __init__(self, manifest: Manifest, intake: Intake, listing: Listing | None) -> None:
        self.name, self.manifest, self.archive = manifest.campaign, manifest, intake.archive
        self._originals = intake.originals
        self.notes: list[Note] = []
        self.entries: dict[str, list[Entry]] = {sheet.name: [] for sheet in SHEETS}
        self.contents: dict[tuple[str, str], SheetContent] = {}
        self.used: set[str] = set()
        self._by_spelling: dict[str, list[str]] = defaultdict(list)
        for file in manifest.files:
            self._by_spelling[_folded(file)].append(file)
        self._own = [file for file in manifest.files if "/" not in file and is_campaign_file(file)]
        self.used.update(self._own)
        self._report_files()
        self.settings, self._stale = Settings(), False
        if self._read_settings():
            self._read_sheets()
            self._tell_unused_choices()
        self.letterhead = Letterhead(manifest, self.archive, self.settings.lab)
        self.notes += self.letterhead.notes
        self.used |= self.letterhead.used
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
                and is_campaign_file(file.rpartition("/")[2])
            ):
                self._tell(Note("warning", "nested_sheet"), file)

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

    def _read_sheets(self) -> None:
        """Sheets under their declared names come first, since their rows tell which files are logger files."""
        named = {sheet: self._read_named(sheet) for sheet in SHEETS}
        holders = self._find_holders([found for found in named.values() if found])
        for sheet, found in named.items():
            files = [file for file in holders[sheet] if not (found and file == found.file)]
            in_inbox = [file for file in self._own if is_sheet(file, sheet) and self.manifest.files[file].in_inbox]
            # The empty sheet from `init` gives way to the lab's own workbook.
            if in_inbox and (found is None or found.content.rows):
                self._tell_unread(files, in_inbox[0])
                own = []
            else:
                own = self._read_own_names(sheet, files)
            for taken in own or filter(None, [found]):
                self._take(sheet, taken)
        has_named = any(file.lower() != SETTINGS_FILE for file in self._own)
        if not (has_named or any(holders.values()) or any(self.entries.values())):
            self._tell(Note("warning", "no_sheet"), ".")

    def _reader(self, sheet: Sheet, file: str) -> Callable[[bytes], SheetContent]:
        return partial(read_sheet, sheet=sheet, named=self.settings.columns, file_name=file)

    def _read_named(self, sheet: Sheet) -> _Found | None:
        files = self._candidates(sheet.name, lambda file: is_sheet(file, sheet))
        contents = {file: content for file in files if (content := self._read(file, self._reader(sheet, file)))}
        filled = [file for file, content in contents.items() if content.rows] or list(contents)[:1]
        if len(filled) > 1:
            self._tell(Note("error", "two_sheets", files=joined(filled), sheet=sheet.name), filled[0])
        if len(filled) == 1 and len(contents) == len(files):
            self._remember(sheet.name, filled[0])
            return _Found(filled[0], contents[filled[0]])
        earlier = self._last_good(sheet.name, self._reader(sheet, ""))
        return _Found(*earlier, is_stale=True) if earlier else None

    def _find_holders(self, named: list[_Found]) -> dict[Sheet, list[str]]:
        """The files that hold each sheet without being named for it."""
        holders = {
            sheet: [f.file for f in named if sheet in f.content.others and self.manifest.files[f.file].in_inbox]
            for sheet in SHEETS
        }
        logger_files = {file for found in named for file in self._files_named(found.content)}
        for file in possible_sheets(self.manifest, logger_files)[:MOST_OPENED]:
            try:
                sheets = sheets_in(self.archive.read(self.manifest.files[file].sha256 or ""), self.settings.columns)
            except (Refusal, ValueError, LookupError, ArithmeticError):
                # Unless its name says so, nothing tells that it was meant for a sheet.
                sheets = {sheet for sheet in SHEETS if is_named_like_a_sheet(file, sheet)}
            for sheet in sheets:
                holders[sheet].append(file)
        return holders

    def _files_named(self, content: SheetContent) -> list[str]:
        cells = [row.values["file"] for row in content.rows if row.values["file"]]
        names = {name.strip() for cell in cells for name in (cell, *cell.split("|"))}
        return [file for name in names for file in self._by_spelling.get(_folded(_as_path(name)), [])]

    def _tell_unread(self, files: list[str], read: str) -> None:
        self.used.update(files)
        for file in files:
            self._tell(Note("warning", "sheet_not_read", file=file, read=read), file)

    def _read_own_names(self, sheet: Sheet, files: list[str]) -> list[_Found]:
        """All of them, unless two have an id in common: then the one that was read before, or neither."""
        last_good, known = self.manifest.last_good, self.manifest.files
        before = {file: kind for kind, (file, _) in last_good.items() if kind.startswith(f"{sheet.name}/")}
        # One that was read before counts though it cannot be read now, and so do all once all have left.
        files = [
            *(file for file in before if file in known and known[file].in_inbox),
            *(f for f in files if f not in before),
        ]
        found = []
        for file in files or [file for file in before if file in known]:
            if content := self._read(file, self._reader(sheet, file)):
                found.append(_Found(file, content))
            elif earlier := self._last_good(f"{sheet.name}/{file}", self._reader(sheet, file)):
                found.append(_Found(*earlier, is_stale=True))
        self.used.update(files)
        taken = []
        for own in found:
            rivals = [other.file for other in found if other is not own and own.ids(sheet) & other.ids(sheet)]
            senior = [file for file in rivals if file in before and (own.file not in before or file < own.file)]
            if senior:
                self._tell_unread([own.file], senior[0])
            elif rivals and own.file not in before:
                self._tell(
                    Note("error", "two_sheets", files=joined(sorted([own.file, *rivals])), sheet=sheet.name), own.file
                )
            else:
                taken.append(own)
        for file in before.keys() - {own.file for own in taken}:
            del last_good[before[file]]
        for own in taken:
            if not own.is_stale:
                self._remember(f"{sheet.name}/{own.file}", own.file)
        return taken

    def _take(self, sheet: Sheet, found: _Found) -> None:
        file, content = found.file, found.content
        self.used.add(file)
        # A workbook that holds both sheets has its hidden tabs only once.
        told = set(self.notes)
        self.notes += [placed for note in content.notes if (placed := note.at(file=file)) not in told]
        stale = self._stale or found.is_stale or bool(self.manifest.files[file].fault)
        if not found.is_stale:
            self.contents[sheet.name, file] = content
        for row in content.rows:
            choices = self.settings.choices.get(sheet.name, {}).get(row.values[sheet.id], {})
            chosen = {name: value for name, value in choices.items() if row.values[name] is None}
            origin = Origin(file, row.line, stale, self.settings.synthetic)
            if chosen:
                entry = replace(self._entry(replace(row, values=row.values | chosen), origin), chosen=frozenset(chosen))
            else:
                entry = self._entry(row, origin)
            self.entries[sheet.name].append(entry)

    def _tell_unused_choices(self) -> None:
        """A row that was renamed would lose its channel or its zero in silence."""
        for sheet in SHEETS:
            ids = {entry.row.values[sheet.id] for entry in self.entries[sheet.name]}
            for name, choices in self.settings.choices.get(sheet.name, {}).items():
                if choices and ids and name not in ids:
                    self._tell(Note("warning", "unused_choice", sheet=sheet.name, name=name), SETTINGS_FILE)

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
        if names != [typed] and (not names or _folded(_as_path(typed)) in self._by_spelling):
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
        if _OUTSIDE.match(path):
            raise Refusal("file_outside", typed=typed)
        if (exact := self.manifest.files.get(path)) and exact.in_inbox:
            return path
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
