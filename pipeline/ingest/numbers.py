"""Numbers as they are written: 2.150,0 or 2,150.0, and 2.150, which only its neighbours can settle."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_PLAIN = {
    mark: re.compile(
        rf"[-+]?(?:\d+(?:\{mark}\d*)?|\{mark}\d+){_EXPONENT}"
        if mark == "."
        else rf"[-+]?(?:\d+(?:,\d+)?|,\d+){_EXPONENT}",
        re.ASCII,
    )
    for mark in ".,"
}
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d+)?", re.ASCII),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d+)?", re.ASCII),
}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "})
_TYPOGRAPHY |= {ord(wide): plain for wide, plain in zip("０１２３４５６７８９．，－＋", "0123456789.,-+", strict=True)}


def parse_number(text: str, decimal: str, thousands: bool = True) -> float | None:
    if not text.isascii():
        text = text.translate(_TYPOGRAPHY).strip()
    if text[1:2] == " " and text[0] in "+-":
        text = text[0] + text[1:].lstrip()
    if _PLAIN[decimal].fullmatch(text):
        return float(text.replace(",", "."))
    if thousands and _GROUPED[decimal].fullmatch(text):
        return float(re.sub(rf"[^-\d{decimal}]", "", text).replace(",", "."))
    return None


@lru_cache(maxsize=8192)
def readings(text: str) -> tuple[float | None, float | None]:
    """The value with a decimal point, and with a decimal comma."""
    return parse_number(text, "."), parse_number(text, ",")


def is_ambiguous(text: str) -> bool:
    point, comma = readings(text)
    return point is not None and comma is not None and point != comma


def decimal_votes(texts: Iterable[str]) -> Counter[str]:
    """How many of the texts can only have a decimal point, and how many only a decimal comma."""
    votes: Counter[str] = Counter()
    for text in texts:
        point, comma = readings(text)
        if (point is None) != (comma is None):
            votes["." if comma is None else ","] += 1
    return votes
