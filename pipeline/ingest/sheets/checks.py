"""Faults that show only across a row's cells, or across rows. `written` is each column's heading in the sheet."""

import re
import statistics
from collections import defaultdict
from collections.abc import Iterator

from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.phrases import mentions, says
from pipeline.ingest.sheets.size_checks import area_fault, swap_fault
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


def specimen_faults(rows: list[Row], written: dict[str, str]) -> Iterator[tuple[int, Note]]:
    peers: dict[tuple[object, ...], list[float]] = defaultdict(list)
    for row in rows:
        for size in filter(row.get, _SIZES):
            peers[row["material"], row["test"], row["group"], size].append(row[size])
    usual = {key: statistics.median(values) for key, values in peers.items() if len(values) >= 3}
    with_rig = {row["group"] for row in rows if row["test"] == "shear" and row["group"] and row["rig_weight_n"]}
    spellings: dict[str, str] = {}
    for index, row in enumerate(rows):
        if (group := row["group"]) and spellings.setdefault(_spelling(group), group) != group:
            yield index, Note("warning", "group_spelling", group=group, other=spellings[_spelling(group)])
        for size in filter(row.get, _SIZES):
            peer = usual.get((row["material"], row["test"], row["group"], size))
            if note := _size_fault(row[size], written[size], row["material"], peer):
                yield index, note
        if row["cast_date"] and row["test_date"] and (row["test_date"] - row["cast_date"]).days > _OLDEST_DAYS:
            test, cast = written["test_date"], written["cast_date"]
            yield index, Note("warning", "implausible_age", test_date=test, tested=row["test_date"], cast_date=cast)
        if note := _specimen_conflict(row, written) or swap_fault(row, written) or area_fault(row, written):
            yield index, note
        is_tested = row["max_load_kn"] or row["file"]
        if is_tested and row["notes"] and not row["exclude"] and says(row["notes"], words.NOT_TO_COUNT):
            yield index, Note("warning", "unread_line.remark", text=row["notes"], exclude=written["exclude"])
        if is_tested and row["test"] == "shear" and row["group"] in with_rig and row["rig_weight_n"] is None:
            yield index, Note("warning", "assumed_value.rig_weight", heading=written["rig_weight_n"])


def _spelling(group: str) -> str:
    """1;6 is 1:6 without the shift key."""
    return group.casefold().replace(" ", "").replace(";", ":")


def _size_fault(value: float, heading: str, material: str | None, usual: float | None) -> Note | None:
    if usual and not 1 / _UNLIKE_PEERS < value / usual < _UNLIKE_PEERS:
        return Note(
            "error", "implausible_size.unlike_peers", heading=heading, value=value, material=material, usual=usual
        )
    if material and material != "steel" and value < _SMALLEST_MM.get(material, _SMALLEST_OTHER_MM):
        return Note("error", "implausible_size.too_small", heading=heading, value=value, material=material)
    return None


def _specimen_conflict(row: Row, written: dict[str, str]) -> Note | None:
    if row["diameter_mm"] and row["length_mm"] and row["width_mm"]:
        return Note("error", "conflict.round_and_square")
    if (cast := row["cast_date"]) and (tested := row["test_date"]) and tested < cast:
        test_date, cast_date = written["test_date"], written["cast_date"]
        return Note(
            "error", "conflict.tested_before_cast", test_date=test_date, tested=tested, cast_date=cast_date, cast=cast
        )
    if row["material"] and row["test"] and (row["material"] == "steel") != (row["test"] == "tension"):
        return Note("error", "conflict.test_and_material", test=row["test"], material=row["material"])
    return None


def frame_faults(rows: list[Row], written: dict[str, str]) -> Iterator[tuple[int, Note]]:
    loaded = {row["series"] for row in rows if row["axial_load_kn"]}
    for index, row in enumerate(rows):
        yield from ((index, note) for note in _frame_conflicts(row, written))
        if row["kind"] != "bare" and row["opening_width_mm"] is None and _tells_of_opening(row["notes"] or ""):
            width, height = written["opening_width_mm"], written["opening_height_mm"]
            yield index, Note("warning", "unread_line.opening", text=row["notes"], width=width, height=height)
        if row["axial_load_kn"] is None and row["series"] in loaded:
            yield index, Note("info", "assumed_value.axial_load", heading=written["axial_load_kn"])


def _tells_of_opening(remark: str) -> bool:
    return mentions(remark, "opening") and not mentions(remark, f"{words.NONE}, {words.DAMAGE}")


def _frame_conflicts(row: Row, written: dict[str, str]) -> Iterator[Note]:
    for column in ("column_bars", "beam_bars"):
        if row[column] and not parse_bars(row[column]):
            yield Note("error", "conflict.bars_unreadable", heading=written[column], text=row[column])
    if bool(row["opening_width_mm"]) != bool(row["opening_height_mm"]):
        width, height = written["opening_width_mm"], written["opening_height_mm"]
        yield Note("error", "conflict.half_an_opening", width=width, height=height)
    for part, whole in (
        ("opening_width_mm", "clear_length_mm"),
        ("opening_height_mm", "clear_height_mm"),
        ("column_tension_steel_mm2", "column_steel_mm2"),
        ("column_depth_mm", "clear_height_mm"),
        ("wall_thickness_mm", "clear_height_mm"),
    ):
        if (size := row[part]) and (most := row[whole]) and size > most:
            yield Note(
                "error", "conflict.part_over_whole", part=written[part], size=size, whole=written[whole], most=most
            )
    drift_mm, clear_mm = row["drift_height_mm"], row["clear_height_mm"]
    if drift_mm and clear_mm and not 0.3 < drift_mm / clear_mm < 3:
        drift, clear = written["drift_height_mm"], written["clear_height_mm"]
        yield Note("error", "conflict.heights_unlike", drift=drift, drift_mm=drift_mm, clear=clear, clear_mm=clear_mm)
    # With several files, each is a line of its own file.
    if (first := row["first_line"]) and (last := row["last_line"]) and first >= last and "|" not in (row["file"] or ""):
        start, end = written["first_line"], written["last_line"]
        yield Note("error", "conflict.lines_reversed", first_line=start, first=first, last_line=end, last=last)
    if row["bare_frame_id"] and row["kind"] in ("bare", "wall"):
        yield Note("error", "conflict.bare_with_reference", heading=written["bare_frame_id"], text=row["bare_frame_id"])
