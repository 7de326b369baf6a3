"""Columns that part the rows into sets of specimens, though their heading does not say so."""

from collections import Counter
from itertools import groupby
from typing import Any

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import Line
from pipeline.ingest.sheets.headings import IGNORE, Heading, Named, Rank, column_named, setting_for
from pipeline.ingest.sheets.lines import is_ditto
from pipeline.ingest.sheets.phrases import is_made_of, mentions
from pipeline.ingest.sheets.tables import Table


def parts_into_sets(rows: list[Line], place: int, in_runs: bool = True) -> bool:
    """Whether the column has several values, each on two or more rows, and if `in_runs` on rows that are together."""
    values: list[Any] = []
    for cell in (row.at(place) for row in rows):
        values.append(values[-1] if values and (cell == "" or is_ditto(cell)) else cell)
    counts = Counter(values)
    sizes = [len(list(run)) for _, run in groupby(values)] if in_runs else counts.values()
    if len(counts) < 2 or "" in counts or min(sizes) < 2:
        return False
    # A remark here and there leaves gaps too, but uneven ones.
    return len(set(counts.values())) == 1 or all(row.at(place) != "" for row in rows)


def grouping_columns(table: Table, rows: list[Line], named: Named) -> dict[int, Heading]:
    """For a table with no groups: where the bricks came from, the water-cement ratio, or a share of some addition.

    Failing those, the part of the works.
    """
    free = {
        place: label.text
        for place, label in table.labels.items()
        if label.heading is None and setting_for(label.text, named) != IGNORE
    }
    places = [
        place
        for place, text in free.items()
        if _names_a_difference(text) and parts_into_sets(rows, place, not mentions(text, words.PARTING))
    ] or [place for place, text in free.items() if is_made_of(text, words.PLACES) and parts_into_sets(rows, place)]
    return {place: Heading(column_named("group", table.sheet), free[place], 1.0, rank=Rank.VAGUE) for place in places}


def _names_a_difference(text: str) -> bool:
    if mentions(text, f"{words.CORRECTING}, strength") and not mentions(text, words.PARTING):
        return False
    may_be = "%" in text or mentions(text, words.KINDS)
    return mentions(text, words.PARTING) or (may_be and not mentions(text, words.HARMLESS))
