"""One campaign's rows, as its report and its exports ask for them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from pipeline.store.folder import safe_names
from pipeline.store.reading import Database
from pipeline.store.samples import read_samples, sample_files
from schemas.declare import Row

# A query costs milliseconds however few its rows, and so many campaigns' rows still fit in memory.
_CAMPAIGNS_A_QUERY = 20

Fetch = Callable[[str], dict[str, list[Row]]]


def by_campaign(
    database: Database, view: str, campaigns: Collection[str], columns: Collection[str] = ()
) -> dict[str, list[Row]]:
    """With all the view's columns, unless some are named."""
    selected = ", ".join(("campaign", *columns)) if columns else "*"
    found: dict[str, list[Row]] = defaultdict(list)
    # A filter keeps the view's order, which a join need not.
    query = f"SELECT {selected} FROM {view} WHERE list_contains(?::VARCHAR[], campaign)"
    for row in database.rows(query, list(campaigns)):
        found[row["campaign"]].append(row)
    return found


def _fetching(database: Database, campaigns: list[str]) -> Fetch:
    return cache(lambda view: by_campaign(database, view, campaigns))


class CampaignData:
    """Each view is fetched once, when it is first needed."""

    def __init__(self, database: Database, name: str, fetch: Fetch | None = None) -> None:
        self.database, self.name = database, name
        self._fetch = fetch or _fetching(database, [name])
        self._by_frame: dict[str, dict[str, list[Row]]] = {}

    def rows(self, view: str) -> list[Row]:
        return self._fetch(view)[self.name]

    def of(self, view: str, frame: Row, **wanted: object) -> list[Row]:
        """A frame's rows of a view that have the `wanted` values."""
        if view not in self._by_frame:
            self._by_frame[view] = defaultdict(list)
            for row in self.rows(view):
                self._by_frame[view][row["frame_id"]].append(row)
        return [row for row in self._by_frame[view][frame["frame_id"]] if all(row[k] == v for k, v in wanted.items())]

    def one(self, view: str, frame: Row, **wanted: object) -> Row:
        """The first such row, or an empty one in which every value is None."""
        return next(iter(self.of(view, frame, **wanted)), defaultdict(lambda: None))

    @cached_property
    def file_name(self) -> str:
        names = [row["campaign"] for row in self.database.rows("SELECT campaign FROM campaigns")]
        return safe_names([*names, self.name])[self.name]

    @cached_property
    def frame_file_names(self) -> dict[str, str]:
        return safe_names(frame["frame_id"] for frame in self.rows("frames"))

    @cached_property
    def _sample_files(self) -> dict[tuple[str, str], Path]:
        return sample_files(self.database, self.name)

    def samples(self, stage: str, subject: str) -> dict[str, np.ndarray]:
        path = self._sample_files.get((stage, subject))
        return read_samples(path) if path else {}


def each_campaign(database: Database, names: list[str]) -> Iterator[CampaignData]:
    for start in range(0, len(names), _CAMPAIGNS_A_QUERY):
        together = names[start : start + _CAMPAIGNS_A_QUERY]
        fetch = _fetching(database, together)
        yield from (CampaignData(database, name, fetch) for name in together)


def column(rows: list[Row], name: str) -> np.ndarray:
    return np.array([row[name] for row in rows], float)
