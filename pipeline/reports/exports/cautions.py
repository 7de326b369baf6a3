"""What the user of an exported strut must know. It is said in the files, by the command and in the report."""

from pipeline.store.campaign_data import CampaignData
from pipeline.store.struts import ChosenStrut, fitted_direction
from pipeline.struts.names import CALIBRATED
from pipeline.wording import Message
from schemas.declare import Row


def frame_cautions(data: CampaignData, frame: Row, chosen: ChosenStrut) -> list[Message]:
    """Of this frame's data. The strut's own are in `StrutElement.cautions`."""
    predicted = data.one("strut_predictions", frame, model=chosen.model)
    checks = {
        Message("caution.clear_panel"): not (frame["column_depth_mm"] and frame["beam_depth_mm"]),
        Message("caution.stale"): frame["stale"] or data.one("wall_results", frame)["stale"],
        Message("caution.not_fitted"): frame["file"] and not fitted_direction(data, frame),
        Message("caution.out_of_range"): predicted["in_range"] is False,
        Message("caution.estimated_fm"): "fm_mpa" in (predicted["estimated"] or ""),
        Message("caution.calibrated"): chosen.model == CALIBRATED,
    }
    return [caution for caution, holds in checks.items() if holds]
