"""Finds the inbox's lab.toml and its logo. Each campaign lists them as its own, and so archives them as its own."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

LAB_FILE = "lab.toml"
# What the name of such a file begins with, among a campaign's files.
ABOVE = "../"
# A few lines are all that it holds.
_READ_BYTES = 2**16


def lab_files(inbox: Path) -> list[Path]:
    with suppress(OSError):
        files = sorted(inbox.iterdir())
        for lab_file in (path for path in files if path.name.lower() == LAB_FILE and path.is_file()):
            logo = _logo_name(lab_file)
            return [lab_file, *(path for path in files if path.name.casefold() == logo and path.is_file())]
    return []


def _logo_name(lab_file: Path) -> str | None:
    """Without reading it as TOML, so that a fault on another line does not make the logo a stray file."""
    with suppress(OSError), lab_file.open("rb") as file:
        data = file.read(_READ_BYTES)
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_wide else "utf-8-sig", "replace")
        if found := re.search(r"""^\s*(?:lab\.)?logo\s*=\s*(["'])\s*(?:\./)?(.+?)\s*\1""", text, re.MULTILINE):
            return found[2].casefold()
    return None
