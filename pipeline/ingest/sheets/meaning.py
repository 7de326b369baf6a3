"""The third stage: what a table's lines and columns mean, with an account of each."""

from dataclasses import dataclass, field
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.account import Item, line_item
from pipeline.ingest.sheets.cells import Line, as_text
from pipeline.ingest.sheets.columns import Columns, choose_columns
from pipeline.ingest.sheets.entries import Entry, fill_down, make_entries
from pipeline.ingest.sheets.headings import Heading, Named, column_named, heading_for, is_indonesian
from pipeline.ingest.sheets.lines import Kind, is_note, sort_lines
from pipeline.ingest.sheets.phrases import choices_in, mentions
from pipeline.ingest.sheets.sets import grouping_columns
from pipeline.ingest.sheets.tables import Table
from pipeline.ingest.sheets.titles import Fact, Said, read_line, read_title
from pipeline.ingest.sheets.unexplained import explain_columns
from pipeline.ingest.units import Unit
from pipeline.notes import Note, Refusal
from pipeline.wording import Message, joined
from schemas.sheets import SPECIMENS

_PASSED = {Kind.SUMMARY: Message("sheet.why.summary"), Kind.UNFILLED: Message("sheet.why.unfilled")}


@dataclass
class Meaning:
    """With a `refusal`, the table has no entries."""

    table: Table
    columns: Columns = field(default_factory=Columns)
    entries: list[Entry] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    account: list[Item] = field(default_factory=list)
    refusal: Refusal | None = None

    @property
    def is_indonesian(self) -> bool:
        return is_indonesian([label.text for label in self.table.labels.values()])


