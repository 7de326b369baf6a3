"""Logger files that were packed as gzip or zip, told by their content."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO

from pipeline.ingest import limits
from pipeline.notes import Refusal

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_LITTER = re.compile(r"(^|/)([.~]|__macosx/|thumbs\.db$|desktop\.ini$)|\.tdms_index$|/$", re.IGNORECASE)
# A password raises RuntimeError, and so does a method of packing that Python lacks.
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_PIECE_BYTES = 2**22


def is_packed(data: bytes) -> bool:
    """A workbook is a zip file too, but is none of these."""
    if not data.startswith(_ZIP):
        return data.startswith(_GZIP)
    try:
        return not _WORKBOOK_PARTS & set(zipfile.ZipFile(io.BytesIO(data)).namelist())
    except _DAMAGE:
        return False


def unpack(data: bytes) -> Iterator[tuple[str | None, bytes]]:
    """Each file's name, which gzip need not keep, and its content. In the order of their names."""
    try:
        if data.startswith(_GZIP):
            yield None, _content(lambda: gzip.GzipFile(fileobj=io.BytesIO(data)))
            return
        package = zipfile.ZipFile(io.BytesIO(data))
        members = [member for member in package.infolist() if not _LITTER.search(member.filename)]
        _check_size(sum(member.file_size for member in members))
        for member in sorted(members, key=lambda member: _in_counting_order(member.filename)):
            yield member.filename, _content(partial(package.open, member))
    except _DAMAGE as error:
        raise Refusal("bad_archive.damaged", error=str(error)) from error


def _in_counting_order(name: str) -> str:
    """So that 10.csv comes after 2.csv."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold())


def _content(opened: Callable[[], IO[bytes] | gzip.GzipFile]) -> bytes:
    # Measured first, piece by piece: the size that an archive states need not be true.
    size = 0
    with opened() as stream:
        while piece := stream.read(_PIECE_BYTES):
            size += len(piece)
            _check_size(size)
    with opened() as stream:
        content = stream.read(size)
    is_tar = content[257:262] == b"ustar"
    if is_tar or is_packed(content):
        raise Refusal("bad_archive.nested")
    return content


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise Refusal("too_large.packed", limit_mib=limits.MAX_FILE_BYTES / 2**20)
