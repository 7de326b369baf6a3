"""Several sizes in one cell: 5 x 5 x 5, Ø15 x 30, 15/20."""

import re
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import as_text
from pipeline.ingest.sheets.phrases import mentions, tokens

_SIZE = re.compile(r"(\d+(?:[.,]\d+)*)\s*(mm|cm|m|in)?(?![a-wyz\d])", re.IGNORECASE)
_ONE = r"(?:[Øø∅⌀Φφ]|\b[dDhHtT]\s*=?)?\s*\d+(?:[.,]\d+)?\s*(?:mm|cm)?"
_IN_TITLE = re.compile(rf"(?:\bdia\w*\.?\s*)?{_ONE}(?:\s*[x×X*/]\s*{_ONE}){{1,2}}(?<=mm|cm)")
_MEASURE = r"\s*[.:=]?\s*(\d+(?:[.,]\d+)?\s*[cm]m)"
_IN_WORDS = re.compile(
    rf"(?:\bdia(?:meter)?|\bd|[Øø∅⌀Φφ]){_MEASURE}\W+(?:dan |and )?(?:tinggi|height|t|h){_MEASURE}", re.IGNORECASE
)
_BOX, _ROUND = ("length_mm", "width_mm", "height_mm"), ("diameter_mm", "height_mm")
_UPRIGHT = ("length_mm", "height_mm", "width_mm")
_STANDARD_CYLINDERS = (["15", "30"], ["10", "20"], ["150", "300"], ["100", "200"])
_ORDERS = {
    "column_size_mm": ("column_width_mm", "column_depth_mm"),
    "beam_size_mm": ("beam_width_mm", "beam_depth_mm"),
    "opening_size_mm": ("opening_width_mm", "opening_height_mm"),
    "unit_size_mm": ("unit_length_mm", "unit_width_mm", "unit_height_mm"),
}
IN_ONE_CELL = ("size_mm", "side_mm", *_ORDERS)


def split_sizes(cell: Any, name: str, context: str) -> dict[str, str] | None:
    """Each size's text by its column, or None where the cell does not say which is which.

    `context` is what else may name the shape: the heading, the row's other cells, the title.
    """
    text = as_text(cell)
    found = _SIZE.findall(text)
    last_unit = next((unit for _, unit in reversed(found) if unit), "")
    sizes: list[Any] = [f"{number} {unit or last_unit}".strip() for number, unit in found]
    sizes = sizes if isinstance(cell, str) else [cell][: len(sizes) == 1]
    order = _ORDERS.get(name) or _order(name, [number for number, _ in found], text, context)
    if order is _BOX and len(sizes) == 1:
        sizes *= 3
    return dict(zip(order, sizes, strict=True)) if sizes and len(order) == len(sizes) else None


def _order(name: str, numbers: list[str], text: str, context: str) -> tuple[str, ...]:
    is_marked_round = mentions(text, words.CYLINDER) or re.match(r"[dD]\s*\d", text) is not None
    if len(numbers) == 3 and not is_marked_round:
        # Ukuran (p x t x l) has the height in the middle.
        return _UPRIGHT if re.search(r"\b[a-z]+ ?[x×] ?(t|h|tinggi|height) ?[x×] ?[a-gi-z]", context.lower()) else _BOX
    if len(numbers) == 1:
        return (
            _ROUND[:1]
            if is_marked_round
            else _BOX
            if name == "side_mm" or "cube" in tokens(f"{text} {context}")
            else ()
        )
    if len(numbers) == 2 and not is_marked_round and numbers[0] == numbers[1]:
        return () if mentions(context, words.CYLINDER) else _BOX[:2]
    if re.search(r"\d.*([Øø∅⌀Φφ]|\b[dD](?![a-z])|\b[dD]ia)[^\dxX×*]*\d", text):
        return _ROUND[::-1]
    # Of concrete, 15 x 30 needs no mark.
    is_standard = numbers in _STANDARD_CYLINDERS and mentions(context, "concrete")
    return _ROUND if is_marked_round or is_standard or mentions(context, words.CYLINDER) else ()


def size_in(title: str) -> str | None:
    """The one size with its unit that a title gives."""
    found = _IN_TITLE.findall(title.replace("CM", "cm").replace("MM", "mm"))
    found = found or [f"Ø{diameter} x {height}" for diameter, height in _IN_WORDS.findall(title)]
    return found[0].strip() if len(found) == 1 else None
