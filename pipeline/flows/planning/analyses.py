"""The analyses that a user asks for by command. Once asked for, each is kept current like any other result."""

from collections.abc import Iterator
from functools import cache, partial

from pipeline.flows.jobs import Job
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.results.pushover import pushover_outcome, pushover_script
from pipeline.flows.stored_frames import origin_of, stored_frames
from pipeline.notes import Note, Refusal
from pipeline.store.campaign_data import CampaignData
from pipeline.store.reading import Database
from pipeline.store.requests import Request, load_requests
from pipeline.structure import opensees
from schemas.declare import Row

_ANALYSIS_S = 0.7


def analysis_jobs(database: Database) -> Iterator[Job]:
    requests = load_requests(database.store)
    frames = stored_frames(database) if requests else {}
    data = cache(partial(CampaignData, database))
    for request in requests:
        frame = frames.get((request.campaign, request.frame_id))
        if frame is None or frame["status"] == "rejected":
            continue
        job = partial(Job, request.campaign, request.subject, origin_of(frame))
        try:
            yield job(*_PLANS[request.command](request, frame, data(request.campaign)))
        except Refusal as refusal:
            outcome = Outcome().tell([Note("warning", refusal.note.code, str(refusal))])
            yield job({"its problem": str(refusal)}, partial(Outcome, outcome.tables))


def _pushover(request: Request, frame: Row, data: CampaignData) -> tuple[Row, partial, float]:
    model, script = pushover_script(data, frame, request.name, request.options["drift_pct"])
    inputs = {"the frame or its strut": script, "OpenSees installed": opensees.is_installed(), **request.options}
    key = {"frame_id": frame["frame_id"], "model": model}
    return (
        inputs,
        partial(pushover_outcome, key, script, frame["drift_height_mm"], request.options["time_limit_s"]),
        _ANALYSIS_S,
    )


def _wall(request: Request, frame: Row, data: CampaignData) -> tuple[Row, partial, float]:
    # Imported only for those who ask, since every run comes through this module.
    from pipeline.flows.results.plane_stress import plane_stress_outcome
    from pipeline.flows.results.wall_inputs import wall_inputs

    inputs = wall_inputs(frame, request.options)
    return inputs, partial(plane_stress_outcome, frame["frame_id"], inputs), _ANALYSIS_S


_PLANS = {"pushover": _pushover, "wall": _wall}
