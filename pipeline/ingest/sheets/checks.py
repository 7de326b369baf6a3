"""Faults that show only across a row's cells, or across rows."""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterator

from pipeline.notes import Note
from schemas.declare import Row

_SIZES = ("length_mm", "width_mm", "diameter_mm", "height_mm")
_SMALLEST_MM = {"concrete": 40, "masonry": 40, "aac": 25, "block": 25}
_SMALLEST_OTHER_MM = 15
_UNLIKE_PEERS, _OLDEST_DAYS = 5, 3653
_BARS = re.compile(r"(\d{1,3})\s*(?:[DSPØøΦφ∅⌀]|-\s*D)\s*(\d{1,2}(?:[.,]\d+)?)(?:\s*mm)?", re.IGNORECASE)


def parse_bars(text: str) -> list[tuple[int, float]] | None:
    """Count and diameter of each size in 4D10 or 4D13+2Ø10."""
    sizes = []
    for part in text.split("+"):
        if not (found := _BARS.fullmatch(part.strip())):
            return None
        sizes.append((int(found[1]), float(found[2].replace(",", "."))))
    return sizes if sum(count for count, _ in sizes) >= 2 and all(count and size for count, size in sizes) else None


def specimen_faults(rows: list[Row]) -> Iterator[tuple[int, Note]]:
    peers: dict[tuple[object, ...], list[float]] = defaultdict(list)
    for row in rows:
        for size in filter(row.get, _SIZES):
            peers[row["material"], row["test"], row["group"], size].append(row[size])
    usual = {key: statistics.median(values) for key, values in peers.items() if len(values) >= 3}
    spellings: dict[str, str] = {}
    for index, row in enumerate(rows):
        if (group := row["group"]) and spellings.setdefault(_spelling(group), group) != group:
            doubt = f"The group {group} is apart from {spellings[_spelling(group)]}. If they are one, spell them alike."
            yield index, Note("warning", "group_spelling", doubt)
        for size in filter(row.get, _SIZES):
            if message := _size_fault(row, size, usual.get((row["material"], row["test"], row["group"], size))):
                yield index, Note("error", "implausible_size", message)
        if row["cast_date"] and row["test_date"] and (row["test_date"] - row["cast_date"]).days > _OLDEST_DAYS:
            yield (
                index,
                Note(
                    "warning",
                    "implausible_age",
                    f"test_date {row['test_date']} is over ten years after cast_date. Check both.",
                ),
            )
        if message := _specimen_conflict(row):
            yield index, Note("error", "conflict", message)


def _spelling(group: str) -> str:
    """1;6 is 1:6 without the shift key."""
    return group.casefold().replace(" ", "").replace(";", ":")


def _size_fault(row: Row, size: str, usual: float | None) -> str | None:
    value, material = row[size], row["material"]
    mend = "If it is in cm, type it in mm, or if all are, put cm in the heading."
    if usual and not 1 / _UNLIKE_PEERS < value / usual < _UNLIKE_PEERS:
        mend = "Check its unit and its decimal mark."
        return f"{size} is {value:g}, but the other {material} specimens are about {usual:g}. {mend}"
    if material not in ("steel", None) and value < _SMALLEST_MM.get(material, _SMALLEST_OTHER_MM):
        return f"{size} is {value:g}, which is too small for {material}. {mend}"
    return None


def _specimen_conflict(row: Row) -> str | None:
    if row["diameter_mm"] and row["length_mm"] and row["width_mm"]:
        return "Both a diameter and a length and width are given. Clear whichever does not apply."
    if (
        row["area_mm2"]
        and row["length_mm"]
        and row["width_mm"]
        and row["test"] == "compression"
        and row["area_mm2"] > 1.05 * row["length_mm"] * row["width_mm"]
    ):
        return f"area_mm2 is {row['area_mm2']:g}, more than length times width. Check the three."
    if row["cast_date"] and row["test_date"] and row["test_date"] < row["cast_date"]:
        return f"test_date {row['test_date']} is before cast_date {row['cast_date']}. Check the day and the month."
    if row["material"] and row["test"] and (row["material"] == "steel") != (row["test"] == "tension"):
        return (
            f"A {row['test']} test of {row['material']} cannot be reduced: tension is for steel, and steel for tension."
        )
    return None


def frame_faults(rows: list[Row]) -> Iterator[tuple[int, Note]]:
    for index, row in enumerate(rows):
        for message in _frame_conflicts(row):
            yield index, Note("error", "conflict", message)


def _frame_conflicts(row: Row) -> Iterator[str]:
    for column in ("column_bars", "beam_bars"):
        if row[column] and not parse_bars(row[column]):
            yield f"{column} is {row[column]}. Write the count and the diameter in mm, as 4D10 or 4D13+2D10."
    if bool(row["opening_width_mm"]) != bool(row["opening_height_mm"]):
        yield "An opening needs both opening_width_mm and opening_height_mm."
    for part, whole in (
        ("opening_width_mm", "clear_length_mm"),
        ("opening_height_mm", "clear_height_mm"),
        ("column_tension_steel_mm2", "column_steel_mm2"),
        ("column_depth_mm", "clear_height_mm"),
        ("wall_thickness_mm", "clear_height_mm"),
    ):
        if row[part] and row[whole] and row[part] > row[whole]:
            yield f"{part} is {row[part]:g}, more than {whole}, {row[whole]:g}. Check both."
    if (
        row["drift_height_mm"]
        and row["clear_height_mm"]
        and not 0.3 < row["drift_height_mm"] / row["clear_height_mm"] < 3
    ):
        yield (
            f"drift_height_mm is {row['drift_height_mm']:g}, but clear_height_mm is {row['clear_height_mm']:g}. "
            "Check their units."
        )
    # With several files, each is a line of its own file.
    if (
        row["first_line"]
        and row["last_line"]
        and row["first_line"] >= row["last_line"]
        and "|" not in (row["file"] or "")
    ):
        yield f"first_line is {row['first_line']}, which is not before last_line, {row['last_line']}. Check both."
    if row["bare_frame_id"] and row["kind"] in ("bare", "wall"):
        yield f"bare_frame_id is {row['bare_frame_id']}, but only an infilled frame has a bare reference. Check kind."
