"""Every raw file, compressed, under its SHA-256."""

import hashlib
import os
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import zstandard

from pipeline.notes import Refusal, StrutlabError
from pipeline.store.folder import PARTIAL, replacing
from pipeline.store.held_files import remove

# Large, since a thread waits some milliseconds for its turn after each piece.
_PIECE_BYTES = 2**23
# Noisy digits seldom repeat, so hardly searching for repeats is both quicker and smaller.
_FOR_DIGITS = zstandard.ZstdCompressionParameters(strategy=1, min_match=7, hash_log=8, window_log=17, write_checksum=1)


@lru_cache
def turn_at(sha256: str) -> threading.Lock:
    """A file is not compressed while it is parsed, which takes every core. The reduction after it leaves one idle."""
    return threading.Lock()


def hash_of_large(path: Path) -> str:
    digest, piece = hashlib.sha256(), bytearray(_PIECE_BYTES)
    with path.open("rb") as file:
        while size := file.readinto(piece):
            digest.update(memoryview(piece)[:size])
    return digest.hexdigest()


@dataclass(frozen=True)
class Archive:
    root: Path

    def path(self, sha256: str) -> Path:
        return self.root.joinpath(sha256[:2], f"{sha256}.zst")

    def present(self, hashes: Collection[str]) -> set[str]:
        """Those that have a file. Listing their folders is far quicker than asking for each."""
        names: set[str] = set()
        for prefix in {sha256[:2] for sha256 in hashes}:
            with suppress(FileNotFoundError), os.scandir(self.root / prefix) as entries:
                names.update(entry.name for entry in entries)
        return {sha256 for sha256 in hashes if f"{sha256}.zst" in names}

    def keep(self, data: bytes) -> str:
        """Archive the bytes unless they are there already, and return their hash."""
        sha256 = hashlib.sha256(data).hexdigest()
        if not self._holds(sha256):
            with replacing(self.path(sha256), scratch=self.root) as target:
                target.write(zstandard.ZstdCompressor(write_checksum=True).compress(data))
        return sha256

    def keep_large(self, path: Path, sha256: str, is_unchanged: Callable[[], bool]) -> None:
        """Archive a file whose hash is known, without holding it in memory."""
        if self._holds(sha256):
            return
        with path.open("rb") as source, replacing(self.path(sha256), scratch=self.root) as target:
            size = path.stat().st_size
            stream = zstandard.ZstdCompressor(compression_params=_FOR_DIGITS).compressobj(size)
            while piece := source.read(min(_PIECE_BYTES, size - source.tell())):
                with turn_at(sha256):
                    target.write(stream.compress(piece))
            if not is_unchanged():
                raise StrutlabError("changed_while_read", path=path)
            target.write(stream.flush())

    def read(self, sha256: str) -> bytes:
        try:
            return zstandard.ZstdDecompressor().decompress(self.path(sha256).read_bytes())
        except (FileNotFoundError, zstandard.ZstdError) as error:
            raise Refusal("archive_damaged", file=self.path(sha256).name) from error

    def sweep(self) -> None:
        """Remove what a killed run left half written."""
        for partial in self.root.glob(f"*{PARTIAL}"):
            remove(partial)

    def _holds(self, sha256: str) -> bool:
        try:
            self.read(sha256)
        except Refusal:
            return False
        return True
