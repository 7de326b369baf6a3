"""Which stored frames a user means."""

import difflib
from collections.abc import Callable
from functools import cache, partial

from pipeline.notes import Refusal, StrutlabError
from pipeline.store.campaign_data import CampaignData
from pipeline.store.reading import Database
from pipeline.struts.models import MODELS
from pipeline.struts.names import BARE, CALIBRATED, FITTED
from pipeline.wording import Message
from schemas.declare import Row


def choose_frames(database: Database, names: list[str], campaign: str | None = None) -> list[Row]:
    """Each name is an id, or campaign/id. Without names, all whose row is sound."""
    frames = [row for row in database.rows("FROM frames") if campaign in (None, row["campaign"])]
    if campaign and not database.rows("FROM campaigns WHERE campaign = ?", campaign):
        raise StrutlabError("frames.no_campaign", campaign=campaign)
    if not names:
        return [row for row in frames if row["status"] != "rejected"]
    return [_one(name, frames) for name in dict.fromkeys(names)]


def for_each_frame(database: Database, frames: list[Row], work: Callable[[CampaignData, Row], None]) -> list[Message]:
    """Returns why it could not be done for some."""
    data, refused = cache(partial(CampaignData, database)), []
    for frame in frames:
        try:
            work(data(frame["campaign"]), frame)
        except Refusal as refusal:
            refused.append(Message("{frame}: {why}", frame=full_name(frame), why=refusal.text))
    return refused


def full_name(frame: Row) -> str:
    return f"{frame['campaign']}/{frame['frame_id']}"


def _one(name: str, frames: list[Row]) -> Row:
    found = [row for row in frames if name == full_name(row)] or [row for row in frames if name == row["frame_id"]]
    if len(found) > 1:
        raise StrutlabError("frames.several", name=name, choices=list(map(full_name, found)))
    if not found:
        ids = [row["frame_id"] for row in frames]
        close = [own for own in ids if own.casefold() == name.casefold()] or difflib.get_close_matches(name, ids, n=1)
        mend = Message("did_you_mean", name=close[0]) if close else Message("frames.was_it_run")
        raise StrutlabError("frames.unknown", name=name, mend=mend)
    if found[0]["status"] == "rejected":
        raise StrutlabError("frames.rejected", name=name)
    return found[0]


def check_model(model: str | None) -> None:
    if model not in (None, *(models := (BARE, FITTED, CALIBRATED, *MODELS))):
        raise StrutlabError("no_such_model", model=model, models=list(models))
