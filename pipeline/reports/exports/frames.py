"""The files that `strutlab export` writes for one frame."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.notes import Refusal
from pipeline.reports.exports.cautions import frame_cautions
from pipeline.reports.exports.sap2000 import s2k, slope_caution
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import replacing, safe_name
from pipeline.store.frame_choice import full_name
from pipeline.store.pushover import pushover_script
from pipeline.store.struts import choose_strut
from pipeline.structure import opensees
from pipeline.struts.names import BARE
from pipeline.wording import Message
from schemas.declare import Row


@dataclass(frozen=True)
class Wanted:
    """`decimal` is the mark in SAP2000's file."""

    programs: Collection[str]
    model: str | None = None
    variant: str | None = None
    decimal: str = "."


def frame_files(data: CampaignData, frame: Row, wanted: Wanted) -> tuple[dict[str, str], list[Message]]:
    """Each file's text by its name, and what their user should hear at once."""
    stem, model = data.frame_file_names[frame["frame_id"]], wanted.model
    files: dict[str, str] = {}
    cautions: list[Message] = []
    is_bare = model == BARE or frame["kind"] == "bare"
    if not is_bare:
        chosen = choose_strut(data, frame, model, wanted.variant)
        cautions = frame_cautions(data, frame, chosen)
        name = f"{stem}.{chosen.name}"
        strut = replace(chosen.element, cautions=(*cautions, *chosen.element.cautions))
        if "sap2000" in wanted.programs:
            # Struts of several campaigns may be imported into one model.
            mark = hashlib.sha256(f"{full_name(frame)} {chosen.name}".encode()).hexdigest()[:6]
            label = f"{safe_name(frame['frame_id'])[:14]}-{(chosen.variant or chosen.model)[:9]}-{mark}".upper()
            files[f"{name}.s2k"] = s2k(label, strut, wanted.decimal)
            cautions += filter(None, [slope_caution(strut)])
        if "opensees" in wanted.programs:
            files[f"{name}.strut.py"] = opensees.python_script(full_name(frame), None, strut, strut.corners[-1][0])
            files[f"{name}.strut.tcl"] = opensees.tcl_fragment(full_name(frame), strut)
    if "opensees" in wanted.programs:
        # The strut is of use even where the frame's own sections are not known.
        with suppress(*(() if is_bare else (Refusal,))):
            pushed, script = pushover_script(data, frame, BARE if is_bare else model, None, wanted.variant)
            files[f"{stem}.{pushed}.pushover.py"] = script
    return files, cautions


def write_files(folder: Path, files: dict[str, str]) -> list[Path]:
    for name, text in files.items():
        with replacing(folder / name) as file:
            file.write(text.encode())
    return [folder / name for name in files]
