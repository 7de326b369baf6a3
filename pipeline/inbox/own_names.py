"""Which files of a campaign may be sheets under a name of their own, from names and sizes alone."""

import re
from collections import Counter
from collections.abc import Collection

from pipeline.inbox.folders import is_campaign_file, is_workbook_name, stem_pattern
from pipeline.store.manifest import Manifest
from schemas.sheets import Sheet

# A year of typed rows, with a logo, is smaller. A larger file is a record.
_LARGEST_WORKBOOK_BYTES, _LARGEST_TEXT_BYTES = 2**23, 2**18
# More files than this whose names differ only in their numbers come from a logger.
_LONGEST_SERIES = 31
# Opening a file takes some hundredths of a second, and no lab keeps more sheets in one folder.
MOST_OPENED = 60


def is_named_like_a_sheet(file: str, sheet: Sheet) -> bool:
    return is_workbook_name(file) and re.match(stem_pattern(sheet), file, re.IGNORECASE) is not None


def may_be_sheet(file: str, size: int) -> bool:
    if is_workbook_name(file):
        return size <= _LARGEST_WORKBOOK_BYTES
    return file.lower().endswith((".csv", ".tsv")) and size <= _LARGEST_TEXT_BYTES


def possible_sheets(manifest: Manifest, used: Collection[str]) -> list[str]:
    """The files beside campaign.toml that no row names, the likeliest first."""
    files = [
        file
        for file, entry in manifest.files.items()
        if "/" not in file and file not in used and entry.in_inbox and entry.sha256 and not is_campaign_file(file)
        if may_be_sheet(file, entry.size)
    ]
    series = Counter(map(_without_numbers, files))
    files = [file for file in files if series[_without_numbers(file)] <= _LONGEST_SERIES]
    return sorted(files, key=lambda f: (not is_workbook_name(f), series[_without_numbers(f)], f))


def _without_numbers(file: str) -> str:
    return re.sub(r"\d+", "", file)
