"""Which of a frame's stored struts is meant, and that strut as an element."""

from dataclasses import dataclass

from pipeline.curves.envelope import REPEAT_TOLERANCE
from pipeline.notes import Refusal
from pipeline.store.campaign_data import CampaignData
from pipeline.structure.strut_element import NOMINAL_MODULUS_MPA, StrutElement
from pipeline.struts.backbone import model_end_mm, softens
from pipeline.struts.frame import Point
from pipeline.struts.names import BACKBONE, CALIBRATED, FITTED
from pipeline.struts.pinching import CAUTIOUS, Pinching
from pipeline.wording import Message
from schemas.declare import Row


@dataclass(frozen=True)
class ChosenStrut:
    """`direction` is that of a fitted strut, and `variant` that of a calibrated one."""

    model: str
    direction: str | None
    element: StrutElement
    variant: str | None = None

    @property
    def name(self) -> str:
        return f"{self.model}-{self.variant}" if self.variant else self.model


@dataclass(frozen=True)
class FittedBackbone:
    """`end_mm` is as far as the test went."""

    direction: str
    points: tuple[Point, ...]
    end_mm: float


def fitted_direction(data: CampaignData, frame: Row) -> str | None:
    """The weaker of the directions whose test reached a peak."""
    peaks = [row for row in data.of("strut_fits", frame, model=BACKBONE, parameter="peak_load_kn") if row["value"]]
    return min(peaks, key=lambda row: row["value"])["direction"] if peaks else None


def fitted_backbone(data: CampaignData, frame: Row) -> FittedBackbone | None:
    if not (direction := fitted_direction(data, frame)):
        return None
    points = _points(data.of("strut_backbones", frame, model=BACKBONE, direction=direction))
    end_mm = data.of("wall_curves", frame, direction=direction)[-1]["displacement_mm"]
    # Repeats, and the other direction, overshoot the envelope's end a little. The strut must last through them.
    tips = [abs(mark["displacement_mm"]) for mark in data.of("record_marks", frame, mark="reversal")]
    end_mm = max([end_mm, *(tip for tip in tips if tip <= (1 + REPEAT_TOLERANCE) * end_mm)])
    return FittedBackbone(direction, points, end_mm)


def choose_strut(data: CampaignData, frame: Row, model: str | None = None, variant: str | None = None) -> ChosenStrut:
    """Without a `model`, the recommended one: fitted where a test gives it, else calibrated. A `variant` is of that."""
    if frame["kind"] != "infilled" or frame["status"] == "rejected":
        raise Refusal("no_strut.not_infilled")
    fitted = fitted_backbone(data, frame)
    model = model or (FITTED if fitted and frame["status"] == "ok" and not variant else CALIBRATED)
    if model == FITTED and not fitted:
        raise Refusal("no_strut.no_peak")
    fitted = fitted if model == FITTED else None
    points = fitted.points if fitted else _predicted(data, frame, model, variant)
    if not (frame["clear_length_mm"] and frame["clear_height_mm"]):
        raise Refusal("no_strut.no_panel")
    end_mm = fitted.end_mm if fitted else model_end_mm(points, frame["drift_height_mm"] or frame["clear_height_mm"])
    loops = next(iter(data.of("hysteresis_fits", frame)), None) if fitted else None
    cautions = [
        Message("caution.test_ended", end_mm=end_mm) if fitted else Message("caution.gone", end_mm=end_mm),
        None if softens(points) else Message("caution.no_falling_branch"),
        Message("caution.fitted_loops", ratio=loops["energy_ratio"]) if loops else Message("caution.cautious_loops"),
    ]
    pinching = Pinching(loops["r_disp"], loops["r_force"], loops["g_k1"], loops["g_d1"]) if loops else CAUTIOUS
    modulus = frame["em_mpa"] or NOMINAL_MODULUS_MPA
    element = StrutElement(points, *joint_to_joint_mm(frame), modulus, end_mm, pinching, tuple(filter(None, cautions)))
    return ChosenStrut(model, fitted.direction if fitted else None, element, variant)


def _predicted(data: CampaignData, frame: Row, model: str, variant: str | None) -> tuple[Point, ...]:
    if not (rows := data.of("strut_backbones", frame, model=model, basis="predicted")):
        remarks = data.one("strut_predictions", frame, model=model)["remarks"]
        text = Message("no_strut.no_backbone", model=model, remarks=remarks or "needs em_mpa")
        is_unfitted = frame["file"] and not fitted_direction(data, frame)
        raise Refusal("no_strut.nor_fitted", why=text) if is_unfitted else Refusal("no_strut", why=text)
    if variant and rows[0][f"{variant}_load_kn"] is None:
        raise Refusal("no_strut.no_interval", why=data.one("peak_predictions", frame, model=model)["remarks"])
    return _points(rows, f"{variant}_load_kn" if variant else "load_kn")


def _points(rows: list[Row], load: str = "load_kn") -> tuple[Point, ...]:
    return tuple((row["displacement_mm"], 1e3 * row[load]) for row in rows)


def joint_to_joint_mm(frame: Row) -> tuple[float, float]:
    """The span between the columns' axes, and the height from the fixed base to the beam's axis."""
    return frame["clear_length_mm"] + (frame["column_depth_mm"] or 0), frame["clear_height_mm"] + (
        frame["beam_depth_mm"] or 0
    ) / 2
