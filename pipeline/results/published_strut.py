"""The published models' rows of strut_predictions and peak_predictions, and a bare frame's own peak."""

from collections.abc import Iterator
from functools import partial

from pipeline.engine.jobs import Job
from pipeline.results.frame import as_frame
from pipeline.results.outcome import Outcome
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of, sound_frames, strut_options
from pipeline.results.strut_rows import add_model, peak_row, what_was_measured
from pipeline.struts.frame import Frame, StrutOptions
from pipeline.struts.models import MODELS, predict_strut
from pipeline.struts.names import BARE_FRAME
from schemas.declare import Row


def jobs(lab: Lab) -> Iterator[Job]:
    options = strut_options(lab.database)
    for key, row in sound_frames(lab.database).items():
        if row["kind"] != "wall":
            inputs = {"test": what_was_measured(row), "frame": as_frame(row), "options": options[row["campaign"]]}
            yield Job(key, origin_of(row), published_outcome, inputs)


KIND = Kind("published_struts", "Apply the published strut models", jobs, is_lab_wide=True, is_modelling=True)


def published_outcome(test: Row, frame: Frame, options: StrutOptions) -> Outcome:
    outcome = Outcome()
    if test["kind"] == "bare":
        outcome.add("peak_predictions", peak_row(test, BARE_FRAME, frame, 0.0, None))
    for model in MODELS if test["kind"] == "infilled" else ():
        add_model(outcome, test, model, frame, partial(predict_strut, model, frame, options))
    return outcome
