"""Which of the lines above a block name its columns and give their units."""

import re
from dataclasses import dataclass

from pipeline.ingest import vocabulary as words
from pipeline.ingest.logger.block import Block
from pipeline.ingest.logger.cells import NUMBER, SPACES, TEXT, kind_of, split_cells
from pipeline.ingest.units import Unit, as_load, has_multiplier, is_count_or_time, parse_unit, split_label

_UNIT_ROW_LABEL = re.compile(r"(y )?(units?|satuan|einheit|unite|単位|单位)( label)?")
# A strain marked so is a plain ratio. A bare dash may only mean that nobody typed the unit.
_DIMENSIONLESS = re.compile(r"\s*[(\[][-–][)\]]$")


@dataclass(frozen=True)
class Heading:
    name: str
    unit: Unit | None
    label: str


@dataclass(frozen=True)
class Header:
    """One heading a column. `title` is the other text above it, such as a specimen's name."""

    headings: tuple[Heading, ...]
    line: int
    title: tuple[str, ...] = ()


def heading(label: str, unit_cell: str = "", beside: str = "") -> Heading:
    """`beside` is the column's text in the header's other rows."""
    name, inline = split_label(label)
    unit, label = parse_unit(unit_cell), " ".join(label.split())
    if not unit and not inline and words.STRAIN(label) and _DIMENSIONLESS.search(unit_cell or label):
        name, inline = _DIMENSIONLESS.sub("", label), parse_unit("mm/mm")
    is_bracketed = label.endswith((")", "]"))
    if unit is None and inline is None and unit_cell.strip("()[]- "):
        unit = Unit(unit_cell, "other")
    conflict = unit and inline and is_bracketed and unit.quantity == inline.quantity and unit.factor != inline.factor
    is_symbol = unit and unit.symbol in ("N", "t") and is_count_or_time(label)
    if (
        conflict
        or is_symbol
        or has_multiplier(f"{name} {beside}")
        or (not parse_unit(unit_cell) and has_multiplier(unit_cell))
    ):
        return Heading(label, None, label)
    name, unit = label if unit and inline != unit and not is_bracketed else name, unit or inline
    return Heading(name, unit and as_load(name, unit), label)


def find_header(block: Block) -> Header | None:
    rows = [_aligned(line, block) for line in block.above]
    columns = sorted(block.numeric)
    cells = [[row[index] if index < len(row) else "" for index in columns] for row in rows]
    names, units = _nearest(rows, cells)
    if units is None:
        units = next((i for i in reversed(range(len(rows))) if _is_labelled_units(rows[i], cells[i])), None)
        units = units if names is not None else None
    elif names is None:
        names = _names_above(units, cells)
    if names is None and units is None:
        return None
    name_row, unit_row = ([] if index is None else rows[index] for index in (names, units))
    if unit_row and _UNIT_ROW_LABEL.fullmatch(words.fold(unit_row[0])):
        unit_row = ["", *unit_row[1:]]
    width = max(len(name_row), len(unit_row))
    name_row, unit_row = ([*row, *[""] * (width - len(row))] for row in (name_row, unit_row))
    top = names if names is not None else units or 0
    others = [row for index, row in enumerate(rows) if top - 1 <= index <= top + 3 and index not in (names, units)]
    beside = [
        " ".join(c for row in others for c in row[i : i + 1] if len(c) < 20 and re.search(r"(?i)(^|\()x ?[01]", c))
        for i in range(width)
    ]
    headings = tuple(map(heading, name_row, unit_row, beside))
    title = tuple(line.strip() for line, row in zip(block.above, rows[:top], strict=False) if any(row))
    return Header(headings, block.first_line - len(rows) + top, title)


def heads_units(label: str) -> bool:
    return _UNIT_ROW_LABEL.fullmatch(re.sub(r" ?\d+$", "", words.fold(label))) is not None