class TabReader:
    """Reads a tab's tables from the top down. What a line says holds until another line says otherwise."""

    def __init__(self, tables: list[Table], file_name: str, named: Named) -> None:
        self.tables, self.named, self.sheet = tables, named, tables[0].sheet
        self.facts: dict[str, Fact] = {}
        self.units: dict[str, Unit] = {}
        for name in (file_name.rpartition(".")[0].replace("_", " "), tables[0].tab.name):
            self.facts |= {
                k: fact
                for k, fact in read_title(name, self.sheet).items()
                if k != "age_days" or name == tables[0].tab.name
            }

    def read(self) -> list[Meaning]:
        return [self._table(table) for table in self.tables]

    def _table(self, table: Table) -> Meaning:
        meaning = Meaning(table)
        kinds = sort_lines(table)
        rows = [line for line, kind in zip(table.body, kinds, strict=True) if kind is Kind.ROW]
        for line in table.above:
            self._take(line, meaning)
        if len(self.tables) == 1 and rows:
            self._take_footer(
                [
                    line
                    for line, kind in zip(table.body, kinds, strict=True)
                    if kind is Kind.TEXT and line.number > rows[-1].number
                ]
            )
        units, test, row_facts = dict(self.units), self._test_from(table), []
        sections: list[str] = []
        pending: list[str] = []
        for line, kind in zip(table.body, kinds, strict=True):
            if kind is Kind.ROW:
                # Umur 28 hari, alone, takes the place of Umur 7 hari and leaves Variasi A above it.
                sections, pending = sections[: max(0, len(sections) - len(pending))] + pending, []
                row_facts.append(test | self.facts | self._group(" ".join(sections)))
            elif kind is Kind.TEXT:
                is_section = (
                    self.sheet is SPECIMENS
                    and bool(rows)
                    and line.number < rows[-1].number
                    and len(line.own) <= 2
                    and not is_note(line)
                )
                said = self._take(line, meaning, is_section)
                if is_section and not said.has_keys:
                    pending.append(as_text(list(line.own.values())[-1]))
                elif "group" in said.facts:
                    sections, pending = [], []
            else:
                meaning.account.append(line_item(table.tab, line, why=_PASSED[kind]))
        try:
            self._rows(meaning, rows, row_facts, units)
        except Refusal as refusal:
            meaning.refusal = refusal
        return meaning

    def _take(self, line: Line, meaning: Meaning, is_section: bool = False) -> Said:
        said = read_line(line, self.sheet, self.named)
        if is_note(line):
            said.facts = {}
        old, new = self.facts.get("material"), said.facts.get("material")
        # Further down, another material has other moulds and mixes.
        if old and new and old.cell != new.cell and line.number > self.tables[0].line:
            self.facts = {name: fact for name, fact in self.facts.items() if name in ("test", "test_date")}
        self.facts |= said.facts
        self.units |= said.units
        meaning.notes += [Note("warning", "unread_line", text=key).at(line.number) for key in said.unread]
        gives = [name for name, fact in said.facts.items() if fact.cell != ""] + [u.symbol for u in said.units.values()]
        gives += ["group"] if is_section and not said.has_keys and "group" not in meaning.table.names else []
        why = None if gives else Message("sheet.why.unexplained") if said.unread else Message("sheet.why.text")
        meaning.account.append(line_item(meaning.table.tab, line, ", ".join(gives), why))
        return said

    def _group(self, name: str) -> dict[str, Fact]:
        return {"group": Fact(Heading(column_named("group", self.sheet), name, 1.0), name)} if name else {}

    def _take_footer(self, lines: list[Line]) -> None:
        """Under a tab's only table, a key can be about nothing else."""
        for line in lines:
            said = read_line(line, self.sheet, self.named)
            self.facts = (said.facts if said.has_keys and not is_note(line) else {}) | self.facts
            self.units = said.units | self.units

    def _test_from(self, table: Table) -> dict[str, Fact]:
        """Gaya Tekan and Kuat Tarik Belah name the test, where nothing else does."""
        if self.sheet is not SPECIMENS or "test" in table.names:
            return {}
        texts = [label.text for label in table.labels.values() if label.heading or mentions(label.text, "strength")]
        tests = {test for text in texts for test in choices_in(text, "test")} - {"modulus"}
        if not tests and self._is_of_cubes(table):
            tests = {"compression"}
        if len(tests) != 1 or any(mentions(label.text, words.OTHER_TESTS) for label in table.labels.values()):
            return {}
        return {"test": Fact(Heading(column_named("test", self.sheet), "test", 1.0), tests.pop())}

    def _is_of_cubes(self, table: Table) -> bool:
        """Cubes are cast to be crushed. A cylinder may be split too, and a brick bent."""
        texts = [label.text for label in table.labels.values()] + [f.heading.written for f in self.facts.values()]
        is_named = "side_mm" in table.names or any(mentions(text, "cube") for text in texts)
        return is_named and "diameter_mm" not in table.names and not any(mentions(text, "cylinder") for text in texts)

    def _rows(
        self, meaning: Meaning, rows: list[Line], row_facts: list[dict[str, Fact]], units: dict[str, Unit]
    ) -> None:
        table = meaning.table
        cells: dict[int, list[Any]] = {place: [] for place in table.labels}
        for row in rows:
            for place, cell in enumerate(row.cells):
                if cell != "":
                    cells.setdefault(place, []).append(cell)
        columns = meaning.columns = choose_columns(table, cells, units)
        if self.sheet is SPECIMENS and "group" not in columns.names and not any("group" in f for f in row_facts):
            columns.read |= grouping_columns(table, rows, self.named)
        given = columns.names | {
            name for facts in row_facts or [self.facts] for name, f in facts.items() if f.cell != ""
        }
        notes, items = explain_columns(table, columns, rows, cells, given, self.named)
        meaning.notes += notes
        meaning.account += items
        self._check_required(meaning, given)
        filled, once = fill_down(rows, columns, self.sheet)
        meaning.notes += [Note("info", "filled_down", heading=heading.written).at(table.line) for heading in once]
        width = max(len(line.cells) for line in table.band)
        made = make_entries(zip(rows, filled, row_facts, strict=True), columns, self.sheet)
        for row, entries in zip(rows, made, strict=True):
            if table.tab.separator and any(row.cells[width:]):
                entries[0].notes.append(Note("error", "extra_cells", separator=table.tab.separator))
            meaning.entries += entries

    def _check_required(self, meaning: Meaning, given: set[str]) -> None:
        has_sets = "group" in given and any(heading.number for heading in meaning.columns.read.values())
        given = given | ({self.sheet.id} if "serial" in given or has_sets else set())
        if not (missing := [c for c in self.sheet.columns if c.required and c.name not in given]):
            return
        names = joined([heading_for(column, meaning.is_indonesian) for column in missing], "sheet.or")
        if hints := [note.text for note in meaning.notes if note.code == "misspelt_column"]:
            refusal = Refusal("missing_column.misspelt", columns=names, hints=joined(hints, "sheet.next_hint"))
        elif "test" not in given and (said := self.facts.get("test")) and mentions(said.heading.written, words.FLEXURE):
            refusal = Refusal("missing_column.flexure", columns=names, text=said.heading.written)
        else:
            refusal = Refusal("missing_column.absent", columns=names)
        raise refusal.at(meaning.table.line)
