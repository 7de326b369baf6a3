"""The cells of xlsx, xls and ods workbooks, told by their content."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pipeline.ingest import limits
from pipeline.notes import Refusal

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


@dataclass(frozen=True)
class WorkbookTab:
    """`merged` has the first and last cell of each merged range, as row and column from 0."""

    name: str
    rows: list[list[Any]]
    merged: list[tuple[tuple[int, int], tuple[int, int]]]
    is_hidden: bool


def read_tabs(data: bytes) -> dict[str, list[list[Any]]]:
    return {tab.name: tab.rows for tab in read_workbook(data)}


def read_workbook(data: bytes) -> list[WorkbookTab]:
    """Each tab's rows from the first, so that a row's place is its number in the spreadsheet."""
    try:
        if data.startswith(_ZIP):
            _check_unpacked(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _tab(book, tab.name, tab.visible != SheetVisibleEnum.Visible)
            for tab in book.sheets_metadata
            if tab.typ != SheetTypeEnum.ChartSheet
        ]
    except (Refusal, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the compiled reader is no Exception.
        raise Refusal("bad_workbook", error=str(error)) from error


def _tab(book: CalamineWorkbook, name: str, is_hidden: bool) -> WorkbookTab:
    tab = book.get_sheet_by_name(name)
    return WorkbookTab(name, tab.to_python(skip_empty_area=False), tab.merged_cell_ranges or [], is_hidden)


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
