"""Every raw file, compressed, under its SHA-256."""

import hashlib
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path

import zstandard

from pipeline.notes import Refusal
from pipeline.store.folder import PARTIAL, replacing

_PIECE_BYTES = 2**22


class FileChanged(Exception):
    """The file was written to while it was being archived."""


@dataclass(frozen=True)
class Archive:
    root: Path

    def path(self, sha256: str) -> Path:
        return self.root / sha256[:2] / f"{sha256}.zst"

    def keep(self, file: BufferedReader) -> str:
        """Archive an open file unless its bytes are there already, and return their hash."""
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        if self._holds(sha256):
            return sha256
        size = file.tell()
        file.seek(0)
        is_large = size > 8 * _PIECE_BYTES
        compressor = zstandard.ZstdCompressor(level=1 if is_large else 3, write_checksum=True, threads=-is_large)
        again = hashlib.sha256()
        with replacing(self.path(sha256), scratch=self.root) as target:
            stream = compressor.compressobj(size)
            while piece := file.read(min(_PIECE_BYTES, size - file.tell())):
                again.update(piece)
                target.write(stream.compress(piece))
            if again.hexdigest() != sha256:
                raise FileChanged
            target.write(stream.flush())
        return sha256

    def read(self, sha256: str) -> bytes:
        try:
            return zstandard.ZstdDecompressor().decompress(self.path(sha256).read_bytes())
        except (FileNotFoundError, zstandard.ZstdError) as error:
            raise Refusal(
                "archive_damaged",
                f"Its copy in the archive, {self.path(sha256).name}, is missing or damaged. Copy the file into the "
                "inbox again and run, or restore the archive; then run strutlab rebuild.",
            ) from error

    def sweep(self) -> None:
        """Remove what a killed run left half written."""
        for partial in self.root.glob(f"*{PARTIAL}"):
            partial.unlink()

    def _holds(self, sha256: str) -> bool:
        try:
            self.read(sha256)
        except Refusal:
            return False
        return True
