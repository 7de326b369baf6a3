"""Files for the browser to save."""

import io
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import quote

from starlette.responses import Response

from pipeline.notes import StrutlabError
from pipeline.reports.exports.frames import Wanted, frame_files
from pipeline.reports.exports.summary import write_summary
from pipeline.store.campaign_data import CampaignData
from pipeline.store.folder import safe_name
from pipeline.store.frame_choice import check_model, choose_frames
from pipeline.struts.names import CALIBRATED
from pipeline.workbench.bench import Bench
from schemas.declare import Row


def attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, media_type="application/octet-stream", headers=headers)


def summary_workbook(bench: Bench, campaign: str) -> Response:
    with bench.database() as database, tempfile.TemporaryDirectory() as scratch:
        choose_frames(database, [], campaign)
        path = write_summary(CampaignData(database, campaign), Path(scratch))
        return attachment(path.name, path.read_bytes())


def strut_files(data: CampaignData, frame: Row, form: dict[str, str]) -> Response:
    """As `strutlab export`. The form's `strut` is a model, a variant of the calibrated one, or empty."""
    choice = form.get("strut") or None
    model, variant = (CALIBRATED, choice) if choice in ("weak", "strong") else (choice, None)
    check_model(model)
    files, _ = frame_files(
        data, frame, Wanted(("sap2000", "opensees"), model, variant, "," if "comma" in form else ".")
    )
    if not files:
        raise StrutlabError("no_strut.not_infilled")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return attachment(f"{safe_name(frame['frame_id'])}-strut.zip", packed.getvalue())
