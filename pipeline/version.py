"""The program version that each result names."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "0.2.1"

_COMPUTING = (
    *("inbox", "ingest", "materials", "curves", "struts", "structure", "results", "engine", "store", "runs"),
    *("rounding.py", "catalogue/en", "../schemas"),
)


@cache
def program_version() -> str:
    """The release number and a digest of the code that computes, so that a fix without a new number recomputes too."""
    digest = hashlib.sha256()
    for part in (Path(__file__).parent / name for name in _COMPUTING):
        for source in sorted([part, *part.rglob("*")], key=Path.as_posix):
            if source.suffix in (".py", ".toml", ".jinja"):
                digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"
