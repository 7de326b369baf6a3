"""Struts: predicted, fitted, and scored against the tests."""

from schemas.declare import Column, Table
from schemas.tables.lateral import DIRECTION, DISPLACEMENT, FRAME_ID, POINT

MODEL = Column(
    "model", "text", "A published model, calibrated (strutlab's own), or backbone (the free fit)", required=True
)
_BASIS = Column(
    "basis", "text", "predicted from the frame's data, or fitted to its test", True, ("predicted", "fitted")
)

STRUT_PREDICTIONS = Table(
    "strut_predictions",
    "One row a model's strut for an infilled frame",
    ("frame_id", "model"),
    (
        FRAME_ID,
        MODEL,
        Column("width_mm", "float", "Width of the strut", minimum=0),
        Column("area_mm2", "float", "Width times the wall's thickness"),
        Column("diameter_mm", "float", "Diameter of a round bar of that area"),
        Column("lateral_strength_kn", "float", "Lateral strength of the wall alone", minimum=0),
        Column("axial_strength_kn", "float", "The same along the panel's diagonal"),
        Column("lateral_stiffness_kn_mm", "float", "Lateral secant stiffness to the peak"),
        Column("residual_strength_kn", "float", "Lateral strength after softening, where the model gives one"),
        Column("governing_mode", "text", "How the model says that the wall fails"),
        Column("in_range", "bool", "False where the frame is outside the model's range"),
        Column("estimated", "text", "The frame's values that are estimates, joined by |"),
        Column("remarks", "text", "What was assumed, or which input is missing"),
        Column(
            "column_shear_ratio",
            "float",
            "Lateral strength over one column's shear capacity. Above 1 is a warning; under 1 clears nothing",
        ),
    ),
)

STRUT_STEPS = Table(
    "strut_steps",
    "One row a line of a model's calculation, before any reduction for an opening",
    ("frame_id", "model", "step"),
    (
        FRAME_ID,
        MODEL,
        Column("step", "int", "Its place in the calculation", required=True),
        Column("symbol", "text", "The quantity"),
        Column("formula", "text", "How it follows from the lines before"),
        Column("value", "float", "Its value"),
        Column("unit", "text", "Its unit"),
    ),
)

STRUT_BACKBONES = Table(
    "strut_backbones",
    "One row a corner of a strut's lateral backbone",
    (),
    (
        FRAME_ID,
        MODEL,
        _BASIS,
        Column("direction", "text", "push or pull for a fitted backbone"),
        Column("point", "int", "Place along the backbone, from 1 after the origin", required=True),
        Column("label", "text", "Of the free fit and the calibrated model: cracking, peak, residual or end"),
        DISPLACEMENT,
        Column("load_kn", "float", "Lateral load", required=True),
        Column("weak_load_kn", "float", "The calibrated wall at the lower end of the 90 % interval"),
        Column("strong_load_kn", "float", "The calibrated wall at the upper end of the 90 % interval"),
    ),
)

STRUT_FITS = Table(
    "strut_fits",
    "One row a parameter fitted to a wall-alone curve",
    ("frame_id", "direction", "model", "parameter"),
    (
        FRAME_ID,
        DIRECTION,
        MODEL,
        Column("parameter", "text", "What was fitted or follows from the fit", required=True),
        Column("value", "float", "Its value; empty where the test cannot determine it"),
        Column("low", "float", "Lower end of its 90 % interval, for this specimen alone"),
        Column("high", "float", "Upper end of its 90 % interval, for this specimen alone"),
        Column("unit", "text", "Unit of the three"),
        Column("status", "text", "determined or undetermined", True, ("determined", "undetermined")),
        Column("reason", "text", "Why the value or its interval is empty"),
    ),
)

STRUT_ERRORS = Table(
    "strut_errors",
    "One row a backbone's errors against a wall-alone curve; positive is too high",
    ("frame_id", "direction", "model", "basis"),
    (
        FRAME_ID,
        DIRECTION,
        MODEL,
        _BASIS,
        Column("peak_error_pct", "float", "Error in the peak load"),
        Column("stiffness_error_pct", "float", "Error in the secant stiffness at 0.4 of the peak"),
        Column("energy_error_pct", "float", "Error in the area under the whole curve"),
        Column("rms_error_pct", "float", "Root-mean-square difference along the whole curve, over the test's peak"),
    ),
)

