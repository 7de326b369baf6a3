"""The jobs of the strut models, their fits and their calibration."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, partial

from pipeline.flows.jobs import Deferred, Job
from pipeline.flows.results.curve_rows import curves_by_direction
from pipeline.flows.results.fit import fit_outcome
from pipeline.flows.results.frame import as_frame
from pipeline.flows.results.scores import calibration_outcome, scores_outcome
from pipeline.flows.results.strut import calibrated_outcome, published_outcome
from pipeline.flows.settings import read_settings
from pipeline.flows.stored_frames import measured_peaks, origin_of, stored_frames
from pipeline.store.ledger import Ledger, Origin
from pipeline.store.scored import scored_predictions
from pipeline.struts.calibrated import Calibration
from pipeline.struts.calibration import calibrate
from pipeline.struts.frame import StrutOptions
from schemas.declare import Row

_FIT_S = 0.8


def _fingerprint(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


class StrutJobs:
    """The jobs of the strut models, once the wall-alone curves are stored."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.database = ledger, ledger.database
        self.frames = {key: row for key, row in stored_frames(self.database).items() if row["status"] != "rejected"}
        self.tests = measured_peaks(self.frames)

    @cached_property
    def options(self) -> dict[str, StrutOptions]:
        rows = self.database.rows(
            "SELECT campaign, settings FROM campaigns WHERE campaign IN (SELECT campaign FROM frames)"
        )
        return {row["campaign"]: read_settings((row["settings"] or "").encode()).struts for row in rows}

    @staticmethod
    def _test(row: Row) -> Row:
        return {name: row[name] for name in ("frame_id", "kind", "series", "measured_peak_kn", "measured_wall_kn")}

    def published(self) -> Iterator[Job]:
        for key, row in self.frames.items():
            if row["kind"] != "wall":
                test, frame, options = self._test(row), as_frame(row), self.options[row["campaign"]]
                call = partial(published_outcome, test, frame, options)
                yield Job(*key, origin_of(row), test | vars(frame) | vars(options), call)

    def fits(self) -> Iterator[Job]:
        def call(row: Row) -> partial:
            walls = curves_by_direction(
                self.database.of_frame("wall_curves", row["campaign"], row["frame_id"]), "wall_kn"
            )
            return partial(fit_outcome, row["frame_id"], as_frame(row), walls, self.options[row["campaign"]])

        for key, wall in self.ledger.current("wall").items():
            if (row := self.frames[key])["measured_wall_kn"]:
                inputs = (
                    {"the wall-alone curve": wall.digest} | vars(as_frame(row)) | vars(self.options[row["campaign"]])
                )
                yield Job(*key, wall.origin, inputs, Deferred(partial(call, row)), _FIT_S)

    def calibrated(self) -> Iterator[Job]:
        @cache
        def without(series: str | None) -> Calibration:
            """A synthetic frame, with no series here, meets the shipped model and no real test."""
            return calibrate(self.tests, series) if series else calibrate([])

        for key, row in self.frames.items():
            if row["kind"] == "infilled":
                test, frame, model = (
                    self._test(row),
                    as_frame(row),
                    without(None if row["synthetic"] else row["series"]),
                )
                call = partial(calibrated_outcome, test, frame, model)
                yield Job(*key, origin_of(row), test | vars(frame) | {"the calibration": model}, call)

    def scores(self) -> Iterator[Job]:
        predictions = scored_predictions(self.database)
        by_campaign: dict[str | None, list[Row]] = defaultdict(list, {None: predictions})
        for row in predictions:
            by_campaign[row["campaign"]].append(row)
        for campaign, rows in by_campaign.items():
            call = partial(scores_outcome, rows, campaign is not None)
            yield Job(campaign, "", Origin(), {"the predictions": _fingerprint(rows)}, call)
        yield Job(None, "calibration", Origin(), {"the tests": self.tests}, partial(calibration_outcome, self.tests))
