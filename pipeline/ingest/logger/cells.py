"""A line's cells, and what kind of thing each one is."""

import csv
import re

from pipeline.ingest.numbers import readings

NUMBER, CLOCK, MISSING, TEXT = "n", "c", "-", "t"
SPACES = " "

_CLOCK = re.compile(
    r"[^=]{0,24}\d:\d\d(:\d\d)?([.,:]\d+)?\s*([aApP][mM]|Z|[-+]\d\d:?\d\d)?|\d{1,4}([-/.])\d\d?\4\d{2,4}"
)
_MISSING = re.compile(
    r"|[-+*#_?. ]+|[-+]?(nan|inf|infinity|(over|under) ?(flow|load|range)?|off.?scale|ovf|ovr|ol|ofl|1[.,]#[a-z]+0*)"
    r"|n/?a|null|none|err(or)?"
    r"|burn ?out|open|off|lepas|rusak|#.*[!?A]",
    re.IGNORECASE,
)
_ACCOUNTING = re.compile(r"\(\d+[.,][\d.,]+\)|\d[\d.,]*-")
TOTAL_LABEL = re.compile(r"(?i)\W*(total|sum|jumlah|mean|average|rata-rata|rerata)\W*")
SUMMARY_LABEL = (
    r"(?i)^\W*(max|maks|min|mean|median|average|avg|mittel|rata|rerata|total|sum|jumlah|std|sd|peak|puncak)"
    r"(imum|wert|ev)?\b"
)
EXTREME_WORDS = (
    r"[pf]?(max|maks|min)(imum|imal)?|peak|puncak|tertinggi|terbesar|terendah|terkecil|ultimate?|highest|lowest"
)
FOOTER_WORDS = (
    rf"(?i)\b({EXTREME_WORDS}|mean|median|average|avg|mittel(wert)?|rata2?|rerata|total|sum|jumlah|std|stdev|sd"
    r"|deviation|deviasi)\b"
)
_FOOTER_WORD = re.compile(FOOTER_WORDS)


def split_cells(line: str, separator: str) -> list[str]:
    line = line.strip("\r\n")
    if separator == SPACES:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    if line.count('"') >= 2:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            pass
    return [cell.strip() for cell in line.split(separator)]


def kind_of(cell: str) -> str:
    # An accountant's (12.3) or 12.3- is a number that is not read, and is refused as such rather than left out.
    if readings(cell) != (None, None) or _ACCOUNTING.fullmatch(cell):
        return NUMBER
    if _MISSING.fullmatch(cell):
        return MISSING
    return CLOCK if _CLOCK.fullmatch(cell) and ": " not in cell else TEXT


def kinds_of(cells: list[str]) -> str:
    """One letter a cell, so that a row's shape can be counted and compared as a string."""
    return "".join(map(kind_of, cells))


def looks_like_samples(kinds: str) -> bool:
    return kinds.count(NUMBER) >= 2 or (NUMBER in kinds and TEXT not in kinds)


def is_footer_label(cell: str) -> bool:
    return _FOOTER_WORD.search(cell) is not None


def is_only_numbers(lines: list[str]) -> bool:
    return not re.search(r'[^\d\s,;|".:+-]', "".join(lines))
