"""The files that `strutlab export` writes for one frame."""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from pipeline.notes import Refusal
from pipeline.reports.exports.sap2000 import s2k
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import replacing, safe_name
from pipeline.store.frame_choice import full_name
from pipeline.store.pushover import pushover_script
from pipeline.store.struts import choose_strut
from pipeline.structure import opensees
from pipeline.struts.names import BARE
from schemas.declare import Row


def frame_files(data: CampaignData, frame: Row, model: str | None, programs: Collection[str]) -> dict[str, str]:
    """Each file's text by its name."""
    stem, files = safe_name(frame["frame_id"]), {}
    is_bare = model == BARE or frame["kind"] == "bare"
    if not is_bare:
        chosen = choose_strut(data, frame, model)
        name, strut = f"{stem}.{chosen.model}", chosen.element
        if "sap2000" in programs:
            # Struts of several campaigns may be imported into one model.
            mark = hashlib.sha256(f"{full_name(frame)} {chosen.model}".encode()).hexdigest()[:6]
            files[f"{name}.s2k"] = s2k(f"{stem[:14]}-{chosen.model[:9]}-{mark}".upper(), strut)
        if "opensees" in programs:
            files[f"{name}.strut.py"] = opensees.python_script(full_name(frame), None, strut, strut.corners[-1][0])
            files[f"{name}.strut.tcl"] = opensees.tcl_fragment(full_name(frame), strut)
    if "opensees" in programs:
        # The strut is of use even where the frame's own sections are not known.
        with suppress(*(() if is_bare else (Refusal,))):
            pushed, script = pushover_script(data, frame, BARE if is_bare else model, None)
            files[f"{stem}.{pushed}.pushover.py"] = script
    return files


def write_files(folder: Path, files: dict[str, str]) -> list[Path]:
    for name, text in files.items():
        with replacing(folder / name) as file:
            file.write(text.encode())
    return [folder / name for name in files]
