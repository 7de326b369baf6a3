"""The parts of a page, and its HTML."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from pipeline.reports.names import named
from pipeline.reports.precision import fixed, measured
from pipeline.store.folder import replacing
from pipeline.version import program_version
from pipeline.wording import Wording
from schemas.declare import Row


@dataclass(frozen=True)
class Text:
    """`style` is lead, note or banner."""

    text: str
    style: str = ""


@dataclass(frozen=True)
class Link:
    text: str
    href: str


@dataclass(frozen=True)
class Table:
    caption: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str | Link]]


@dataclass
class Figure:
    """`source` is empty until the figure has been drawn."""

    caption: str
    source: str


@dataclass(frozen=True)
class Section:
    """One that is `folded` opens on a click, and is printed only if open."""

    title: str
    blocks: Sequence["Block | None"]
    folded: bool = False

    def __bool__(self) -> bool:
        return any(self.blocks)


Block = Text | Link | Table | Figure | Section


@dataclass(frozen=True)
class Column:
    """`value` is a key of the row or a function of it. `own` marks strutlab's codes and words, which get their names.

    A number has `digits` significant digits, unless its decimal `places` are given.
    """

    heading: str
    value: str | Callable[[Row], Any]
    digits: int = 3
    own: bool = False
    numeric: bool = False
    places: int | None = None

    def of(self, row: Row) -> Any:
        return row.get(self.value) if isinstance(self.value, str) else self.value(row)


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    blocks: Sequence[Block | None] = field(default_factory=list)
    to_sign: bool = False


def table(w: Wording, caption: str, rows: Iterable[Row], *columns: Column) -> Table | None:
    """Without its empty columns, or None without rows."""
    values = [[column.of(row) for column in columns] for row in rows]
    kept = [index for index in range(len(columns)) if any(row[index] is not None for row in values)]

    def cell(value: Any, column: Column) -> str | Link:
        if isinstance(value, Link):
            return value
        if isinstance(value, float) and math.isfinite(value):
            places = column.places
            return str(measured(value, column.digits, w) if places is None else fixed(value, places, w))
        return named(value, w) if column.own and isinstance(value, str) else w.value(value)

    numeric = [columns[i].numeric or any(isinstance(row[i], int | float) for row in values) for i in kept]
    cells = [[cell(row[index], columns[index]) for index in kept] for row in values]
    return Table(caption, [w(columns[index].heading) for index in kept], numeric, cells) if values else None


@cache
def template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template(name)


def write_page(path: Path, page: Page, w: Wording) -> None:
    with replacing(path, durable=False) as file:
        file.write(template("page.html").render(page=page, w=w, version=program_version()).encode())
