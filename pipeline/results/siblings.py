"""sibling_predictions: the calibrated peak once the tested frames of the same series are known."""

from collections.abc import Iterator
from functools import cache, partial

from pipeline.engine.jobs import Job, Key
from pipeline.notes import Refusal
from pipeline.results.calibrated_strut import blind_calibrations
from pipeline.results.frame import as_frame
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of, sound_frames
from pipeline.struts import calibrated
from pipeline.struts.calibrated import Calibration
from pipeline.struts.frame import Frame
from pipeline.struts.scatter import Siblings
from schemas.declare import Row


def jobs(lab: Lab) -> Iterator[Job]:
    frames = sound_frames(lab.database)
    calibration_of, family = blind_calibrations(frames), Families(frames)
    for key, row in frames.items():
        if row["kind"] == "infilled" and (ratios := family.ratios(key, calibration := calibration_of(row))):
            inputs = {"frame_id": row["frame_id"], "frame": as_frame(row), "calibration": calibration}
            yield Job(key, origin_of(row), sibling_outcome, inputs | {"ratios": list(ratios.items())})


KIND = Kind("siblings", "Learn from tested siblings", jobs, is_lab_wide=True, is_modelling=True)


class Families:
    """The tested infilled frames by series. Synthetic and real ones are never each other's siblings."""

    def __init__(self, frames: dict[Key, Row]) -> None:
        self._frames = frames
        self._tested: dict[tuple[str, bool], list[Key]] = {}
        for key, row in frames.items():
            if row["kind"] == "infilled" and row["status"] == "ok" and row["measured_peak_kn"]:
                self._tested.setdefault((row["series"], row["synthetic"]), []).append(key)
        self._ratio = cache(partial(_ratio, frames))

    def ratios(self, key: Key, calibration: Calibration) -> dict[str, float]:
        """Measured over predicted of a frame's siblings, by name. It is never its own."""
        row = self._frames[key]
        others = [other for other in self._tested.get((row["series"], row["synthetic"]), []) if other != key]
        names = [other[1] if other[0] == key[0] else f"{other[0]}/{other[1]}" for other in others]
        found = {name: self._ratio(other, calibration) for name, other in zip(names, others, strict=True)}
        return {name: ratio for name, ratio in found.items() if ratio}


def _ratio(frames: dict[Key, Row], key: Key, calibration: Calibration) -> float | None:
    try:
        peak = calibrated.peak_interval(as_frame(frames[key]), calibration)
    except Refusal:
        return None
    return float(1e3 * frames[key]["measured_peak_kn"] / (peak.frame_n + peak.wall_n))


def sibling_outcome(frame_id: str, frame: Frame, calibration: Calibration, ratios: list[tuple[str, float]]) -> Outcome:
    siblings = Siblings([ratio for _, ratio in ratios])
    try:
        peak = calibrated.peak_interval(frame, calibration, siblings)
    except Refusal:
        return Outcome()  # peak_predictions says what it lacks.
    loads_n = {"predicted_peak": peak.frame_n + peak.wall_n, "low": peak.low_n, "high": peak.high_n}
    row = {f"{name}_kn": load / 1e3 for name, load in (loads_n | {"predicted_wall": peak.wall_n}).items()}
    names = "|".join(name for name, _ in ratios)
    return Outcome(
        {"sibling_predictions": [{"frame_id": frame_id, "siblings": names, "factor": siblings.factor, **row}]}
    )
