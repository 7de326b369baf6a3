"""What the pages share: the inbox, the store, the language, and the way to a page."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, urlencode

import jinja2

from pipeline.notes import StrutlabError
from pipeline.reports.names import QUANTITIES, capital, named
from pipeline.store.folder import Store
from pipeline.store.manifest import load_manifest, manifest_digest, manifest_path
from pipeline.store.reading import Database, read_database
from pipeline.wording import Wording
from pipeline.workbench.watcher import Watcher
from schemas.declare import Row
from schemas.sheets import SheetColumn

if TYPE_CHECKING:
    from pipeline.inbox.campaign import Campaign

# A person waits for the page, and not for another program's lock.
_WAIT_S = 2.0


class Bench:
    def __init__(self, raw: Path, store: Store, w: Wording) -> None:
        self.raw, self.store, self.w = raw, store, w
        self.watcher = Watcher(raw, store)
        self.reading = threading.RLock()

    @contextmanager
    def database(self) -> Iterator[Database]:
        """Open for one page only, so that no run waits for it. Closing one handle would drop another's lock."""
        with self.reading, read_database(self.store, _WAIT_S) as database:
            yield database

    def rows(self, query: str, *parameters: Any) -> list[Row]:
        """Nothing before the first run."""
        if not self.store.database.exists():
            return []
        with self.database() as database:
            return database.rows(query, *parameters)

    def folder(self, campaign: str) -> Path:
        """Only that of a campaign in this inbox, so that no name can lead elsewhere."""
        if not (folder := self.watcher.folders().get(campaign)):
            raise StrutlabError("bench.no_folder", campaign=campaign, inbox=self.raw)
        return folder

    def campaign(self, name: str) -> "Campaign | None":
        """Its sheets and settings as the last run read them."""
        digest = manifest_digest(self.store, name)
        return _campaign(self.store, name, digest) if digest else None

    def page(self, template: str, root: str, **values: Any) -> str:
        return _templates().get_template(template).render(w=self.w, root=root, **values)


@lru_cache(maxsize=2)
def _campaign(store: Store, name: str, digest: str) -> "Campaign":
    from pipeline.inbox.campaign import Campaign
    from pipeline.inbox.intake import Intake

    return Campaign(load_manifest(manifest_path(store, name)), Intake(store, 0), None)


def link(path: str, **query: Any) -> str:
    """Names go in the query, where a slash or a dot means nothing."""
    return f"{quote(path)}?{urlencode({name: value for name, value in query.items() if value is not None})}"


def label(column: SheetColumn, w: Wording) -> str:
    """A sheet's column as a form names it: in Indonesian, by the heading that the blank sheet has."""
    from pipeline.ingest.sheets.headings import stem_and_unit

    stem, unit = stem_and_unit(column.name)
    english = QUANTITIES[column.name][0] if column.name in QUANTITIES else stem.replace("_", " ")
    return capital(english if w.language == "en" else column.aliases[0]) + (f" ({unit.symbol})" if unit else "")


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.globals |= {"link": link, "named": named, "label": label}
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment
