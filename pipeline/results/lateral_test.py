"""frame_results, envelopes, idealisations, cycles and record_marks."""

from collections.abc import Iterator

from pipeline.curves.arrays import largest
from pipeline.curves.cycles import Cycle
from pipeline.curves.history import Given
from pipeline.curves.lateral_test import LateralTest, reduce_lateral_test
from pipeline.engine.jobs import Job
from pipeline.inbox.source import Source
from pipeline.ingest.logger.to_signals import frame_signals
from pipeline.ingest.signals import FrameSignals
from pipeline.notes import Note, Refusal
from pipeline.results.curve_rows import idealisation_rows, peak_columns, point_rows
from pipeline.results.frame import drift_height_mm
from pipeline.results.outcome import Outcome, kilo, percent
from pipeline.results.peak_check import typed_peak_faults
from pipeline.results.planning import Kind, Lab, reading_job
from pipeline.results.record_marks import mark_rows
from schemas.declare import Row

CHANNELS = ("load_channel", "displacement_channel", "base_slip_channel")
_OVERRIDES = ("first_line", "last_line", "load_zero_kn", "displacement_zero_mm")
_USED_COLUMNS = ("frame_id", "record", *CHANNELS, *_OVERRIDES, "peak_load_kn", "drift_at_peak_pct", "exclude")
_PLAUSIBLE_DRIFT_PCT = (0.02, 25)
_PLAUSIBLE_PEAK_KN = (0.2, 10_000)


def jobs(lab: Lab) -> Iterator[Job]:
    for campaign in filter(lambda campaign: campaign.entries["frames"], lab.campaigns):
        frames = {row["frame_id"]: row for row in lab.database.rows("FROM frames WHERE campaign = ?", campaign.name)}
        for entry in campaign.entries["frames"]:
            if not (entry.row.is_rejected or entry.is_waiting):
                values = entry.row.values
                row: Row = {name: values[name] for name in _USED_COLUMNS} | {"drift_height_mm": drift_height_mm(values)}
                frame = frames.get(row["frame_id"])
                doubts = typed_peak_faults(frame) if frame and not values["file"] else []
                inputs = {"row": row, "problems": entry.faults + doubts}
                yield reading_job(campaign, row["frame_id"], entry, lateral_outcome, inputs)


KIND = Kind("lateral_test", "Reduce lateral tests", jobs)


def lateral_outcome(row: Row, problems: list[Note], source: Source | None) -> Outcome:
    """`problems` are those of the files that the row names, or of its typed peak."""
    outcome = _reduced(row, problems, source)
    if row["exclude"]:
        outcome.excuse()
    return outcome


def _reduced(row: Row, faults: list[Note], source: Source | None) -> Outcome:
    outcome, height = Outcome().tell(faults), row["drift_height_mm"]
    if source is None:
        if row["peak_load_kn"] and not faults:
            drift = row["drift_at_peak_pct"]
            typed = {name: row[name] for name in ("frame_id", "peak_load_kn", "drift_at_peak_pct")}
            travel = drift * height / 100 if drift and height else None
            outcome.add(
                "frame_results", {**typed, "direction": "push", "method": "typed", "displacement_at_peak_mm": travel}
            )
        return outcome
    try:
        signals = _signals(row, source)
        outcome.tell(signals.notes, source.file)
        test = reduce_lateral_test(signals.displacement_mm, signals.load_n, signals.base_slip_mm, _given(row, signals))
        outcome.tell(_check_plausible(test, row))
    except Refusal as refusal:
        return outcome.tell([refusal.note], source.file)
    history = test.history
    how = {
        "method": "envelope" if history.is_envelope else "record",
        "load_channel": signals.load_channel,
        "displacement_channel": signals.displacement_channel,
        "load_zero_kn": history.zeros.load_n / 1e3,
        "displacement_zero_mm": history.zeros.displacement_mm,
        "smoothing_samples": history.smoothing_samples,
        "reversals": len(history.reversals),
    }
    for direction, peak_n in test.peaks_n.items():
        key = {"frame_id": row["frame_id"], "direction": direction}
        if (curve := test.envelopes.get(direction)) is None:
            outcome.add("frame_results", key | {"peak_load_kn": kilo(peak_n)} | how)
            continue
        outcome.add("frame_results", key | peak_columns(curve, height) | how)
        outcome.add("envelopes", *point_rows(key, curve.displacement_mm, height, load_kn=curve.load_n))
        outcome.add("idealisations", *idealisation_rows(key, curve, test.first_loadings[direction]))
    outcome.add("cycles", *(_cycle_row(row["frame_id"], number, c) for number, c in enumerate(test.cycles, start=1)))
    outcome.add("record_marks", *({"frame_id": row["frame_id"], **mark} for mark in mark_rows(history, signals)))
    outcome.samples = {"load_kn": history.record_n / 1e3, "displacement_mm": history.record_mm}
    outcome.samples |= {} if signals.time_s is None else {"time_s": signals.time_s}
    return outcome.tell(test.notes, source.file)