HYSTERESIS_FITS = Table(
    "hysteresis_fits",
    "One row a cyclic test's Pinching4 values for the exported pair of fitted struts, scored on that same test",
    ("frame_id",),
    (
        FRAME_ID,
        Column("r_disp", "float", "rDisp: reloading aims at this share of the largest displacement so far", True),
        Column("r_force", "float", "rForce: and at this share of the backbone's load there", True),
        Column("g_k1", "float", "gK1: unloading softens by this times that displacement over the last point's", True),
        Column("g_d1", "float", "gD1: reloading aims further by this times the same, which weakens repeats", True),
        Column("rms_error_pct", "float", "Root-mean-square error of the load by distance, over the loops' peak"),
        Column("energy_ratio", "float", "The model's dissipated energy over the test's; above 1 is unsafe"),
        Column("test_energy_kn_mm", "float", "The test's, with the frame's own loops left in"),
    ),
)

HYSTERESIS_CURVES = Table(
    "hysteresis_curves",
    "One row a step of the history that the hysteresis was fitted on; signed, and positive in push",
    (),
    (
        FRAME_ID,
        POINT,
        DISPLACEMENT,
        Column("wall_kn", "float", "The record less the bare frame's envelope", required=True),
        Column("model_kn", "float", "The exported pair of struts", required=True),
    ),
)

PEAK_PREDICTIONS = Table(
    "peak_predictions",
    "One row a model's peak load for a frame; calibrated leaves the frame's series out",
    ("frame_id", "model"),
    (
        FRAME_ID,
        Column(
            "model", "text", "A published model, calibrated, or bare_frame for a frame without a wall", required=True
        ),
        Column("series", "text", "The frame's series"),
        Column("predicted_peak_kn", "float", "Frame and wall together", minimum=0),
        Column("low_kn", "float", "Lower end of the calibrated model's 90 % prediction interval"),
        Column("high_kn", "float", "Upper end of the calibrated model's 90 % prediction interval"),
        Column("measured_peak_kn", "float", "The test's peak; the mean of push and pull"),
        Column("frame_strength_kn", "float", "The bare frame's part, 4 Mu / h"),
        Column("predicted_wall_kn", "float", "The wall's part"),
        Column("measured_wall_kn", "float", "Peak of the wall-alone curve; the mean of push and pull"),
        Column("calibration", "text", "shipped, adjusted (by the lab's factor) or refitted (from this store)"),
        Column("remarks", "text", "Which input is missing"),
        Column(
            "predicted_drift_at_peak_pct", "float", "Of the model's strut; calibrated's can be off by a factor of 3"
        ),
    ),
)

SIBLING_PREDICTIONS = Table(
    "sibling_predictions",
    "One row a frame's calibrated peak, corrected by the other tested frames of its series; never scored",
    ("frame_id",),
    (
        FRAME_ID,
        Column("siblings", "text", "The tested frames that it learned from, joined by |", required=True),
        Column("factor", "float", "On the frame and the wall of peak_predictions alike"),
        Column("predicted_peak_kn", "float", "Frame and wall together", minimum=0),
        Column("low_kn", "float", "Lower end of its 90 % prediction interval"),
        Column("high_kn", "float", "Upper end of its 90 % prediction interval"),
        Column("predicted_wall_kn", "float", "The wall's part"),
    ),
)

MODEL_SCORES = Table(
    "model_scores",
    "One row a model's record on real, solid walls of measured strength; campaign is empty for scope all",
    ("scope", "series", "model"),
    (
        Column("scope", "text", "all, campaign or series", True, ("all", "campaign", "series")),
        Column("series", "text", "The series, for scope series"),
        Column("model", "text", "A published model, calibrated, or bare_frame", required=True),
        Column("n", "int", "Tests scored", required=True),
        Column("bias", "float", "Geometric mean of predicted over measured peak"),
        Column("scatter", "float", "Standard deviation of that ratio's logarithm"),
        Column("rms_log_error", "float", "Root mean square of that logarithm: bias and scatter together"),
        Column("median_error_pct", "float", "Median size of the error"),
        Column("coverage_pct", "float", "Share of the tests within the calibrated model's 90 % interval"),
    ),
)

CALIBRATION = Table(
    "calibration",
    "The calibrated model as predict uses it: wall = factor a t d fm^b fj^c; campaign is empty",
    (),
    (
        Column("basis", "text", "shipped, adjusted (by the lab's factor) or refitted (from this store)", required=True),
        Column("coefficient", "float", "a, for N, mm and MPa"),
        Column("masonry_exponent", "float", "b"),
        Column("mortar_exponent", "float", "c"),
        Column("lab_factor", "float", "The shrunken factor from the lab's own tests"),
        Column("scatter", "float", "Standard deviation of the logarithm, from the tests that were fitted"),
        Column("n_series", "int", "Usable series in this store"),
        Column("n_tests", "int", "Usable tests in this store"),
        Column("scatter_between_series", "float", "The same between series, as the interval takes it"),
        Column("scatter_within_series", "float", "The same within a series, as the interval takes it"),
    ),
)
