"""The calibrated model's rows of strut_predictions and peak_predictions, each made without the frame's own series."""

from collections.abc import Iterator
from functools import cache, partial

from pipeline.engine.jobs import Job
from pipeline.results.frame import as_frame
from pipeline.results.outcome import Outcome, kilo
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import measured_peaks, origin_of, sound_frames
from pipeline.results.strut_rows import add_model, what_was_measured
from pipeline.struts import calibrated
from pipeline.struts.calibrated import Calibration
from pipeline.struts.calibration import calibrate
from pipeline.struts.frame import Frame
from pipeline.struts.names import CALIBRATED
from schemas.declare import Row


def jobs(lab: Lab) -> Iterator[Job]:
    frames = sound_frames(lab.database)
    without = cache(partial(calibrate, measured_peaks(frames)))
    for key, row in frames.items():
        if row["kind"] == "infilled":
            # A synthetic frame meets the shipped model, and no real test.
            calibration = calibrate([]) if row["synthetic"] else without(row["series"])
            inputs = {"test": what_was_measured(row), "frame": as_frame(row), "calibration": calibration}
            yield Job(key, origin_of(row), calibrated_outcome, inputs)


KIND = Kind("calibrated_strut", "Apply the calibrated strut model", jobs, is_lab_wide=True, is_modelling=True)


def calibrated_outcome(test: Row, frame: Frame, calibration: Calibration) -> Outcome:
    outcome = Outcome()
    add_model(outcome, test, CALIBRATED, frame, partial(calibrated.strut, frame, calibration))
    (peak,) = outcome.tables["peak_predictions"]
    peak["calibration"] = calibration.basis
    if peak.get("predicted_peak_kn"):
        peak["low_kn"], peak["high_kn"] = map(
            kilo, calibrated.interval_n(frame, calibration, 1e3 * peak["predicted_wall_kn"])
        )
    return outcome