def _signals(row: Row, source: Source) -> FrameSignals:
    """The record's other channels end here, and leave their memory to the reduction."""
    channels = {name: row[name] or getattr(source.settings, name) for name in CHANNELS}
    record = source.record(row["record"], row["first_line"], row["last_line"], row["frame_id"])
    return frame_signals(record, **channels, drift_height_mm=row["drift_height_mm"])


def _given(row: Row, signals: FrameSignals) -> Given:
    return Given(
        load_zero_n=None if row["load_zero_kn"] is None else 1e3 * row["load_zero_kn"],
        displacement_zero_mm=row["displacement_zero_mm"],
        is_start_set=row["first_line"] is not None,
        is_end_set=row["last_line"] is not None,
        place=signals.place,
        joins=signals.joins,
    )


def _check_plausible(test: LateralTest, row: Row) -> list[Note]:
    peak_kn, reach = largest(test.history.load_n) / 1e3, largest(test.history.displacement_mm)
    if not _PLAUSIBLE_PEAK_KN[0] <= peak_kn <= _PLAUSIBLE_PEAK_KN[1]:
        raise Refusal("implausible_load.frame", peak_kn=peak_kn)
    notes = []
    if not row["drift_height_mm"]:
        notes.append(Note("warning", "missing_input.drift_height"))
    elif not _PLAUSIBLE_DRIFT_PCT[0] <= 100 * reach / row["drift_height_mm"] <= _PLAUSIBLE_DRIFT_PCT[1]:
        notes.append(
            Note("warning", "implausible_drift", reach_mm=reach, drift_pct=100 * reach / row["drift_height_mm"])
        )
    if row["peak_load_kn"] and abs(row["peak_load_kn"] / peak_kn - 1) > 0.05:
        notes.append(Note("warning", "peak_differs.frame", typed_kn=row["peak_load_kn"], peak_kn=peak_kn))
    return notes


def _cycle_row(frame_id: str, number: int, cycle: Cycle) -> Row:
    return {
        "frame_id": frame_id,
        "cycle": number,
        "repeat": cycle.repeat,
        "amplitude_mm": cycle.amplitude_mm,
        "push_amplitude_mm": cycle.push_amplitude_mm,
        "pull_amplitude_mm": cycle.pull_amplitude_mm,
        "peak_load_kn": max(cycle.push_peak_n, cycle.pull_peak_n) / 1e3,
        "push_peak_kn": cycle.push_peak_n / 1e3,
        "pull_peak_kn": cycle.pull_peak_n / 1e3,
        "secant_stiffness_kn_mm": kilo(cycle.secant_stiffness_n_mm),
        "dissipated_energy_kn_mm": kilo(cycle.energy_n_mm),
        "equivalent_damping_pct": percent(cycle.damping),
        "strength_loss_pct": percent(cycle.strength_loss),
        "is_complete": cycle.is_complete,
    }
