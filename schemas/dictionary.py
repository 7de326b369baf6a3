"""Writes the manual's pages that list columns: python -m schemas.dictionary"""

from collections.abc import Iterable
from pathlib import Path

from schemas.declare import Column
from schemas.sheets import SHEETS, SPELLINGS
from schemas.tables import RESULT_TABLES
from schemas.tables.bookkeeping import FILES, PROVENANCE, REPLACEMENT, RUNS
from schemas.tables.samples import SAMPLES

_GENERATED = "<!-- Written by `python -m schemas.dictionary`. Change the declarations in schemas/, not this page. -->"


def _table(headings: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    return "\n".join(
        "| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |"
        for row in (headings, ("---",) * len(headings), *rows)
    )


def _columns(columns: Iterable[Column]) -> str:
    return _table(("Column", "Type", "Meaning"), ((f"`{c.name}`", c.type, c.description) for c in columns))


def data_dictionary() -> str:
    parts = [
        "# Data dictionary",
        "Every view of results has these columns too. Where a view has a column of the same name, its own is shown.",
        _columns(PROVENANCE),
        "Each has a twin, `NAME_history`, with the rows that have left it and two more columns.",
        _columns(REPLACEMENT),
    ]
    for table in (*RESULT_TABLES.values(), FILES, RUNS, SAMPLES):
        remark = "" if table.name in RESULT_TABLES else " It has no history, and none of the common columns."
        remark += " It has `campaign`, `specimen_id` or `frame_id`, and `sample`, from 1." if table is SAMPLES else ""
        parts += [f"## {table.name}", f"{table.description}.{remark}", _columns(table.columns)]
    return "\n\n".join([parts[0], _GENERATED, *parts[1:]]) + "\n"


def sheet_columns() -> str:
    parts = [
        "# The sheets' columns",
        _GENERATED,
        "Only the columns marked * are always needed. A value outside its range rejects the row.",
    ]
    for sheet in SHEETS:
        rows = (
            (
                f"`{c.name}`" + " *" * c.required,
                c.aliases[0],
                c.description,
                f"{c.minimum:g} to {c.maximum:g}" if c.maximum else ", ".join(c.choices),
            )
            for c in sheet.columns
        )
        parts += [
            f"## {sheet.name} ({sheet.indonesian_name})",
            _table(("Column", "Indonesian", "Meaning", "Range"), rows),
        ]
    spellings = ((column, value, others) for column, values in SPELLINGS.items() for value, others in values.items())
    return "\n\n".join([*parts, "## Other spellings", _table(("Column", "Value", "Also read from"), spellings)]) + "\n"


PAGES = {"data-dictionary.md": data_dictionary, "sheet-columns.md": sheet_columns}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (Path(__file__).parents[1] / "docs" / name).write_text(page(), encoding="utf-8", newline="\n")
