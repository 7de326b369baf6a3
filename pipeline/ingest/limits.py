"""Limits well above real use. Past them a file is refused before it can exhaust the memory."""

from pipeline.notes import Refusal

MAX_FILE_BYTES = 2 * 2**30
MAX_SHEET_BYTES = 50 * 2**20
MAX_LINE_BYTES = 2**20
MAX_COLUMNS = 2_000
MAX_TEXT_LINES = 20_000
MAX_UNPACKED_BYTES = 2**30
MAX_WORKBOOK_CELLS = 50_000_000


def check_size(size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise Refusal("too_large.file", size_mib=size / 2**20, limit_mib=limit / 2**20)


def check_columns(count: int, line: int | None = None) -> None:
    if count > MAX_COLUMNS:
        raise Refusal("too_many_columns", columns=count, limit=MAX_COLUMNS).at(line)
