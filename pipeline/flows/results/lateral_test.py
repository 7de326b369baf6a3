"""frame_results, envelopes, idealisations and cycles."""

from pipeline.curves.cycles import Cycle
from pipeline.curves.lateral_test import LateralTest, reduce_lateral_test
from pipeline.flows.results.curve_rows import idealisation_rows, peak_columns, point_rows
from pipeline.flows.results.outcome import Outcome, percent
from pipeline.flows.results.source import Source
from pipeline.ingest.logger.selection import frame_signals
from pipeline.notes import Note, Refusal
from schemas.declare import Row

CHANNELS = ("load_channel", "displacement_channel", "base_slip_channel")
OVERRIDES = ("first_line", "last_line", "load_zero_kn", "displacement_zero_mm")
USED_COLUMNS = (
    "frame_id",
    "record",
    *CHANNELS,
    *OVERRIDES,
    "drift_height_mm",
    "peak_load_kn",
    "drift_at_peak_pct",
    "exclude",
)
_PLAUSIBLE_DRIFT_PCT = (0.02, 25)
_PLAUSIBLE_PEAK_KN = (0.2, 10_000)


def lateral_outcome(row: Row, faults: list[Note], source: Source | None) -> Outcome:
    """`row` has USED_COLUMNS. `faults` are those of the file that it names."""
    outcome = _reduced(row, faults, source)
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
        channels = {name: row[name] or getattr(source.settings, name) for name in CHANNELS}
        record = source.record(row["record"], row["first_line"], row["last_line"])
        signals = frame_signals(record, **channels, drift_height_mm=height)
        outcome.tell(signals.notes, source.file)
        test = reduce_lateral_test(signals.displacement_mm, signals.load_n, signals.base_slip_mm)
        outcome.tell(_check_plausible(test, row))
    except Refusal as refusal:
        return outcome.tell([refusal.note], source.file)
    history = test.history
    how = {
        "method": "envelope" if history.is_envelope else "record",
        "load_channel": signals.load_channel,
        "displacement_channel": signals.displacement_channel,
        "load_zero_kn": history.load_zero_n / 1e3,
        "displacement_zero_mm": history.displacement_zero_mm,
        "smoothing_samples": test.smoothing_samples,
        "reversals": test.reversals,
    }
    for direction, curve in test.envelopes.items():
        key = {"frame_id": row["frame_id"], "direction": direction}
        outcome.add("frame_results", key | peak_columns(curve, height) | how)
        outcome.add("envelopes", *point_rows(key, curve.displacement_mm, height, load_kn=curve.load_n))
        outcome.add("idealisations", *idealisation_rows(key, curve, test.first_loadings[direction]))
    outcome.add("cycles", *(_cycle_row(row["frame_id"], number, c) for number, c in enumerate(test.cycles, start=1)))
    outcome.samples = {"load_kn": history.load_n / 1e3, "displacement_mm": history.displacement_mm}
    outcome.samples |= {} if signals.time_s is None else {"time_s": signals.time_s}
    return outcome.tell(test.notes, source.file)


def _check_plausible(test: LateralTest, row: Row) -> list[Note]:
    peak_kn = max(curve.peak_n for curve in test.envelopes.values()) / 1e3
    reach = max(curve.end_mm for curve in test.envelopes.values())
    if not _PLAUSIBLE_PEAK_KN[0] <= peak_kn <= _PLAUSIBLE_PEAK_KN[1]:
        raise Refusal(
            "implausible_load", f"The peak is {peak_kn:.4g} kN, which no wall or frame has. Check the load's unit."
        )
    notes = []
    if not row["drift_height_mm"]:
        notes.append(
            Note("warning", "missing_input", "No drift: give drift_height_mm, or clear_height_mm and beam_depth_mm.")
        )
    elif not _PLAUSIBLE_DRIFT_PCT[0] <= 100 * reach / row["drift_height_mm"] <= _PLAUSIBLE_DRIFT_PCT[1]:
        message = (
            f"The test ends at {reach:.4g} mm, a drift of {100 * reach / row['drift_height_mm']:.3g} %. Check the "
            "units of both."
        )
        notes.append(Note("warning", "implausible_drift", message))
    if row["peak_load_kn"] and abs(row["peak_load_kn"] / peak_kn - 1) > 0.05:
        message = f"peak_load_kn is {row['peak_load_kn']:g}, but the file's peak, which is used, is {peak_kn:.4g} kN."
        notes.append(Note("warning", "peak_differs", message))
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
        "secant_stiffness_kn_mm": cycle.secant_stiffness_n_mm / 1e3,
        "dissipated_energy_kn_mm": cycle.energy_n_mm / 1e3,
        "equivalent_damping_pct": percent(cycle.damping),
        "strength_loss_pct": percent(cycle.strength_loss),
    }
