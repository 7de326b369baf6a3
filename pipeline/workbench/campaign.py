"""A campaign's page: its files, its problems beside their rows, and its results."""

import re
from collections import defaultdict
from functools import partial
from itertools import groupby
from urllib.parse import quote

from pipeline.inbox.campaign import Campaign
from pipeline.ingest.sheets.cells import as_text, column_letter, read_cells
from pipeline.ingest.sheets.reader import SheetContent
from pipeline.ingest.sheets.tables import count_headings
from pipeline.reports.names import MODELS
from pipeline.reports.sections.answer import findings
from pipeline.reports.state import page_path, test_report_path
from pipeline.store.campaign_data import CampaignData
from pipeline.struts.names import CALIBRATED
from pipeline.workbench.bench import Bench
from schemas.declare import Row
from schemas.sheets import SHEETS

# A page stays quick with this many rows of a kind. The report and SQL have them all.
_MOST_ROWS = 200
_UNREAD = ("unread_column", "misspelt_column", "unknown_column")


def campaign_page(bench: Bench, name: str) -> Row:
    page: Row = {"name": name, "folder": bench.watcher.folders().get(name), "sheets": SHEETS, "most": _MOST_ROWS}
    if not bench.rows("FROM campaigns WHERE campaign = ?", name):
        bench.folder(name)
        return page
    campaign = bench.campaign(name)
    with bench.database() as database:
        data = CampaignData(database, name)
        problems = [row for row in data.rows("problems") if row["severity"] != "info"]
        (own,) = data.rows("campaigns")
        page |= {"title": own["title"], "synthetic": own["synthetic"], "files": data.rows("files")}
        if data.rows("frames") or data.rows("specimen_results"):
            page |= _results(bench, data)
    if campaign:
        page |= _beside_rows(campaign, problems[:_MOST_ROWS])
        entries = [(sheet, entry) for sheet in SHEETS for entry in campaign.entries[sheet.name] if entry.source]
        page["records"] = [(sheet.name, entry.row.values[sheet.id]) for sheet, entry in entries]
    return {"loose": problems[:_MOST_ROWS], "count": len(problems)} | page


def _results(bench: Bench, data: CampaignData) -> Row:
    pages = {
        "Full report": page_path(bench.store, data.name),
        "Test report to sign": test_report_path(bench.store, data.name),
    }
    models = {row["model"] for row in data.rows("strut_backbones")}
    return {
        "summary": findings(data, bench.w),
        "reports": [
            (bench.w(title), quote(path.relative_to(bench.store.root).as_posix()))
            for title, path in pages.items()
            if path.exists()
        ],
        "struts": [row for row in data.rows("frames") if row["kind"] == "infilled" and row["status"] != "rejected"],
        "models": [CALIBRATED, *(model for model in MODELS if model in models - {CALIBRATED})],
    }


def _beside_rows(campaign: Campaign, problems: list[Row]) -> Row:
    """The sheets' own cells for each row that has a problem, the problems of no row, and the headings in doubt."""
    by_row: dict[tuple[str, str, str, int], list[Row]] = defaultdict(list)
    loose = []
    places = {
        (entry.origin.sheet, entry.row.line, entry.row.values[sheet.id]): (sheet.name, entry)
        for sheet in SHEETS
        for entry in campaign.entries[sheet.name]
        if (sheet.name, entry.origin.sheet) in campaign.contents
    }
    for problem in problems:
        if found := places.get((problem["sheet"], problem["sheet_line"], problem["subject"])):
            sheet, entry = found
            own = problem | {"record": sheet if entry.source else None}
            by_row[sheet, problem["sheet"], entry.row.tab, entry.row.line].append(own)
        else:
            loose.append(problem)
    tables = []
    for (sheet, file), places_in_file in groupby(sorted(by_row), lambda place: place[:2]):
        tables += _tables(campaign, campaign.contents[sheet, file], file, {p[2:]: by_row[p] for p in places_in_file})
    doubted = [p["wording"] for p in problems if p["code"] in _UNREAD and p["wording"]]
    headings = {
        item.text: sheet
        for (sheet, _), content in campaign.contents.items()
        for item in content.account
        if item.part == "column" and item.text and not item.read_as and any(item.text in own for own in doubted)
    }
    return {"tables": tables, "loose": loose, "headings": headings}


def _tables(campaign: Campaign, content: SheetContent, file: str, rows: dict[tuple, list[Row]]) -> list[Row]:
    """`rows` has the problems by tab and line."""
    data = campaign.archive.read(campaign.manifest.files[file].sha256 or "")
    tabs = read_cells(data, partial(count_headings, named=campaign.settings.columns))
    cells = {(tab.name, line.number): line.cells for tab in tabs for line in tab.lines}
    columns = [item for item in content.account if item.part == "column"]
    tables: dict[tuple[str, int], Row] = {}
    for (tab, line), problems in rows.items():
        start = max((c.line or 0 for c in columns if c.tab == tab and (c.line or 0) <= line), default=0)
        own = [column for column in columns if (column.tab, column.line) == (tab, start)]
        typed = {column_letter(place): as_text(cell) for place, cell in enumerate(cells.get((tab, line), []))}
        shown = [(typed.get(c.column or "", ""), any(_is_about(p, c.text, c.read_as) for p in problems)) for c in own]
        table = tables.setdefault((tab, start), {"file": file, "tab": tab, "columns": own, "rows": []})
        table["rows"].append({"line": line, "cells": shown, "problems": problems})
    return list(tables.values())


def _is_about(problem: Row, heading: str | None, column: str | None) -> bool:
    """A problem's first sentence names its cells, by heading or by column. One in a logger file is about `file`."""
    if problem["file"] != problem["sheet"]:
        return column == "file"
    fault = re.split(r"\.\s+[A-Z]", problem["message"].partition(": ")[2], maxsplit=1)[0]
    return any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", fault) for name in filter(None, (heading, column)))
