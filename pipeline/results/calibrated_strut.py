"""The calibrated model's rows of strut_predictions and peak_predictions, each made without the frame's own series."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from pipeline.engine.jobs import Job, Key
from pipeline.notes import Note
from pipeline.results.frame import as_frame
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import measured_peaks, origin_of, sound_frames
from pipeline.results.strut_rows import add_model, what_was_measured
from pipeline.struts import calibrated
from pipeline.struts.calibrated import Calibration
from pipeline.struts.calibration import calibrate
from pipeline.struts.frame import Frame
from pipeline.struts.names import CALIBRATED
from pipeline.struts.scatter import Siblings
from schemas.declare import Row


def jobs(lab: Lab) -> Iterator[Job]:
    frames = sound_frames(lab.database)
    calibration_of = blind_calibrations(frames)
    for key, row in frames.items():
        if row["kind"] == "infilled":
            inputs = {"test": what_was_measured(row), "frame": as_frame(row), "calibration": calibration_of(row)}
            yield Job(key, origin_of(row), calibrated_outcome, inputs)


KIND = Kind("calibrated_strut", "Apply the calibrated strut model", jobs, is_lab_wide=True, is_modelling=True)


def blind_calibrations(frames: dict[Key, Row]) -> Callable[[Row], Calibration]:
    """A frame's, made without its series. A synthetic frame meets the shipped model, and no real test."""
    without = cache(partial(calibrate, measured_peaks(frames)))
    return lambda row: calibrate([]) if row["synthetic"] else without(row["series"])


def calibrated_outcome(test: Row, frame: Frame, calibration: Calibration, ratios: Sequence[float] = ()) -> Outcome:
    """`ratios` are those of its siblings. Only `predict` gives any: what is stored stays blind."""
    outcome, siblings = Outcome(), Siblings(ratios)
    add_model(outcome, test, CALIBRATED, frame, partial(calibrated.strut, frame, calibration, siblings))
    (peak,), (strut,) = outcome.tables["peak_predictions"], outcome.tables["strut_predictions"]
    peak["calibration"] = calibration.basis
    if peak.get("predicted_peak_kn"):
        found = calibrated.peak_interval(frame, calibration, siblings)
        peak |= {"frame_strength_kn": found.frame_n / 1e3, "predicted_peak_kn": (found.frame_n + found.wall_n) / 1e3}
        peak |= {"low_kn": found.low_n / 1e3, "high_kn": found.high_n / 1e3}
        for point in outcome.tables["strut_backbones"]:
            point["weak_load_kn"] = point["load_kn"] * found.weak_wall_n / found.wall_n
            point["strong_load_kn"] = point["load_kn"] * found.strong_wall_n / found.wall_n
    if strut.get("lateral_strength_kn"):
        outcome.tell(_doubts(frame, strut["column_shear_ratio"]))
    return outcome


def _doubts(frame: Frame, shear_ratio: float | None) -> Iterator[Note]:
    if frame.fm_basis == "formula":
        yield Note("warning", "estimated_fm")
    if shear_ratio and shear_ratio > 1:
        yield Note("warning", "column_shear", ratio=shear_ratio)
    if shear_ratio and not frame.stirrup_fy_mpa:
        yield Note("info", "assumed_value.stirrup_fy", fy_mpa=frame.fy_mpa)
    if not shear_ratio and (frame.stirrup_diameter_mm or frame.stirrup_spacing_mm):
        yield Note("warning", "missing_input.column_shear")
