"""The cells of xlsx, xls and ods workbooks, told by their content."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook

from pipeline.ingest import limits
from pipeline.notes import Refusal

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_tabs(data: bytes, fill_merged: bool = False) -> dict[str, list[list[Any]]]:
    """Each tab's rows from the first, so that a row's place is its number in the spreadsheet."""
    try:
        if data.startswith(_ZIP):
            _check_unpacked(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {name: _rows(book.get_sheet_by_name(name), fill_merged) for name in book.sheet_names}
    except (Refusal, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the compiled reader is no Exception.
        raise Refusal("bad_workbook", error=str(error)) from error


def _rows(tab: CalamineSheet, fill_merged: bool) -> list[list[Any]]:
    """With `fill_merged`, a cell merged down several rows stands in each, as the eye reads it."""
    rows = tab.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in (tab.merged_cell_ranges or []) if fill_merged else []:
        for row in rows[top + 1 : bottom + 1]:
            row[left : left + 1] = rows[top][left : left + 1]
    return rows


def _check_unpacked(package: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in package.infolist())
    if size > limits.MAX_UNPACKED_BYTES:
        raise Refusal("too_large.unpacked", size_mib=size / 2**20, limit_mib=limits.MAX_UNPACKED_BYTES / 2**20)
    # The reader allocates the whole rectangle, so one far-off cell in a tiny file can take all the memory.
    cells = 0
    for name in package.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name) or name == "content.xml":
            rows, columns = (_ods_extent if name == "content.xml" else _xlsx_extent)(_pieces(package, name))
            limits.check_columns(columns)
            cells += rows * columns
    if cells > limits.MAX_WORKBOOK_CELLS:
        raise Refusal("too_large.cells", cells=cells, limit=limits.MAX_WORKBOOK_CELLS)


def _pieces(package: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """The XML in pieces that end between two tags."""
    rest = b""
    with package.open(name) as member:
        while piece := member.read(2**22):
            whole, mark, rest = (rest + piece).rpartition(b">")
            yield whole + mark


def _xlsx_extent(pieces: Iterator[bytes]) -> tuple[int, int]:
    rows = columns = 0
    for piece in pieces:
        filled = re.findall(rb'[<:]c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', piece)
        rows = max([rows, *(int(number) for _, number in filled)])
        for letters in {letters for letters, _ in filled}:
            columns = max(columns, sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])))
    return rows, columns


def _ods_extent(pieces: Iterator[bytes]) -> tuple[int, int]:
    rows = columns = row = column = 0
    for piece in pieces:
        for kind, attributes in re.findall(rb"<table:table(-row|-cell| )([^>]*)>", piece):
            repeated = re.search(rb'-repeated="(\d+)"', attributes)
            count = int(repeated[1]) if repeated else 1
            if kind == b" ":
                row = 0
            elif kind == b"-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value-type" in attributes:
                    rows, columns = max(rows, row), max(columns, column)
    return rows, columns
