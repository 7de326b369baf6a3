"""A campaign's test report as HTML. Its numbers are those that its digest was taken of."""

import base64
import json
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2

from pipeline.notes import Refusal
from pipeline.reports.signed import statements, tables
from pipeline.reports.signed.words import day
from pipeline.store.archive import Archive
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import replacing
from pipeline.version import program_version
from pipeline.wording import Wording
from schemas.declare import Row


def write_test_report(path: Path, data: CampaignData, report: Row, details: Row, w: Wording) -> None:
    """`report` and `details` are the campaign's rows of test_reports and test_report_details."""
    printed = json.loads(report["printed_results"])
    specimens = _in_sheet_order(printed.get("specimens", {}), data.rows("specimen_results"), "specimen_id")
    groups = _in_sheet_order(printed.get("groups", {}), data.rows("specimen_results"), "group_id")
    frames = _in_sheet_order(printed.get("frames", {}), data.rows("frames"), "frame_id")
    severities = [row["severity"] for row in data.rows("problems")]
    html = _template().render(
        w=w,
        details=details,
        logo=_logo(details, Archive(data.database.store.archive)),
        revision=report["revision"],
        revised_on=day(str(report["revised_on"]), w),
        received=_received(details["received"], w),
        digest=report["results_digest"],
        banners=_banners(data, report, severities.count("error"), w),
        warnings=severities.count("warning"),
        material_tables=tables.material_tables(specimens, groups, w),
        frame_tables=tables.frame_tables(frames, w),
        exclusions=statements.exclusions([*specimens, *frames]),
        methods=statements.methods(data.rows("specimen_results"), dict(specimens), bool(frames), w),
        changes=statements.changes(report["changes"], w),
        version=program_version().partition("+")[0],
    )
    with replacing(path, durable=False) as file:
        file.write(html.encode())


def _in_sheet_order(printed: dict[str, tables.Values], rows: list[Row], column: str) -> tables.Named:
    names = dict.fromkeys([*(row[column] for row in rows), *printed])
    return [(name, printed[name]) for name in names if name in printed]


def _banners(data: CampaignData, report: Row, errors: int, w: Wording) -> list[tuple[str, str]]:
    """Each in a word for the top of every page, and in full."""
    found = []
    if report["synthetic"]:
        found.append((w("test_report.synthetic.short"), w("test_report.synthetic")))
    if errors:
        found.append((w("test_report.errors.short"), w("test_report.errors", count=errors)))
    if any(row["stale"] for view in ("specimen_results", "frames", "frame_results") for row in data.rows(view)):
        found.append((w("test_report.stale.short"), w("test_report.stale")))
    if any(row["code"] == "still_being_written" for row in data.rows("problems")):
        found.append((w("test_report.incomplete.short"), w("test_report.incomplete")))
    return found


def _received(text: str | None, w: Wording) -> str | None:
    return day(text, w) if text and re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text


def _logo(details: Row, archive: Archive) -> str | None:
    # The run that finds the archive damaged says so among the problems.
    with suppress(Refusal):
        if details["logo_sha256"]:
            content = base64.b64encode(archive.read(details["logo_sha256"])).decode()
            return f"data:{details['logo_type']};base64,{content}"
    return None


def _css_string(text: str) -> str:
    """Within a style sheet, HTML's escapes mean nothing and do not keep a text from ending its string."""
    escaped = re.sub(r"[^\w ./-]", lambda found: f"\\{ord(found[0]):06x} ", text)
    return f'"{escaped}"'


@cache
def _template() -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["css_string"] = _css_string
    return environment.get_template("page.html")
