"""The empty sheets that `strutlab init` writes."""

import io

import xlsxwriter

from pipeline.ingest.sheets.headings import stem_and_unit
from pipeline.wording import Wording
from schemas.sheets import SPELLINGS, Sheet, SheetColumn

_ROWS = 5000
_GUIDE = "Only the yellow columns are always needed. To type in another unit, change it in the heading: max_load_kgf."


def _heading(column: SheetColumn, language: str) -> str:
    unit = stem_and_unit(column.name)[1]
    return column.name if language == "en" else column.aliases[0] + (f" ({unit.symbol})" if unit else "")


def blank_sheet(sheet: Sheet, language: str) -> bytes:
    """A workbook, since in a CSV file Excel turns 007 into 7 and 1:4 into a time, and the separator varies by
    country.
    """
    content, english, w = io.BytesIO(), language == "en", Wording(language)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        rows = book.add_worksheet(sheet.name if english else sheet.indonesian_name)
        guide = book.add_worksheet(w("help"))
        formats = {"text": book.add_format({"num_format": "@"}), "date": book.add_format({"num_format": "yyyy-mm-dd"})}
        colours = {
            True: book.add_format({"bold": True, "bg_color": "#FFD966"}),
            False: book.add_format({"bold": True, "bg_color": "#E7E6E6"}),
        }
        guide.write_string(0, 0, w(_GUIDE))
        for index, column in enumerate(sheet.columns):
            heading = _heading(column, language)
            choices = [
                value if english else others.split(", ")[0] for value, others in SPELLINGS.get(column.name, {}).items()
            ]
            meaning = w(column.description) + (f": {', '.join(choices)}" if choices else "")
            rows.set_column(index, index, max(len(heading) + 2, 14), formats.get(column.type))
            rows.write_string(0, index, heading, colours[column.required])
            rule = {"validate": "list", "source": choices, "error_type": "warning"} if choices else {"validate": "any"}
            rows.data_validation(
                1, index, _ROWS, index, {**rule, "input_title": heading[:32], "input_message": meaning}
            )
            guide.write_string(index + 2, 0, heading, colours[column.required])
            guide.write_string(index + 2, 1, meaning)
        rows.freeze_panes(1, 1)
        guide.set_column(0, 0, 34)
        guide.set_column(1, 1, 100)
    return content.getvalue()
