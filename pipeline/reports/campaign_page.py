"""A campaign's report: the answer first, then the evidence."""

from pipeline.reports.figures import Figures
from pipeline.reports.names import named
from pipeline.reports.page import Link, Page, Section, Text
from pipeline.reports.sections import analyses, lateral, loops, struts, untested
from pipeline.reports.sections.answer import answer, lateral_table, recommended
from pipeline.reports.sections.materials import materials
from pipeline.reports.sections.provenance import provenance
from pipeline.reports.sections.sketch import sketch
from pipeline.store.campaign_data import CampaignData
from pipeline.wording import Wording
from schemas.declare import Row

_MANY_FRAMES = 30


def campaign_page(data: CampaignData, figures: Figures, w: Wording) -> Page:
    (campaign,) = data.rows("campaigns")
    frames = [frame for frame in data.rows("frames") if frame["status"] != "rejected"]
    results = [campaign, *frames, *data.rows("specimen_results"), *data.rows("frame_results")]
    day = max(row["computed_at"] for row in results).date()
    is_long = len(frames) > _MANY_FRAMES
    blocks = [
        Link(w("All campaigns"), "../index.html"),
        Text(w("Synthetic data. This is a demonstration, and no evidence about any real wall or method."), "banner")
        if campaign["synthetic"]
        else None,
        Text(w("Some results are stale: they are from the last readable version of a file."), "banner")
        if any(row["stale"] for row in results)
        else None,
        answer(data, w),
        materials(data, figures, w),
        Section(
            w("Frames and walls"),
            [
                lateral_table(data.rows("frame_results"), w) if data.rows("strut_predictions") else None,
                Text(w("Open a frame for its evidence. Only the open ones are printed."), "note") if is_long else None,
                *(_frame(data, figures, frame, w, is_long) for frame in frames),
            ],
        ),
        provenance(data, w),
    ]
    subtitle = " · ".join(
        filter(None, (campaign["lab"], w("Campaign {name}, results of {day}", name=data.name, day=day)))
    )
    return Page(campaign["title"] or data.name, subtitle, blocks, to_sign=True)


def _frame(data: CampaignData, figures: Figures, frame: Row, w: Wording, folded: bool) -> Section:
    blocks = [
        sketch(frame, (recommended(data, frame) or {}).get("width"), w),
        lateral.record_figure(data, figures, frame, w),
        lateral.wall_figure(data, figures, frame, w),
        lateral.idealisation_table(data, frame, w),
        lateral.cycle_section(data, frame, w),
        struts.fit_section(data, figures, frame, w),
        loops.loop_section(data, figures, frame, w),
        untested.calibrated_section(data, None if folded else figures, frame, w),
        lateral.material_table(data, frame, w) if frame["kind"] == "infilled" else None,
        struts.model_section(data, figures, frame, w),
        struts.step_section(data, frame, w),
        struts.hinge_section(data, frame, w),
        analyses.pushover_section(data, figures, frame, w),
        analyses.plane_stress_section(data, figures, frame, w),
    ]
    excluded = f", {w('excluded')}" if frame["exclude"] else ""
    return Section(f"{frame['frame_id']} ({named(frame['kind'], w).lower()}{excluded})", blocks, folded)
