"""From a sheet's bytes to validated rows, with all of its faults at once: cells, tables, meaning, checks."""

from dataclasses import dataclass, field, replace
from functools import partial

from pipeline.ingest.sheets.account import Item
from pipeline.ingest.sheets.cells import Tab, read_cells
from pipeline.ingest.sheets.headings import Named
from pipeline.ingest.sheets.ids import keep_distinct, name_sets, qualify_restarting
from pipeline.ingest.sheets.meaning import Meaning, TabReader
from pipeline.ingest.sheets.rows import RowReader, SheetRow
from pipeline.ingest.sheets.tables import Table, count_headings, find_tables
from pipeline.ingest.sheets.unexplained import is_record, may_hold_tests
from pipeline.ingest.sheets.validation import validate
from pipeline.notes import Note, Refusal
from pipeline.wording import Message
from schemas.sheets import SPECIMENS, Sheet

__all__ = ["SheetContent", "SheetRow", "read_sheet", "sheets_in"]

# A list of staff or a schedule has a number, a name and a date too, but none of these.
_OF_A_TEST = {"max_load_kn", "file", "length_mm", "diameter_mm", "size_mm", "side_mm", "area_mm2", "l_mm"}


@dataclass
class SheetContent:
    """The rows have distinct ids. Faults of the headings, and of rows without a usable id, are in `notes`.

    `others` are the sheets that the file holds besides.
    """

    rows: list[SheetRow]
    notes: list[Note]
    account: list[Item] = field(default_factory=list)
    others: set[Sheet] = field(default_factory=set)


def sheets_in(data: bytes, named: Named = ()) -> set[Sheet]:
    """The sheets that a file of any name plainly holds. Raises Refusal if it cannot be opened."""
    tabs = [
        tab for tab in read_cells(data, partial(count_headings, named=named)) if not (tab.is_hidden or is_record(tab))
    ]
    return {table.sheet for tab in tabs for table in find_tables(tab, SPECIMENS, named) if _is_plain(table)}


def _is_plain(table: Table) -> bool:
    names = table.names
    if not (table.body and names & {table.sheet.id, "serial", "group"}):
        return False
    if table.sheet is SPECIMENS:
        return len(names & _OF_A_TEST) >= 2 or (bool(names & _OF_A_TEST) and len(names - {"notes"}) >= 3)
    return len(names - {"serial", "notes", "kind", "frame_id", "series"}) >= (1 if "kind" in names else 4)


def read_sheet(data: bytes, sheet: Sheet, named: Named = (), file_name: str = "") -> SheetContent:
    """Raises Refusal where the sheet as a whole cannot be read. The file's name counts as its first title."""
    tabs = read_cells(data, partial(count_headings, named=named))
    content = SheetContent([], [])
    meanings = [meaning for tab in tabs for meaning in _read_tab(tab, sheet, named, file_name, content)]
    meanings = _without_overviews(meanings, content)
    if not meanings:
        if hidden := [tab.name for tab in tabs if tab.is_hidden and find_tables(tab, sheet, named)]:
            raise Refusal("no_headings.hidden", tabs=hidden)
        raise Refusal("no_headings", required=[column.name for column in sheet.columns if column.required])
    has_tabs = len({meaning.table.tab.name for meaning in meanings}) > 1

    def placed(note: Note, tab: str) -> Note:
        return note.but(text=Message("sheet.in_tab", tab=tab, fault=note.text)) if has_tabs else note

    refusals = [placed(meaning.refusal.note, meaning.table.tab.name) for meaning in meanings if meaning.refusal]
    if refusals and not any(meaning.entries for meaning in meanings):
        raise Refusal.of(refusals[0])
    rows = _read_rows(meanings, sheet, tabs[0].separator, content)
    content.notes += [placed(note, m.table.tab.name) for m in meanings if not m.refusal for note in m.notes] + refusals
    if sheet is SPECIMENS:
        qualify_restarting(rows)
    content.rows, dropped = keep_distinct(rows, sheet)
    lost = {row.values.get("group") for row in dropped if not row.values["exclude"]} - {None}
    for row in rows:
        row.group_lost_row = row.values.get("group") in lost
        row.notes = [placed(note, row.tab) for note in row.notes]
    content.notes += [note.at(row.line) for row in dropped for note in row.notes]
    order = {tab.name: index for index, tab in enumerate(tabs)}
    content.account.sort(key=lambda item: (order[item.tab], item.line or 0))
    return content


