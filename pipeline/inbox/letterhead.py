"""The lab's details for one campaign: the inbox's lab.toml, then one in its own folder, then its campaign.toml."""

import posixpath
from dataclasses import replace

from pipeline.inbox.folders import SETTINGS_FILE
from pipeline.inbox.lab_file import ABOVE, LAB_FILE
from pipeline.inbox.settings import read_lab_details
from pipeline.notes import Note, Refusal
from pipeline.store.archive import Archive
from pipeline.store.manifest import Manifest
from pipeline.wording import Message

# Every test report carries a copy, and a logo 20 mm high needs a tenth of this.
LARGEST_LOGO_BYTES = 10**6
# How a picture begins, and the mark of its end. These two formats can hold nothing that a browser would run.
_PICTURES = {"image/png": (b"\x89PNG\r\n\x1a\n", b"IEND"), "image/jpeg": (b"\xff\xd8\xff", b"\xff\xd9")}


class Letterhead:
    """`details` are columns of test_report_details. Reading it brings the manifest's `last_good_lab` up to date."""

    def __init__(self, manifest: Manifest, archive: Archive, own: dict[str, str]) -> None:
        """`own` are the lab's details in campaign.toml."""
        self._manifest, self._archive = manifest, archive
        self.notes: list[Note] = []
        self.used: set[str] = set()
        files = filter(None, (self._find(ABOVE + LAB_FILE), self._find(LAB_FILE)))
        layers = [*((file, self._read(file)) for file in files), (SETTINGS_FILE, own)]
        given = {key: value for _, details in layers for key, value in details.items()}
        logo = given.pop("logo", None)
        self.details = {f"lab_{key}": value for key, value in given.items() if value}
        if logo:
            named_in = [file for file, details in layers if "logo" in details][-1]
            try:
                self.details |= self._logo(logo, named_in)
            except Refusal as refusal:
                self.notes.append(refusal.note.at(file=named_in))

    def _find(self, name: str) -> str | None:
        """The one in the inbox, where its name has been spelt in two cases."""
        files = self._manifest.files
        alike = [file for file in files if file.casefold() == name.casefold()]
        self.used.update(alike)
        return max(alike, key=lambda file: files[file].in_inbox, default=None)

    def _read(self, file: str) -> dict[str, str]:
        last_good = self._manifest.last_good_lab
        # A file that could not be taken in has its problem already.
        if not (sha256 := self._manifest.files[file].sha256):
            return {}
        try:
            details = read_lab_details(self._archive.read(sha256))
        except Refusal as refusal:
            note = refusal.note.at(file=file)
        else:
            last_good[file] = sha256
            return details
        try:
            details = read_lab_details(self._archive.read(last_good[file]))
        except (KeyError, Refusal):
            self.notes.append(note)
            return {}
        self.notes.append(note.but(text=Message("earlier_stands_in", fault=note.text)))
        return details

    def _logo(self, typed: str, named_in: str) -> dict[str, str]:
        path = posixpath.join(posixpath.dirname(named_in), typed.replace("\\", "/"))
        if not (file := self._find(posixpath.normpath(path))):
            raise Refusal("bad_logo.missing", name=typed, beside=posixpath.basename(named_in))
        entry = self._manifest.files[file]
        if entry.size > LARGEST_LOGO_BYTES:
            raise Refusal("bad_logo.large", name=typed, size_kb=entry.size / 1e3, limit_kb=LARGEST_LOGO_BYTES / 1e3)
        if not entry.sha256:
            return {}
        data = self._archive.read(entry.sha256)
        for media_type, (start, end) in _PICTURES.items():
            if data.startswith(start) and end in data:
                return {"logo_sha256": entry.sha256, "logo_type": media_type}
        raise Refusal("bad_logo.format", name=typed)


def inherit_lab_files(manifest: Manifest, neighbours: list[Manifest]) -> None:
    """For a new campaign in an inbox that was cleared of its lab.toml: the latest archived one stands in."""

    def modified_ns(neighbour: Manifest) -> int:
        stamps = [entry.stamp for file, entry in neighbour.files.items() if file.startswith(ABOVE) and entry.stamp]
        return max((int(stamp.split(":")[1]) for stamp in stamps), default=0)

    if latest := max(neighbours, key=modified_ns, default=None):
        for file, entry in latest.files.items():
            if file.startswith(ABOVE) and entry.sha256:
                manifest.files[file] = replace(entry, in_inbox=False, fault=None)
        manifest.last_good_lab |= {file: sha for file, sha in latest.last_good_lab.items() if file.startswith(ABOVE)}
