"""The SQL page. A query runs in a process of its own, which can be stopped whatever it is doing."""

import io
import json
import subprocess
import threading
import tomllib
from pathlib import Path
from typing import Any

from pipeline.children import child
from pipeline.notes import StrutlabError
from pipeline.reports.spreadsheet_text import write_for_excel
from pipeline.store.layout import views
from pipeline.wording import Message
from pipeline.workbench.bench import Bench
from schemas.declare import Row

LIMIT_S = 20
# More than a person reads on a page, and more than a lab's tables hold but for the samples.
SHOWN_ROWS, SAVED_ROWS = 500, 100_000
# Windows passes no longer command line to a process than four times this.
_LONGEST_QUERY = 8000


def examples() -> dict[str, str]:
    """The manual's queries, by their titles."""
    return tomllib.loads(Path(__file__).with_name("queries.toml").read_text("utf-8"))


def query_page(bench: Bench, sql: str) -> Row:
    page: Row = {"sql": sql, "examples": examples(), "most": SHOWN_ROWS}
    page["views"] = sorted((view for view in views() if not view.name.endswith("_history")), key=lambda view: view.name)
    try:
        names, *rows = _run(bench, sql, SHOWN_ROWS + 1) if sql.strip() else [[]]
    except StrutlabError as error:
        return page | {"failure": error.text}
    return page | {"names": names, "rows": rows[:SHOWN_ROWS], "is_cut": len(rows) > SHOWN_ROWS}


def as_csv(bench: Bench, sql: str) -> bytes:
    """For Excel in the page's language. A result that is too long is refused, not cut short."""
    rows = _run(bench, sql, SAVED_ROWS + 1)
    if len(rows) > SAVED_ROWS + 1:
        raise StrutlabError("bench.too_many_rows", most=SAVED_ROWS)
    file = io.BytesIO()
    write_for_excel(file, rows, decimal_comma=bench.w.language == "id")
    return file.getvalue()


def _run(bench: Bench, sql: str, most_rows: int) -> list[list[Any]]:
    """The names of the columns, and then the rows."""
    if len(sql) > _LONGEST_QUERY or "\0" in sql:
        raise StrutlabError("bench.query_too_long", most=_LONGEST_QUERY)
    arguments = ("pipeline.workbench.worker", "query", str(bench.store.root), sql, str(most_rows))
    with child(*arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        timer = threading.Timer(LIMIT_S, process.kill)
        timer.start()
        printed = process.stdout.read() if process.stdout else b""
        timer.cancel()
    if not printed.endswith(b"\n"):
        raise StrutlabError("bench.query_stopped", seconds=LIMIT_S)
    kind, said = json.loads(printed)
    if kind == "failure":
        raise StrutlabError("{text}", text=Message.from_json(said))
    return list(said)
