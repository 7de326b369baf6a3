"""The account of a sheet: what each tab, table, column and line was taken for."""

from dataclasses import dataclass

from pipeline.ingest.sheets.cells import Line, Tab
from pipeline.wording import Message


@dataclass(frozen=True)
class Item:
    """`part` is tab, table, column or line. It was `read_as` something, or passed over with a `why`."""

    part: str
    tab: str
    line: int | None = None
    column: str | None = None
    text: str | None = None
    read_as: str | None = None
    unit: str | None = None
    why: Message | None = None


def line_item(tab: Tab, line: Line, read_as: str | None = None, why: Message | None = None) -> Item:
    return Item("line", tab.name, line.number, text=line.text, read_as=read_as or None, why=why)
