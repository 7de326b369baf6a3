"""The jobs that reach across campaigns. They are worked out from the stored frames, on every run."""

import difflib
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, cached_property, partial

from pipeline.flows.jobs import Job, ready
from pipeline.flows.results.curve_rows import curves_by_direction
from pipeline.flows.results.fit import fit_outcome
from pipeline.flows.results.frame import as_frame
from pipeline.flows.results.outcome import Outcome
from pipeline.flows.results.scores import calibration_outcome, scores_outcome
from pipeline.flows.results.strut import calibrated_outcome, published_outcome
from pipeline.flows.results.wall import MUST_MATCH, Tested, wall_outcome
from pipeline.flows.settings import read_settings
from pipeline.notes import Note, Refusal
from pipeline.store.ledger import Key, Ledger, Origin
from pipeline.store.reading import Database
from pipeline.store.scored import scored_predictions
from pipeline.struts.calibrated import Calibration
from pipeline.struts.calibration import MeasuredPeak, calibrate, is_usable
from pipeline.struts.frame import StrutOptions
from schemas.declare import Row

_FIT_S = 0.8
_FRAMES = """
    SELECT * FROM frames
    LEFT JOIN (SELECT campaign, frame_id, avg(peak_load_kn) AS measured_peak_kn FROM frame_results GROUP BY ALL)
        USING (campaign, frame_id)
    LEFT JOIN (SELECT campaign, frame_id, avg(peak_load_kn) AS measured_wall_kn FROM wall_results GROUP BY ALL)
        USING (campaign, frame_id)
    ORDER BY campaign, frame_id
"""


def stored_frames(database: Database) -> dict[Key, Row]:
    return {(row["campaign"], row["frame_id"]): row for row in database.rows(_FRAMES)}


def measured_peaks(frames: dict[Key, Row]) -> list[MeasuredPeak]:
    """The real tests that the calibrated model may learn from."""
    tested = [
        row
        for row in frames.values()
        if row["kind"] == "infilled" and row["status"] == "ok" and row["measured_peak_kn"]
    ]
    peaks = [
        MeasuredPeak(row["series"], as_frame(row), 1e3 * row["measured_peak_kn"])
        for row in tested
        if not row["synthetic"]
    ]
    return [peak for peak in peaks if is_usable(peak.frame)]


def origin_of(row: Row) -> Origin:
    return Origin(*(row[name] for name in Origin._fields))


def _fingerprint(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


def wall_jobs(ledger: Ledger) -> Iterator[Job]:
    frames, tests = stored_frames(ledger.database), ledger.current("lateral_test")

    def tested(name: str, row: Row) -> Tested:
        return Tested(
            name, row, curves_by_direction(ledger.database.of_frame("envelopes", row["campaign"], row["frame_id"]))
        )

    def call(row: Row, bares: dict[str, Row], faults: list[Note]) -> partial:
        return partial(wall_outcome, tested(row["frame_id"], row), [tested(*bare) for bare in bares.items()], faults)

    def state(row: Row) -> list[object]:
        known = tests.get((row["campaign"], row["frame_id"]))
        return [known and known.digest, *(row[name] for name in MUST_MATCH)]

    for key, row in frames.items():
        if row["kind"] != "infilled" or key not in tests or not (row["file"] or row["bare_frame_id"]):
            continue
        bares, faults = {}, []
        for name in dict.fromkeys(filter(None, map(str.strip, (row["bare_frame_id"] or "").split("|")))):
            try:
                bares[name] = _find_bare(name, row, frames)
            except Refusal as refusal:
                # A campaign that has not arrived yet is no fault of this one.
                faults.append(
                    Note("warning", "awaits_reference", str(refusal)) if refusal.note.code == "awaits" else refusal.note
                )
        usable = {name: bare for name, bare in bares.items() if bare["status"] != "excluded"}
        if bares and not usable:
            faults.append(Note("warning", "no_wall_curve", "No wall-alone curve: its bare frame is excluded."))
        inputs = {
            "its test": state(row),
            "its bare frame": {name: state(bare) for name, bare in usable.items()},
            "its problems": faults,
        }
        yield Job(*key, origin_of(row), inputs, partial(call, row, usable, faults), 0.02)


def _find_bare(name: str, row: Row, frames: dict[Key, Row]) -> Row:
    campaign, _, other = name.partition("/")
    bare = frames.get((row["campaign"], name)) or frames.get((campaign, other))
    if bare is None and other:
        raise Refusal(
            "awaits",
            f"bare_frame_id is {name}, which is not in the store. The wall-alone curve follows when it arrives.",
        )
    if bare is None:
        close = difflib.get_close_matches(
            name.lower(), {key[1].lower(): key[1] for key in frames if key[0] == row["campaign"]}, n=1
        )
        spelt = [key[1] for key in frames if key[0] == row["campaign"] and [key[1].lower()] == close]
        mend = f"Did you mean {spelt[0]}?" if spelt else "Add its row, or write campaign/id for another campaign's."
        raise Refusal("unknown_reference", f"bare_frame_id is {name}, but the sheet has no such frame. {mend}")
    if bare["kind"] != "bare":
        raise Refusal("wrong_reference", f"bare_frame_id is {name}, whose kind is {bare['kind']}. Name a bare frame.")
    if bare["synthetic"] and not row["synthetic"]:
        raise Refusal(
            "wrong_reference", f"bare_frame_id is {name}, which is synthetic. A real test needs a real reference."
        )
    return bare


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
                call = partial(partial, published_outcome, test, frame, options)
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
                yield Job(*key, origin_of(row), inputs, partial(call, row), _FIT_S)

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
                call = partial(partial, calibrated_outcome, test, frame, model)
                yield Job(*key, origin_of(row), test | vars(frame) | {"the calibration": model}, call)

    def scores(self) -> Iterator[Job]:
        predictions = scored_predictions(self.database)
        by_campaign: dict[str | None, list[Row]] = defaultdict(list, {None: predictions})
        for row in predictions:
            by_campaign[row["campaign"]].append(row)
        for campaign, rows in by_campaign.items():
            call = partial(partial, scores_outcome, rows, campaign is not None)
            yield Job(campaign, "", Origin(), {"the predictions": _fingerprint(rows)}, call)
        yield Job(
            None, "calibration", Origin(), {"the tests": self.tests}, partial(partial, calibration_outcome, self.tests)
        )


def duplicate_jobs(database: Database) -> Iterator[Job]:
    """The same samples under two names are usually one file copied and never replaced."""
    query = f"""
        SELECT stage, campaign, subject, reading, {", ".join(Origin._fields)} FROM internal.results
        WHERE replaced_at IS NULL AND reading IS NOT NULL QUALIFY count(*) OVER (PARTITION BY reading) > 1
        ORDER BY campaign, subject
    """
    twins: dict[str, list[Row]] = defaultdict(list)
    for row in database.rows(query):
        twins[row["reading"]].append(row)
    flagged = {(row["campaign"], row["subject"]): (row, rows) for rows in twins.values() for row in rows}
    for key, (row, rows) in flagged.items():
        other = rows[rows[0] is row]
        message = (
            f"{row['file']} has the same bytes as the file of {other['campaign']}/{other['subject']}. Is one of "
            "them the wrong file?"
        )
        yield Job(
            *key,
            origin_of(row),
            {"its twin": message},
            ready(Outcome().tell([Note("warning", "duplicate_file", message)])),
        )
