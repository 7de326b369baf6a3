"""The jobs of the wall-alone curves, whose bare frames may be in any campaign."""

import difflib
from collections.abc import Iterator
from functools import partial

from pipeline.flows.jobs import Deferred, Job
from pipeline.flows.results.curve_rows import curves_by_direction
from pipeline.flows.results.wall import MUST_MATCH, Tested, wall_outcome
from pipeline.flows.stored_frames import origin_of, stored_frames
from pipeline.notes import Note, Refusal
from pipeline.store.ledger import Key, Ledger
from schemas.declare import Row


def wall_jobs(ledger: Ledger) -> Iterator[Job]:
    frames, tests = stored_frames(ledger.database), ledger.current("lateral_test")

    def tested(name: str, row: Row) -> Tested:
        return Tested(
            name, row, curves_by_direction(ledger.database.of_frame("envelopes", row["campaign"], row["frame_id"]))
        )

    def call(row: Row, bares: dict[str, Row], faults: list[Note]) -> partial:
        return partial(wall_outcome, tested(row["frame_id"], row), [tested(*bare) for bare in bares.items()], faults)

    def state(row: Row) -> list[object]:
        known = tests.get((row["campaign"], row["frame_id"]))
        return [known and known.digest, *(row[name] for name in MUST_MATCH)]

    for key, row in frames.items():
        if row["kind"] != "infilled" or key not in tests or not (row["file"] or row["bare_frame_id"]):
            continue
        bares, faults = {}, []
        for name in dict.fromkeys(filter(None, map(str.strip, (row["bare_frame_id"] or "").split("|")))):
            try:
                bares[name] = _find_bare(name, row, frames)
            except Refusal as refusal:
                # A campaign that has not arrived yet is no fault of this one.
                faults.append(
                    Note("warning", "awaits_reference", str(refusal)) if refusal.note.code == "awaits" else refusal.note
                )
        usable = {name: bare for name, bare in bares.items() if bare["status"] != "excluded"}
        if bares and not usable:
            faults.append(Note("warning", "no_wall_curve", "No wall-alone curve: its bare frame is excluded."))
        inputs = {
            "its test": state(row),
            "its bare frame": {name: state(bare) for name, bare in usable.items()},
            "its problems": faults,
        }
        stale = any(frame["stale"] for frame in (row, *usable.values()))
        yield Job(
            *key, origin_of(row)._replace(stale=stale), inputs, Deferred(partial(call, row, usable, faults)), 0.02
        )


def _find_bare(name: str, row: Row, frames: dict[Key, Row]) -> Row:
    campaign, _, other = name.partition("/")
    bare = frames.get((row["campaign"], name)) or frames.get((campaign, other))
    if bare is None and other:
        raise Refusal(
            "awaits",
            f"bare_frame_id is {name}, which is not in the store. The wall-alone curve follows when it arrives.",
        )
    if bare is None:
        ids = {frame_id.lower(): frame_id for campaign, frame_id in frames if campaign == row["campaign"]}
        close = difflib.get_close_matches(name.lower(), ids, n=1)
        mend = (
            f"Did you mean {ids[close[0]]}?" if close else "Add its row, or write campaign/id for another campaign's."
        )
        raise Refusal("unknown_reference", f"bare_frame_id is {name}, but the sheet has no such frame. {mend}")
    if bare["kind"] != "bare":
        raise Refusal("wrong_reference", f"bare_frame_id is {name}, whose kind is {bare['kind']}. Name a bare frame.")
    if bare["synthetic"] and not row["synthetic"]:
        raise Refusal(
            "wrong_reference", f"bare_frame_id is {name}, which is synthetic. A real test needs a real reference."
        )
    return bare