def _nearest(rows: list[list[str]], cells: list[list[str]]) -> tuple[int | None, int | None]:
    """Going up from the samples, the first row that is plainly names, or else plainly units."""
    fallback, apart = None, False
    for index in reversed(range(len(rows))):
        mine = cells[index]
        if _is_units(mine) and not _is_key_and_unit(rows[index]):
            return None, index
        if _is_names(mine):
            return index, None
        kinds = [kind_of(cell) for cell in mine]
        # Numbers that stand apart from the block are another table's, and so is the header above them.
        if 2 * kinds.count(NUMBER) >= len(mine) and (apart or fallback is not None):
            break
        if fallback is None and 2 * kinds.count(TEXT) > len(mine):
            fallback = index
        apart = apart or not any(rows[index])
    return fallback, None


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-[]() ")]
    known = [cell for cell in filled if parse_unit(cell)]
    # "t, P, d" and "No, t, d" are names.
    if all(cell in ("t", "d", "T", "D", "H", "V", "h") for cell in known) and set(known) != {"V"}:
        return False
    if any(kind_of(cell) == NUMBER or (cell not in known and split_label(cell)[1]) for cell in filled):
        return False
    return 2 * len(known) >= len(filled) or (len(known) >= 2 and max(map(len, filled)) <= 12)


def _is_key_and_unit(row: list[str]) -> bool:
    """ "Force unit, kN" speaks of a channel that need not be the second column."""
    return len(list(filter(None, row))) == 2 and len(row[0]) > 3 and words.has_role(row[0]) and not parse_unit(row[0])


def _is_names(cells: list[str]) -> bool:
    texts = [cell for cell in cells if kind_of(cell) == TEXT and not re.search(r"=|: ", cell)]
    # "Zero 0.1 kN" and "U10M 500 kN" are a channel's settings.
    with_unit = sum(
        unit is not None and not re.search(r"\s[-+]?(\d+[.,]\d+|\d*0)$", name) for name, unit in map(split_label, texts)
    )
    if 2 * len(texts) <= len(cells):
        return with_unit >= 2
    return with_unit >= 1 or 2 * sum(map(words.has_role, texts)) > len(cells)


def _names_above(units: int, cells: list[list[str]]) -> int | None:
    filled = [index for index in reversed(range(units)) if 2 * sum(map(bool, cells[index])) > len(cells[index])]
    for index in filled:
        texts = [cell for cell in cells[index] if kind_of(cell) == TEXT]
        if 2 * len(texts) > len(cells[index]) or (index == units - 1 and len(texts) >= 2):
            return index
    return units - 1 if units - 1 in filled else None


def _is_labelled_units(row: list[str], cells: list[str]) -> bool:
    return bool(row) and bool(_UNIT_ROW_LABEL.fullmatch(words.fold(row[0]))) and any(map(parse_unit, cells))


def _aligned(line: str, block: Block) -> list[str]:
    """A header line's cells. Between spaces, a name's own spaces have to be told from those between names."""
    line = re.sub(r"^\s*(#+|//|%(?=\s*\w\w))\s*(?=\w)", "", line)
    if block.dialect.separator != SPACES:
        return block.under_columns(split_cells(line, block.dialect.separator))
    tokens = split_cells(line, SPACES)
    ways = [
        re.split(r"\s{2,}|\t", line.strip()),
        _glue(tokens, r"[(\[].*"),
        re.split(r"(?<=[)\]])\s+", line.strip()),
        _glue(tokens, None),
        tokens,
    ]
    ways = [tokens] if '"' in line else ways
    width = max(block.numeric | block.clocks) + 1
    for way in ways:
        if width <= len(way) <= block.width or (len(way) == width + 1 and not split_label(way[-1])[1]):
            return way
    for way in ways:
        if len(way) == width - 1 and {0, 1} <= block.clocks:
            return ["", *way]
    return []


def _glue(tokens: list[str], pattern: str | None) -> list[str]:
    """Join to the name before it each token that matches `pattern`, or without one each unit."""
    joined: list[str] = []
    for token in tokens:
        belongs = re.fullmatch(pattern, token) if pattern else parse_unit(token)
        if belongs and joined and not parse_unit(joined[-1]):
            joined[-1] += f" {token}"
        else:
            joined.append(token)
    return joined
