"""Giving each row an id of its own."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from pipeline.ingest.sheets.rows import SheetRow
from pipeline.notes import Note
from schemas.sheets import SPECIMENS, Sheet

_SETS: tuple[Callable[[SheetRow], Any], ...] = (
    lambda row: row.values["group"],
    lambda row: row.values["material"],
    lambda row: row.values["test"],
    lambda row: row.values["age_days"] and f"{row.values['age_days']}d",
    lambda row: row.values["test_date"],
    lambda row: row.values["cast_date"],
)


def name_sets(rows: list[SheetRow]) -> None:
    """Where one table's every code stands on several numbered rows, it is the code of a set."""
    counts = Counter(row.values["specimen_id"] for row in rows)
    numbered = {(row.values["specimen_id"], row.serial) for row in rows if row.serial and row.values["specimen_id"]}
    is_in_runs = (
        sum(a.values["specimen_id"] != b.values["specimen_id"] for a, b in itertools.pairwise(rows)) < len(rows) / 2
    )
    if rows and min(counts.values()) > 1 and len(numbered) == len(rows) and is_in_runs:
        for row in rows:
            row.values["group"] = row.values["group"] or row.values["specimen_id"]
            row.values["specimen_id"] += f"-{row.serial}"


def qualify_restarting(rows: list[SheetRow]) -> None:
    """Ids that start again in each set get the set's name in front. One id typed twice is a slip, and stays one."""
    by_id: dict[str, list[SheetRow]] = defaultdict(list)
    for row in rows:
        if row.values["specimen_id"]:
            by_id[row.values["specimen_id"]].append(row)
    repeated = {name: same for name, same in by_id.items() if len(same) > 1}
    if not (len(repeated) >= 2 or any(map(_is_count, repeated))):
        return
    loads = [[row.values["max_load_kn"] for row in same if row.values["max_load_kn"]] for same in repeated.values()]
    # A copied or revised table repeats loads too, and must not count twice.
    is_copy = 2 * sum(len(set(own)) < len(own) for own in loads) >= len(loads)
    tabs = [lambda row: row.tab] if all(map(_is_count, repeated)) else []
    parts: list[Callable[[SheetRow], Any]] = []

    def distinct(parts: list[Callable[[SheetRow], Any]]) -> int:
        return len({(name, *(part(row) for part in parts)) for name, same in repeated.items() for row in same})

    for part in _SETS[:1] if is_copy else (*_SETS, *tabs):
        if distinct([*parts, part]) > distinct(parts):
            parts.append(part)
    sets = {tuple(part(row) for part in parts) for same in repeated.values() for row in same}
    for row in rows:
        if row.values["specimen_id"] and (own := tuple(part(row) for part in parts)) in sets:
            row.values["specimen_id"] = "-".join(map(str, filter(None, (*own, row.values["specimen_id"]))))


def _is_count(name: str) -> bool:
    return name.isdigit() or len(name) == 1 or set(name) <= set("IVX")


def keep_distinct(rows: list[SheetRow], sheet: Sheet) -> tuple[list[SheetRow], list[SheetRow]]:
    """The rows that are kept, and those that are only reported.

    Neither of two rows with one id can be trusted, so the first is kept as rejected.
    """
    by_id: dict[str | None, list[SheetRow]] = defaultdict(list)
    for row in rows:
        name = row.values[sheet.id]
        # A frame's id names its exported files, and Windows does not tell IF from if.
        by_id[name.casefold() if name and sheet is not SPECIMENS else name].append(row)
    dropped = by_id.pop(None, [])
    for same in (same for same in by_id.values() if len(same) > 1):
        tabs = list(dict.fromkeys(row.tab for row in same))
        for row in same:
            name = row.values[sheet.id]
            column = row.headings[sheet.id].written if sheet.id in row.headings else sheet.id
            if len(tabs) > 1:
                row.notes.append(Note("error", "duplicate_id.tabs", column=column, id=name, tabs=tabs))
            else:
                row.notes.append(
                    Note("error", "duplicate_id.rows", column=column, id=name, lines=[r.line for r in same])
                )
        dropped += same[1:]
    return [same[0] for same in by_id.values()], dropped
