"""Which of a frame's stored struts is meant, and that strut as an element."""

from dataclasses import dataclass

from pipeline.notes import Refusal
from pipeline.store.campaign_data import CampaignData
from pipeline.structure.strut_element import NOMINAL_MODULUS_MPA, StrutElement
from pipeline.struts.names import BACKBONE, CALIBRATED, FITTED
from pipeline.wording import Message
from schemas.declare import Row


@dataclass(frozen=True)
class ChosenStrut:
    """`direction` is that of a fitted strut."""

    model: str
    direction: str | None
    element: StrutElement


def fitted_direction(data: CampaignData, frame: Row) -> str | None:
    """The weaker of the directions whose test reached a peak."""
    peaks = [row for row in data.of("strut_fits", frame, model=BACKBONE, parameter="peak_load_kn") if row["value"]]
    return min(peaks, key=lambda row: row["value"])["direction"] if peaks else None


def choose_strut(data: CampaignData, frame: Row, model: str | None = None) -> ChosenStrut:
    """Without a `model`, the recommended one: fitted where a test gives it, else calibrated."""
    if frame["kind"] != "infilled" or frame["status"] == "rejected":
        raise Refusal("no_strut.not_infilled")
    direction = fitted_direction(data, frame)
    model = model or (FITTED if direction and frame["status"] == "ok" else CALIBRATED)
    end_mm = None
    if model == FITTED:
        if not direction:
            raise Refusal("no_strut.no_peak")
        rows = data.of("strut_backbones", frame, model=BACKBONE, direction=direction)
        end_mm = data.of("wall_curves", frame, direction=direction)[-1]["displacement_mm"]
    else:
        rows, direction = data.of("strut_backbones", frame, model=model, basis="predicted"), None
    if not rows:
        remarks = data.one("strut_predictions", frame, model=model)["remarks"]
        text = Message("no_strut.no_backbone", model=model, remarks=remarks or "needs em_mpa")
        is_unfitted = frame["file"] and not fitted_direction(data, frame)
        raise Refusal("no_strut.nor_fitted", why=text) if is_unfitted else Refusal("no_strut", why=text)
    if not (frame["clear_length_mm"] and frame["clear_height_mm"]):
        raise Refusal("no_strut.no_panel")
    backbone = tuple((row["displacement_mm"], 1e3 * row["load_kn"]) for row in rows)
    element = StrutElement(backbone, *joint_to_joint_mm(frame), frame["em_mpa"] or NOMINAL_MODULUS_MPA, end_mm)
    return ChosenStrut(model, direction, element)


def cautions(data: CampaignData, frame: Row, chosen: ChosenStrut) -> list[str]:
    """What the user of an exported strut must know."""
    checks = {
        "the bay is taken as the clear panel: give column_depth_mm and beam_depth_mm": not (
            frame["column_depth_mm"] and frame["beam_depth_mm"]
        ),
        "its results are stale": frame["stale"] or data.one("wall_results", frame)["stale"],
        "this strut is predicted: the test gives no fitted one, and strutlab status says why": frame["file"]
        and not fitted_direction(data, frame),
        "the frame is outside the model's range": data.one("strut_predictions", frame, model=chosen.model)["in_range"]
        is False,
    }
    return [caution for caution, holds in checks.items() if holds]


def joint_to_joint_mm(frame: Row) -> tuple[float, float]:
    """The span between the columns' axes, and the height from the fixed base to the beam's axis."""
    return frame["clear_length_mm"] + (frame["column_depth_mm"] or 0), frame["clear_height_mm"] + (
        frame["beam_depth_mm"] or 0
    ) / 2