def _read_tab(tab: Tab, sheet: Sheet, named: Named, file_name: str, content: SheetContent) -> list[Meaning]:
    if tab.is_hidden:
        content.notes.append(Note("info", "tab_not_read.hidden", tab=tab.name))
        content.account.append(Item("tab", tab.name, why=Message("sheet.why.hidden")))
        return []
    tables = find_tables(tab, sheet, named)
    for table in tables:
        if table.sheet is not sheet:
            content.others |= {table.sheet} if _is_plain(table) else set()
            content.account.append(_table_item(table, Message("sheet.why.other_sheet", sheet=table.sheet.name)))
    if own := [table for table in tables if table.sheet is sheet]:
        return TabReader(own, file_name, named).read()
    if not any(map(_is_plain, tables)) and may_hold_tests(tab):
        content.notes.append(Note("warning", "tab_not_read.unknown", tab=tab.name))
    if not tables:
        content.account.append(Item("tab", tab.name, why=Message("sheet.why.no_table")))
    return []


def _table_item(table: Table, why: Message | None = None) -> Item:
    return Item("table", table.tab.name, table.line, read_as=None if why else table.sheet.name, why=why)


def _is_of_groups(table: Table) -> bool:
    """A strength for each id or a load for each group, and nothing that a test would need."""
    is_one_load = sum(bool(label.heading) for label in table.labels.values()) <= 2 and table.names == {
        "group",
        "max_load_kn",
    }
    return is_one_load or ("reported_strength_mpa" in table.names and not table.names & {*_OF_A_TEST, "material"})


def _without_overviews(meanings: list[Meaning], content: SheetContent) -> list[Meaning]:
    """Beside tables of tests, one with neither loads nor sizes is a summary or a schedule."""

    def has_tests(meaning: Meaning) -> bool:
        table = meaning.table
        is_whole = all(column.name in table.names for column in table.sheet.columns if column.required)
        if table.sheet is not SPECIMENS:
            return is_whole or _is_plain(table)
        if _is_of_groups(table):
            return False
        return ((is_whole or bool(table.names & _OF_A_TEST)) and not is_record(table.tab)) or _is_plain(table)

    if not any(map(has_tests, meanings)):
        return meanings
    for table in (meaning.table for meaning in meanings if not has_tests(meaning)):
        content.account.append(_table_item(table, Message("sheet.why.no_tests")))
        if may_hold_tests(replace(table.tab, lines=table.band + table.body)) and not _is_of_groups(table):
            content.notes.append(Note("warning", "tab_not_read.unknown", tab=table.tab.name).at(table.line))
    return list(filter(has_tests, meanings))


def _read_rows(meanings: list[Meaning], sheet: Sheet, separator: str | None, content: SheetContent) -> list[SheetRow]:
    reader = RowReader([entry for meaning in meanings for entry in meaning.entries], sheet, separator)
    found: dict[int, list[SheetRow]] = {}
    # The fullest table first, so that a summary of it is known for one wherever it stands.
    for index, meaning in sorted(enumerate(meanings), key=lambda pair: -len(pair[1].columns.read)):
        table = meaning.table
        rows = [reader.read(entry, table.tab.name) for entry in meaning.entries]
        headings = {heading.name: heading for heading in reversed(meaning.columns.read.values())}
        for row in rows if sheet.id not in headings else []:
            row.values[sheet.id] = row.values[sheet.id] or (row.serial and row.serial.rstrip("."))
        if sheet is SPECIMENS and sheet.id in headings:
            name_sets(rows)
        if _repeats(rows, [row for earlier in found.values() for row in earlier], sheet):
            content.account.append(_table_item(table, Message("sheet.why.repeats")))
            meaning.notes = [Note("info", "table_repeated").at(table.line)]
            continue
        content.account += [_table_item(table, meaning.refusal.text if meaning.refusal else None), *meaning.account]
        if rows:
            validate(rows, sheet, headings, meaning.is_indonesian)
        found[index] = rows
    return [row for index in sorted(found) for row in found[index]]


def _repeats(rows: list[SheetRow], earlier: list[SheetRow], sheet: Sheet) -> bool:
    """Whether each row says only what a row of another table does."""
    known = {(row.values[sheet.id], row.values.get("max_load_kn")): row.values for row in earlier}
    known |= {(name, None): values for (name, _), values in known.items()}
    twins = [known.get((row.values[sheet.id], row.values.get("max_load_kn"))) for row in rows]
    return bool(rows) and all(
        twin
        and all(
            value in (None, twin[name])
            for name, value in row.values.items()
            if name not in ("notes", "reported_strength_mpa")
        )
        for row, twin in zip(rows, twins, strict=True)
    )
