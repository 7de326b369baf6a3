"""Pages that wait for their figures. Other processes get only plots to draw: the database and the files stay here."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from pipeline.engine.executors import ProcessPool
from pipeline.reports.figures import Figures, Undrawn
from pipeline.reports.page import Page, write_page
from pipeline.reports.plot import Plot, StressField
from pipeline.wording import Wording

# Few, so that one campaign's figures are shared out too; but enough to keep a worker busy while a page is put together.
_FIGURES_A_BATCH = 4
# A worker loads matplotlib in the time of about ten figures, so it gains nothing on fewer than these.
_WORTH_WORKERS = 24

_Batch = tuple[str, list[Plot | StressField]]
_Drawings = list[tuple[bytes, bytes]]


@dataclass(frozen=True)
class Draft:
    campaign: str
    path: Path
    page: Page
    figures: Figures


def write_drafts(drafts: Iterable[Draft], workers: int) -> Generator[Draft, None, None]:
    """Yields each, in order, once its figures and its page are on disk."""
    waiting: deque[tuple[Draft, list[Undrawn], bool]] = deque()

    def batches() -> Iterator[_Batch]:
        for draft in drafts:
            undrawn = draft.figures.undrawn
            # A page with nothing to draw keeps its turn with an empty batch.
            starts = range(0, max(len(undrawn), 1), _FIGURES_A_BATCH)
            for start in starts:
                part = undrawn[start : start + _FIGURES_A_BATCH]
                waiting.append((draft, part, start == starts[-1]))
                yield draft.figures.w.language, [own.plot for own in part]

    with closing(ProcessPool(workers)) as pool:
        for drawings in _drawn(batches(), pool):
            draft, part, is_last = waiting.popleft()
            for own, (svg, png) in zip(part, drawings, strict=True):
                draft.figures.keep(own, svg, png)
            if is_last:
                write_page(draft.path, draft.page, draft.figures.w)
                draft.figures.close()
                yield draft


def _drawn(batches: Iterator[_Batch], pool: ProcessPool) -> Iterator[_Drawings]:
    """In this process, until a look ahead finds enough for the pool."""
    while ahead := list(islice(batches, _WORTH_WORKERS)):
        if sum(len(plots) for _, plots in ahead) >= _WORTH_WORKERS:
            yield from pool.map(_draw_batch, chain(ahead, batches))
        else:
            yield from map(_draw_batch, ahead)


def _draw_batch(batch: _Batch) -> _Drawings:
    language, plots = batch
    if not plots:
        return []
    from pipeline.reports.drawing import draw

    return [draw(plot, Wording(language)) for plot in plots]
