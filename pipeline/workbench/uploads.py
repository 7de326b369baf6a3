"""Files that are dropped on a campaign's page."""

import posixpath
import uuid
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path

from starlette.concurrency import run_in_threadpool

from pipeline.inbox.editing import namesake, plain_name, put_in_place
from pipeline.inbox.folders import is_campaign_file, is_workbook_name
from pipeline.ingest import limits
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.notes import Refusal, StrutlabError
from pipeline.store.archive import Archive
from pipeline.store.held_files import remove
from pipeline.workbench.bench import Bench
from schemas.sheets import SHEETS

# A campaign keeps its sheets in a few workbooks. More than these are logger files.
_MOST_SHEETS = 6


def target_of(folder: Path, name: str) -> Path:
    """In the subfolder where a sheet looks for a file of that name, or else beside the sheets."""
    plain_name(name)
    for typed in [] if is_campaign_file(name) else _files_named(folder):
        within, own = posixpath.split(typed.strip().replace("\\", "/"))
        if own.casefold() == name.casefold() and within:
            with suppress(StrutlabError):
                for part in list(map(plain_name, within.split("/"))):
                    folder = namesake(folder, part) or folder / part
                break
    return namesake(folder, name) or folder / name


def _files_named(folder: Path) -> list[str]:
    files = [path for path in folder.iterdir() if is_campaign_file(path.name) or is_workbook_name(path.name)]
    named: list[str] = []
    for path in sorted(files, key=lambda path: not is_campaign_file(path.name))[:_MOST_SHEETS]:
        for sheet in SHEETS if path.is_file() and path.stat().st_size <= limits.MAX_SHEET_BYTES else ():
            # The run says what is wrong with a sheet.
            with suppress(Refusal, OSError, ValueError, LookupError):
                rows = read_sheet(path.read_bytes(), sheet, file_name=path.name).rows
                named += [name for row in rows for name in (row.values["file"] or "").split("|")]
    return named


async def receive(bench: Bench, folder: Path, target: Path, size: int, chunks: AsyncIterator[bytes]) -> None:
    """`size` is what the browser announced."""
    limit = limits.MAX_SHEET_BYTES if is_campaign_file(target.name) else limits.MAX_FILE_BYTES
    limits.check_size(size, limit)
    if not target.resolve().is_relative_to(folder) or target.is_dir():
        raise StrutlabError("bad_name", name=target.name)
    target.parent.mkdir(parents=True, exist_ok=True)
    # A run passes over this ending.
    arriving = target.with_name(f"{uuid.uuid4().hex}.part")
    try:
        with arriving.open("wb") as file:
            async for chunk in chunks:
                limits.check_size(file.tell() + len(chunk), limit)
                file.write(chunk)
                bench.watcher.hold()
        await run_in_threadpool(put_in_place, arriving, target, Archive(bench.store.archive))
    finally:
        remove(arriving)
