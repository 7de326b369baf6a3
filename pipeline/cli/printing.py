"""Rows as a table, CSV or JSON. Data goes to standard output, and all else to standard error."""

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from pipeline.language import terminal_wording
from pipeline.reports.spreadsheet_text import as_text
from pipeline.wording import Message, Wording
from schemas.declare import Row

_TABLE_ROWS = 1000
_WIDEST_PADDED = 60


def say(text: str | Message) -> None:
    print(_worded(text), file=sys.stderr)


def answer(*lines: str | Message) -> None:
    """What the command was asked for, where that is no table."""
    print("\n".join(map(_worded, lines)))


def _worded(text: str | Message) -> str:
    return plain(terminal_wording()(text) if isinstance(text, Message) else text)


def plain(text: str) -> str:
    """Without the control characters by which a file's text could steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def print_rows(rows: list[Row], form: str, names: Sequence[str] = ()) -> None:
    names = names or list(dict.fromkeys(name for row in rows for name in row))
    print_table(names, ([row.get(name) for name in names] for row in rows), form)


def print_table(names: Sequence[str], rows: Iterable[Sequence[Any]], form: str) -> None:
    if form == "json":
        # Two columns of one name would be one key.
        keys = [name if name not in names[:index] else f"{name}_{index + 1}" for index, name in enumerate(names)]
        sys.stdout.write("[")
        for number, row in enumerate(rows):
            sys.stdout.write(("," if number else "") + "\n" + as_json(dict(zip(keys, map(_finite, row), strict=True))))
        print("\n]")
    elif form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(names)
        # Scripts read this too, so only what a spreadsheet would run is marked, and an id such as -5C is not.
        writer.writerows(
            [as_text(c) if isinstance(c, str) and re.search(r"^\s*[=@]|[(|!]", c) else c for c in row] for row in rows
        )
    else:
        _print_aligned(names, list(islice(rows, _TABLE_ROWS + 1)))


def as_json(value: Any, indent: int | None = None) -> str:
    return json.dumps(
        value, indent=indent, default=lambda other: float(other) if isinstance(other, Decimal) else str(other)
    )


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _finite(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cell(value: Any, w: Wording) -> str:
    # An Indonesian reader takes 4.125 for four thousand.
    if isinstance(value, float):
        return w.decimals(f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.5g}")
    if isinstance(value, Decimal):
        return w.decimals(str(value))
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return "" if value is None else plain(str(value)).replace("\n", " ")


def _print_aligned(names: Sequence[str], rows: list[Sequence[Any]]) -> None:
    wording = terminal_wording()
    cells = [list(names), *([_cell(value, wording) for value in row] for row in rows[:_TABLE_ROWS])]
    widths = [min(max(map(len, column)), _WIDEST_PADDED) for column in zip(*cells, strict=True)]
    numeric = [any(isinstance(row[index], int | float | Decimal) for row in rows) for index in range(len(names))]
    for line in (cells[0], ["-" * width for width in widths], *cells[1:]):
        parts = [
            cell.rjust(w) if right else cell.ljust(w) for cell, w, right in zip(line, widths, numeric, strict=True)
        ]
        print("  ".join(parts).rstrip())
    if len(rows) > _TABLE_ROWS:
        say(Message("Only the first {rows:,} rows are shown. --format csv gives all.", rows=_TABLE_ROWS))
