"""Which bare frames an infilled one is compared with. They may be in any campaign."""

import difflib

from pipeline.engine.jobs import Key
from pipeline.notes import Note
from pipeline.wording import Message
from schemas.declare import Row


def bare_frames(row: Row, frames: dict[Key, Row]) -> tuple[dict[str, Row], list[Note]]:
    """The usable ones by the names that the row gives them, and the problems of those names."""
    bares, problems = {}, []
    for name in dict.fromkeys(filter(None, map(str.strip, (row["bare_frame_id"] or "").split("|")))):
        found = _find(name, row, frames)
        if isinstance(found, Note):
            problems.append(found)
        else:
            bares[name] = found
    usable = {name: bare for name, bare in bares.items() if bare["status"] != "excluded"}
    if bares and not usable:
        problems.append(Note("warning", "no_wall_curve.excluded"))
    return usable, problems


def _find(name: str, row: Row, frames: dict[Key, Row]) -> Row | Note:
    campaign, _, other = name.partition("/")
    bare = frames.get((row["campaign"], name)) or frames.get((campaign, other))
    if bare is None and other:
        # A campaign that has not arrived yet is no fault of this one.
        return Note("warning", "awaits_reference", name=name)
    if bare is None:
        ids = {frame_id.lower(): frame_id for campaign, frame_id in frames if campaign == row["campaign"]}
        close = difflib.get_close_matches(name.lower(), ids, n=1)
        mend = Message("did_you_mean", name=ids[close[0]]) if close else Message("unknown_reference.mend")
        return Note("error", "unknown_reference", name=name, mend=mend)
    if bare["kind"] != "bare":
        return Note("error", "wrong_reference.kind", name=name, kind=bare["kind"])
    return Note("error", "wrong_reference.synthetic", name=name) if bare["synthetic"] and not row["synthetic"] else bare
