"""CSV for Excel, with text that it must not take for a formula."""

import csv
import io
from collections.abc import Iterable
from typing import IO, Any


def as_text(value: Any) -> Any:
    """A CSV file cannot mark a cell as text, so one that would run gets the apostrophe that spreadsheets use."""
    runs = isinstance(value, str) and len(value) > 1 and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if runs else value


def write_for_excel(file: IO[bytes], rows: Iterable[Iterable[Any]], decimal_comma: bool) -> None:
    """With `decimal_comma`, as Excel reads it on a machine set to Indonesian: semicolons between the cells."""

    def cell(value: Any) -> Any:
        return repr(value).replace(".", ",") if decimal_comma and isinstance(value, float) else as_text(value)

    # Excel reads UTF-8 only after its byte-order mark.
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text, delimiter=";" if decimal_comma else ",").writerows(map(cell, row) for row in rows)
    text.detach()
