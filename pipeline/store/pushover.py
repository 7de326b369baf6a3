"""A stored frame and its strut as an OpenSees pushover script."""

import math

from pipeline.notes import Refusal
from pipeline.store.campaign_data import CampaignData
from pipeline.store.frame_choice import full_name
from pipeline.store.struts import choose_strut, joint_to_joint_mm
from pipeline.structure import opensees
from pipeline.structure.bars import bar_areas_mm2
from pipeline.structure.portal import Portal, Section, bar_layers
from pipeline.struts.names import BARE
from schemas.declare import Row

DEFAULT_DRIFT_PCT = 3.0
_COVER_MM, _STEEL_MODULUS_MPA = 20.0, 200_000.0
_NEEDED = (
    "clear_height_mm",
    "clear_length_mm",
    "column_depth_mm",
    "column_width_mm",
    "beam_depth_mm",
    "beam_width_mm",
    "column_tension_steel_mm2",
    "fc_mpa",
    "fy_mpa",
)


def as_portal(frame: Row) -> Portal:
    if frame["kind"] == "wall":
        raise Refusal("missing_input.no_frame_to_push")
    if missing := [name for name in _NEEDED if not frame[name]]:
        names = ", ".join(missing).replace("column_tension_steel_mm2", "column_bars")
        raise Refusal("missing_input.pushover", names=names)

    def section(member: str, face_mm2: float, total_mm2: float) -> Section:
        # Where the bars are not named, two of them make a face.
        bar_mm2 = max(bar_areas_mm2(frame[f"{member}_bars"] or ""), default=face_mm2 / 2)
        depth, inset = frame[f"{member}_depth_mm"], (frame["cover_mm"] or _COVER_MM) + math.sqrt(bar_mm2 / math.pi)
        if inset >= depth / 2 and total_mm2:
            raise Refusal("conflict.cover", member=member)
        return Section(
            depth, frame[f"{member}_width_mm"], bar_layers(depth, inset, face_mm2, total_mm2) if total_mm2 else ()
        )

    face, beam = frame["column_tension_steel_mm2"], sum(bar_areas_mm2(frame["beam_bars"] or ""))
    return Portal(
        *joint_to_joint_mm(frame),
        column=section("column", face, frame["column_steel_mm2"] or 2 * face),
        beam=section("beam", beam / 2, beam),
        fc_mpa=frame["fc_mpa"],
        ec_mpa=frame["ec_mpa"],
        fy_mpa=frame["fy_mpa"],
        es_mpa=frame["es_mpa"] or _STEEL_MODULUS_MPA,
        axial_load_n=1e3 * (frame["axial_load_kn"] or 0),
    )


def pushover_script(
    data: CampaignData, frame: Row, model: str | None, target_pct: float | None, variant: str | None = None
) -> tuple[str, str]:
    """The model, which is the recommended one unless given, and its script.

    By default a fitted strut stops with its test.
    """
    portal = as_portal(frame)
    chosen = (
        None if model == BARE or (frame["kind"] == "bare" and not model) else choose_strut(data, frame, model, variant)
    )
    target_mm = (target_pct or DEFAULT_DRIFT_PCT) / 100 * frame["drift_height_mm"]
    if chosen and chosen.direction and chosen.element.end_mm and not target_pct:
        target_mm = min(target_mm, chosen.element.end_mm)
    script = opensees.python_script(full_name(frame), portal, chosen.element if chosen else None, target_mm)
    return chosen.name if chosen else BARE, script
