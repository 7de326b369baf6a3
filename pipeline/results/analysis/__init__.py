"""The analyses that a user asks for by command. Once asked for, each is kept current like any other result."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from pipeline.engine.jobs import Deferred, Job
from pipeline.notes import Refusal
from pipeline.results.analysis.pushover import pushover_outcome
from pipeline.results.outcome import Outcome, only_problems
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of, sound_frames
from pipeline.store.campaign_data import CampaignData
from pipeline.store.pushover import pushover_script
from pipeline.store.requests import Request, load_requests
from pipeline.structure import opensees
from schemas.declare import Row

_ANALYSIS_S = 0.7
Plan = tuple[Callable[..., Outcome], Row]


def jobs(lab: Lab) -> Iterator[Job]:
    requests = load_requests(lab.database.store)
    frames = sound_frames(lab.database) if requests else {}
    data = cache(partial(CampaignData, lab.database))
    for request in requests:
        if frame := frames.get((request.campaign, request.frame_id)):
            job = partial(Job, (request.campaign, request.subject), origin_of(frame))
            try:
                yield job(*_PLANS[request.command](request, frame, data(request.campaign)), _ANALYSIS_S)
            except Refusal as refusal:
                yield job(only_problems, {"problems": [refusal.note.but(severity="warning")]})


KIND = Kind("analysis", "Update the analyses", jobs, is_lab_wide=True, is_modelling=True)


def _pushover(request: Request, frame: Row, data: CampaignData) -> Plan:
    model, script = pushover_script(data, frame, request.name, request.options["drift_pct"])
    return pushover_outcome, {
        "key": {"frame_id": frame["frame_id"], "model": model},
        "script": Deferred({"the frame or its strut": script}, lambda: script),
        "height_mm": frame["drift_height_mm"],
        "options": request.options,
        "has_opensees": opensees.is_installed(),
    }


def _wall(request: Request, frame: Row, data: CampaignData) -> Plan:
    # Imported only for those who ask, since every run comes through this module.
    from pipeline.results.analysis.plane_stress import plane_stress_outcome
    from pipeline.results.analysis.wall_inputs import wall_inputs

    return plane_stress_outcome, {"frame_id": frame["frame_id"], "inputs": wall_inputs(frame, request.options)}


_PLANS = {"pushover": _pushover, "wall": _wall}
