"""All of a store's pages: the index, the calibration report, and a full and a test report for each campaign."""

import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from pipeline.events import Progress, emit
from pipeline.reports import state
from pipeline.reports.calibration_page import calibration_page
from pipeline.reports.campaign_page import campaign_page
from pipeline.reports.drafts import Draft, write_drafts
from pipeline.reports.figures import Figures
from pipeline.reports.page import Column, Link, Page, table, write_page
from pipeline.reports.signed.page import write_test_report
from pipeline.store.campaign_data import each_campaign
from pipeline.store.folder import Store
from pipeline.store.reading import Database, read_database
from pipeline.wording import Wording

_CAMPAIGNS = """
    SELECT campaign, title, language, synthetic,
        (SELECT count(*) FROM specimen_results s WHERE s.campaign = c.campaign) AS specimens,
        (SELECT count(*) FROM frames f WHERE f.campaign = c.campaign) AS frames,
        (SELECT count(*) FROM problems p WHERE p.campaign = c.campaign AND severity = 'error') AS errors,
        (SELECT count(*) FROM problems p WHERE p.campaign = c.campaign AND severity = 'warning') AS warnings,
        (SELECT max(revision) FROM test_reports t WHERE t.campaign = c.campaign) AS revision
    FROM campaigns c ORDER BY campaign
"""


def draw_reports(store: Store, language: str | None = None, redraw: bool = False, workers: int = 1) -> dict[str, Path]:
    """Draw the pages whose results have changed, or with `redraw` all. Returns each campaign's page."""
    with read_database(store) as database:
        state.part_namesakes(database)
        wanted, drawn = state.wanted_states(database), state.drawn_states(store)
        due = {name for name in wanted if redraw or wanted[name] != drawn.get(name)}
        campaigns = database.rows(_CAMPAIGNS)
        total = sum(row["campaign"] in due for row in campaigns) + (state.INDEX in due)
        with closing(write_drafts(_drafts(database, campaigns, due, language, redraw), workers)) as written:
            for done, draft in enumerate(written, start=1):
                if draft.campaign == state.INDEX:
                    w = draft.figures.w
                    write_page(state.page_path(store, state.INDEX), _index(store, campaigns, w), w)
                else:
                    state.save_states(store, drawn := drawn | {draft.campaign: wanted[draft.campaign]})
                emit(Progress(done, total))
    for name in drawn.keys() - wanted.keys():
        folder = state.page_path(store, name).parent
        # Renamed only in its case, a campaign on Windows has the same folder still.
        if not any(folder.name.casefold() == state.page_path(store, own).parent.name.casefold() for own in wanted):
            shutil.rmtree(folder, ignore_errors=True)
    state.save_states(store, wanted)
    return {name: state.page_path(store, name) for name in wanted}


def _drafts(
    database: Database, campaigns: list[dict], due: set[str], language: str | None, redraw: bool
) -> Iterator[Draft]:
    """Each campaign's report, and last the calibration report. A test report has no figures, so is written at once."""
    store = database.store

    def draft(name: str, path: Path, w: Wording, make: Callable[[Figures, Wording], Page]) -> Draft:
        figures = Figures(path.parent / "figures", w, redraw)
        return Draft(name, path, make(figures, w), figures)

    languages = {row["campaign"]: row["language"] for row in campaigns if row["campaign"] in due}
    for data in each_campaign(database, list(languages)):
        name, w = data.name, Wording(language or languages[data.name])
        reports, details = data.rows("test_reports"), data.rows("test_report_details")
        # A store of the first release has none until its next run.
        if reports and details:
            write_test_report(state.test_report_path(store, name), data, reports[0], details[0], w)
        yield draft(name, state.page_path(store, name), w, partial(campaign_page, data))
    if state.INDEX in due:
        usual = max(Counter(row["language"] for row in campaigns).most_common(1), default=("en", 0))[0]
        w = Wording(language or usual)
        yield draft(state.INDEX, store.reports / "calibration.html", w, partial(calibration_page, database))


def _index(store: Store, campaigns: list[dict], w: Wording) -> Page:
    def link(row: dict) -> Link:
        return Link(row["campaign"], state.page_path(store, row["campaign"]).relative_to(store.reports).as_posix())

    def test_report(row: dict) -> Link | None:
        path = state.test_report_path(store, row["campaign"]).relative_to(store.reports).as_posix()
        return Link(w("test_report.link", revision=row["revision"]), path) if row["revision"] else None

    listed = table(
        w,
        "",
        campaigns,
        Column("Campaign", link),
        Column("test_report.title", test_report),
        Column("Title", "title"),
        Column("Data", lambda row: "synthetic" if row["synthetic"] else "real", own=True),
        Column("Specimens", "specimens"),
        Column("Frames", "frames"),
        Column("Errors", "errors"),
        Column("Warnings", "warnings"),
    )
    return Page(w("All campaigns"), "", [Link(w("Calibration of strut models"), "calibration.html"), listed])
