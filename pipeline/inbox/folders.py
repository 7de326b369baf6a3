"""What lies in the inbox, from names and stamps alone."""

import hashlib
import os
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from pipeline.inbox.lab_file import ABOVE, lab_files
from pipeline.notes import StrutlabError
from pipeline.wording import Message
from schemas.sheets import SHEETS, Sheet

SETTINGS_FILE = "campaign.toml"
_LITTER = re.compile(
    r"[.~].*|.*(~|\.tmp|\.bak|\.part|\.crdownload|\.lnk|\.tdms_index)|thumbs\.db|desktop\.ini|__macosx|\$recycle\.bin"
    r"|system volume information",
    re.IGNORECASE | re.DOTALL,
)
_SHEET_ENDING = r"\.(csv|xlsx|xlsm|xls|ods|tsv|txt)"


@dataclass
class Listing:
    """One campaign's folder: each file's stamp by its path within it. `closed` are subfolders that cannot be listed.

    The lab.toml of its `inbox` and the logo are among the files, as ../lab.toml.
    """

    campaign: str
    folder: Path
    stamps: dict[str, str] = field(default_factory=dict)
    closed: list[str] = field(default_factory=list)
    inbox: Path | None = None

    def path(self, file: str) -> Path:
        return self.inbox / file.removeprefix(ABOVE) if self.inbox and file.startswith(ABOVE) else self.folder / file

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(ascii((str(self.folder), sorted(self.stamps.items()), self.closed)).encode()).hexdigest()


def stamp(status: os.stat_result) -> str:
    # The change time catches a replacement that kept the size and the date.
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns if os.name != 'nt' else 0}"


def is_litter(name: str) -> bool:
    """What editors, browsers and systems leave in a folder."""
    return bool(_LITTER.fullmatch(name))


def stem_pattern(sheet: Sheet) -> str:
    """Matches the sheet's name in either language."""
    return f"{sheet.name}|{sheet.indonesian_name.replace('_', '[ _-]?')}"


def _sheet_names(*sheets: Sheet) -> re.Pattern[str]:
    return re.compile(f"({'|'.join(map(stem_pattern, sheets))}){_SHEET_ENDING}", re.IGNORECASE)


_NAMES_OF, _NAMES_OF_ANY = {sheet.name: _sheet_names(sheet) for sheet in SHEETS}, _sheet_names(*SHEETS)


def is_sheet(file: str, sheet: Sheet) -> bool:
    return _NAMES_OF[sheet.name].fullmatch(file) is not None


def _is_any_sheet(file: str) -> bool:
    return _NAMES_OF_ANY.fullmatch(file) is not None


def is_workbook_name(file: str) -> bool:
    return file.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))


def is_campaign_file(file: str) -> bool:
    return file.lower() == SETTINGS_FILE or _is_any_sheet(file)


def scan(raw: Path, outputs: Path, known_folders: Collection[str]) -> tuple[list[Listing], list[str]]:
    """The campaigns in `raw`, or `raw` as one, and the files that lie in no campaign."""
    raw, outputs = raw.resolve(), outputs.resolve()
    try:
        entries = sorted(os.scandir(raw), key=lambda entry: entry.name)
    except OSError as error:
        raise StrutlabError("inbox.unreadable", folder=raw, reason=error.strerror, mend=_advice(raw)) from error
    if raw == outputs:
        raise StrutlabError("inbox.is_store", folder=raw)
    entries = [entry for entry in entries if not is_litter(entry.name)]
    folders = [Path(entry.path) for entry in entries if Path(entry.path).is_dir() and Path(entry.path) != outputs]
    # A stray sheet in an inbox must not turn all of it into one campaign.
    is_marked = str(raw) in known_folders or any(is_campaign_file(entry.name) for entry in entries)
    # A workbook under its own name marks a campaign only where the folder cannot be an inbox.
    is_marked |= not folders and raw.name != "raw_data" and any(is_workbook_name(entry.name) for entry in entries)
    if is_marked and not any(str(folder) in known_folders or has_sheet(folder) for folder in folders):
        return _with_lab_files([_list(Listing(_printable(raw.name), raw), outputs)], lab_files(raw.parent)), []
    listings = [_list(Listing(_printable(folder.name), folder.resolve()), outputs) for folder in folders]
    loose = [_printable(e.name) for e in entries if Path(e.path).is_file() and not e.name.lower().startswith("readme")]
    shared = lab_files(raw)
    loose = [name for name in loose if raw / name not in shared]
    return _with_lab_files([listing for listing in listings if listing.stamps or listing.closed], shared), loose


def _with_lab_files(listings: list[Listing], shared: list[Path]) -> list[Listing]:
    for path in shared:
        with suppress(OSError):
            seen = stamp(path.stat())
            # A folder with nothing of its own stays no campaign.
            for listing in (listing for listing in listings if listing.stamps):
                listing.inbox, listing.stamps[ABOVE + path.name] = path.parent, seen
    return listings


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()


def _leads_to_a_file_in(folder: Path, link: Path) -> bool:
    return link.is_file() and link.resolve().is_relative_to(folder)


def _status(entry: "os.DirEntry[str]") -> os.stat_result:
    # On Windows a folder's listing lags behind a file that is open for writing.
    return Path(entry.path).stat() if os.name == "nt" else entry.stat()


def _list(listing: Listing, outputs: Path, within: str = "") -> Listing:
    try:
        for entry in os.scandir(listing.folder / within):
            if is_litter(entry.name) or (not entry.name.isascii() and _printable(entry.name) != entry.name):
                continue
            if entry.is_symlink() and not _leads_to_a_file_in(listing.folder, Path(entry.path)):
                continue
            if entry.is_file():
                listing.stamps[within + entry.name] = stamp(_status(entry))
            elif entry.is_dir(follow_symlinks=False) and Path(entry.path) != outputs:
                _list(listing, outputs, f"{within}{entry.name}/")
    except OSError:
        listing.closed.append(within or ".")
    return listing


def read_unchanged(path: Path, seen: str) -> bytes | None:
    """The file's bytes, unless its stamp differs from `seen` before or after reading."""
    if stamp(path.stat()) != seen:
        return None
    data = path.read_bytes()
    return data if stamp(path.stat()) == seen else None


def has_sheet(folder: Path) -> bool:
    with suppress(OSError), os.scandir(folder) as entries:
        return any(_is_any_sheet(entry.name) for entry in entries)
    return False


def _advice(raw: Path) -> Message:
    if raw.is_file():
        return Message("inbox.name_its_folder", folder=raw.parent)
    if (inside := raw.parent / "raw_data" / raw.name).is_dir():
        return Message("did_you_mean", name=inside)
    if above := next(
        (folder for folder in raw.parents if (folder / "raw_data").is_dir() and raw.name == "raw_data"), None
    ):
        return Message("inbox.run_above", folder=above)
    return Message("inbox.check_path")
