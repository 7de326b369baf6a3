"""strutlab report."""

from argparse import Namespace

from pipeline.cli.printing import answer
from pipeline.cli.progress import showing
from pipeline.engine.machine import usual_workers
from pipeline.reports.site import draw_reports
from pipeline.store.folder import Store
from pipeline.store.lock import sole_writer
from pipeline.store.reading import require_store
from pipeline.wording import Message


def report(options: Namespace) -> None:
    store = require_store(Store(options.out.resolve()))
    with sole_writer(store), showing():
        pages = draw_reports(store, options.language, redraw=True, workers=usual_workers())
    for page in pages.values():
        answer(Message("Report: {path}", path=page))
