"""Text that a spreadsheet must not take for a formula."""

from typing import Any


def as_text(value: Any) -> Any:
    """A CSV file cannot mark a cell as text, so one that would run gets the apostrophe that spreadsheets use."""
    runs = isinstance(value, str) and len(value) > 1 and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if runs else value
