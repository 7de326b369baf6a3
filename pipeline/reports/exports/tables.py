"""The views as xlsx, CSV and Parquet."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from pipeline.reports.spreadsheet_text import write_for_excel
from pipeline.store.folder import replacing
from pipeline.store.layout import views
from pipeline.store.reading import Database

_EXCEL_ROWS = 2**20 - 1


def current_tables(database: Database, campaign: str | None) -> dict[str, pa.Table]:
    """Every view but the histories."""
    return {
        view.name: database.arrow(f"FROM {view.name} WHERE $1::VARCHAR IS NULL OR campaign = $1", campaign)
        if view.name != "runs"
        else database.arrow("FROM runs")
        # The means first, where a workbook opens.
        for view in sorted(views(), key=lambda view: (view.name != "group_results", view.name in ("files", "runs")))
        if not view.name.endswith("_history")
    }


def _rows(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def write_parquet(tables: dict[str, pa.Table], folder: Path) -> Path:
    for name, table in tables.items():
        with replacing(folder / "parquet" / f"{name}.parquet") as file:
            pq.write_table(table, file)
    return folder / "parquet"


def write_csv(tables: dict[str, pa.Table], folder: Path, decimal_comma: bool = False) -> Path:
    for name, table in tables.items():
        with replacing(folder / "csv" / f"{name}.csv") as file:
            write_for_excel(file, chain([table.column_names], _rows(table)), decimal_comma)
    return folder / "csv"


def write_xlsx(tables: dict[str, pa.Table], folder: Path) -> Path:
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "constant_memory": True,
        "default_date_format": "yyyy-mm-dd",
    }
    with replacing(folder / "tables.xlsx") as file, xlsxwriter.Workbook(file, options) as book:
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            for part, start in enumerate(range(0, table.num_rows, _EXCEL_ROWS)):
                tab = book.add_worksheet(f"{name} {part + 1}" if part else name)
                # Its default takes {=...} for an array formula, whatever the options.
                tab.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
                tab.freeze_panes(1, 0)
                for index, heading in enumerate(table.column_names):
                    tab.set_column(index, index, max(12, len(heading) + 2))
                tab.write_row(0, 0, table.column_names, bold)
                for number, row in enumerate(_rows(table.slice(start, _EXCEL_ROWS)), start=1):
                    tab.write_row(number, 0, row)
    return folder / "tables.xlsx"
