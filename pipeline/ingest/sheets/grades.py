"""Finding the ordered strength in a sheet. What its text means is settled with the verdict."""

import re
from functools import lru_cache
from typing import Any

from pipeline.ingest.sheets.cells import as_text, is_number
from pipeline.ingest.sheets.headings import Heading, Rank, name_and_unit
from pipeline.ingest.sheets.phrases import mentions, tokens

_PRIME = "['’‘′`´ʼ]?"
_NUMBER = r"\d+(?:[.,]\d+)?"
# K grades go in steps of 25 from 100, which tells them from a column called K-12.
_IN_TITLE = re.compile(
    r"(?<![\w/.-])(?:K\s?[-–.]?\s?[1-9](?:00|25|50|75)"
    rf"|f{_PRIME}c{_PRIME}\s?[-=]?\s?{_NUMBER}(?:\s?(?:MPa|kgf?/cm[2²]))?|C\d\d/\d\d"
    rf"|(?:(?<=mutu )|(?<=beton )|(?<=grade )|(?<=concrete )){_NUMBER}\s?MPa)(?:\s?[/-]\s?\d+)?(?!\w)",
    re.IGNORECASE,
)


@lru_cache
def grade_in(title: str) -> str | None:
    """All the grades that a title names, so that one which names two unlike grades gives no verdict."""
    return ", ".join(dict.fromkeys(_IN_TITLE.findall(title))) or None


def holds_grades(heading: Heading, cells: list[Any]) -> bool:
    """Mutu also heads the strength that each specimen reached, and Kelas a letter."""
    unit = name_and_unit(heading.written)[1]
    if unit and unit.quantity != "stress":
        return False
    if mentions(heading.written, "specified, rencana"):
        return True
    if heading.rank == Rank.VAGUE:
        return any(grade_in(f"mutu {as_text(cell)}") for cell in cells)
    if all(map(is_number, cells)):
        return 2 * len(set(cells)) <= len(cells)
    return True


def with_heading(text: str, heading: Heading) -> str:
    """A bare number takes what its heading says: 250 under Mutu (K) is K-250."""
    if not re.fullmatch(_NUMBER, text):
        return text
    own, unit = set(tokens(heading.written)), name_and_unit(heading.written)[1]
    mark = "K-" if "k" in own else "fc' " if "fc" in own or own >= {"f", "c"} else ""
    shape = next((f" {word}" for word in ("cube", "cylinder") if word in own), "")
    return mark + text + (f" {unit.symbol}" if unit and unit.quantity == "stress" else "") + shape
