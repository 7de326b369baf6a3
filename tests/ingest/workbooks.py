"""Synthetic workbooks from text: | parts cells, ^ is merged with the cell above, and < with that to the left."""

import io
import re
from datetime import date

import xlsxwriter


def _value(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else text


def workbook(text=None, hidden=(), **tabs):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}) as book:
        for name, lines in (tabs or {"Sheet1": text}).items():
            tab = book.add_worksheet(name)
            rows = [line.strip().split("|") for line in lines.strip("\n").splitlines()]
            cells = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
            for (top, left), cell in cells.items():
                if cell in ("", "^", "<"):
                    continue
                bottom, right = top, left
                while cells.get((bottom + 1, left)) == "^":
                    bottom += 1
                while cells.get((top, right + 1)) == "<":
                    right += 1
                if (bottom, right) != (top, left):
                    tab.merge_range(top, left, bottom, right, "")
                tab.write(top, left, _value(cell))
            if name in hidden:
                tab.hide()
    return content.getvalue()
