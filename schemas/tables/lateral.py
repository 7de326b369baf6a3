"""The results of lateral tests."""

from schemas.declare import Column, Table
from schemas.sheets import FRAMES

FRAME_ID = Column("frame_id", "text", "The frame's name", required=True)
DIRECTION = Column(
    "direction", "text", "push (positive) or pull; the values of both are magnitudes", True, ("push", "pull")
)
DISPLACEMENT = Column("displacement_mm", "float", "Top displacement", required=True)
DRIFT = Column("drift_pct", "float", "Displacement over the drift height")
POINT = Column("point", "int", "Place along the curve, from 0 at the origin", required=True)
_PEAK = (
    Column("peak_load_kn", "float", "Highest load"),
    Column("displacement_at_peak_mm", "float", "Displacement at that load"),
    Column("drift_at_peak_pct", "float", "Drift at that load"),
    Column("stiffness_kn_mm", "float", "Secant stiffness at 0.4 of the peak"),
    Column("ductility", "float", "Ultimate over yield displacement, after astm_e2126"),
    Column("ductility_is_lower_bound", "bool", "True where the load never fell to 80 % of its peak"),
    Column(
        "behaviour",
        "text",
        "brittle, semi-ductile or ductile: ductility below 2, up to 4, or above; at least this if that is a "
        "lower bound",
    ),
)
_BILINEAR = (
    FRAME_ID,
    DIRECTION,
    Column("method", "text", "astm_e2126, secant_70 or asce41", required=True),
    Column("stiffness_kn_mm", "float", "Slope of the elastic line"),
    Column("yield_load_kn", "float", "Load at the end of the elastic line"),
    Column("yield_displacement_mm", "float", "Displacement at the end of the elastic line"),
    Column("ultimate_displacement_mm", "float", "Where the load has fallen to 80 % of its peak for good, else the end"),
    Column("ductility", "float", "Ultimate over yield displacement"),
    Column("ductility_is_lower_bound", "bool", "True where the load never fell to 80 % of its peak"),
)

FRAMES_AS_USED = Table(
    "frames",
    "One row a frame: its row of the sheet, completed from groups, defaults and estimates",
    ("frame_id",),
    (
        FRAME_ID,
        Column(
            "status",
            "text",
            "ok, excluded (by the sheet) or rejected (see problems)",
            True,
            ("ok", "excluded", "rejected"),
        ),
        *(Column(c.name, c.type, c.description) for c in FRAMES.columns[1:] if c.name != "file"),
        Column("estimated", "text", "The columns whose values are estimates, joined by |"),
    ),
)

FRAME_MATERIALS = Table(
    "frame_materials",
    "One row a material value of a frame, with where it came from",
    ("frame_id", "quantity"),
    (
        FRAME_ID,
        Column("quantity", "text", "The column of frames, such as fm_mpa", required=True),
        Column("value", "float", "Its value, in the unit that the quantity's name ends in", required=True),
        Column("origin", "text", "typed, group or estimate", True, ("typed", "group", "estimate")),
        Column("source", "text", "The group, or the estimate's formula"),
    ),
)

FRAME_RESULTS = Table(
    "frame_results",
    "One row a lateral test and direction",
    ("frame_id", "direction"),
    (
        FRAME_ID,
        DIRECTION,
        *_PEAK,
        Column("method", "text", "record, envelope (ready-made) or typed (a published peak)", required=True),
        Column("load_channel", "text", "The channel used as the load"),
        Column("displacement_channel", "text", "The channels used as the displacement"),
        Column("load_zero_kn", "float", "Offset taken from the logged load"),
        Column("displacement_zero_mm", "float", "Offset taken from the logged displacement"),
        Column("smoothing_samples", "int", "Width of the moving average against noise; 1 is none"),
        Column("reversals", "int", "Turning points in the record"),
    ),
)

RECORD_MARKS = Table(
    "record_marks",
    "One row a marked reading of a lateral record, in its order: where the test starts, turns and ends",
    (),
    (
        FRAME_ID,
        Column(
            "mark",
            "text",
            "start, reversal or end; before and after outline what was left out",
            True,
            ("before", "start", "reversal", "end", "after"),
        ),
        Column("line", "int", "Its line in the logger file, as first_line and last_line count"),
        Column("sample", "int", "Its number in the view samples; empty outside first_line and last_line"),
        Column("displacement_mm", "float", "Zeroed, and positive in push", required=True),
        Column("load_kn", "float", "Zeroed, and positive in push", required=True),
    ),
)

ENVELOPES = Table(
    "envelopes",
    "One row a point of a test's envelope",
    (),
    (
        FRAME_ID,
        DIRECTION,
        POINT,
        DISPLACEMENT,
        DRIFT,
        Column("load_kn", "float", "Lateral load", required=True),
    ),
)

IDEALISATIONS = Table(
    "idealisations", "One row a bilinear idealisation of a test", ("frame_id", "direction", "method"), _BILINEAR
)

CYCLES = Table(
    "cycles",
    "One row a cycle, both directions together",
    ("frame_id", "cycle"),
    (
        FRAME_ID,
        Column("cycle", "int", "Its place in the test, from 1", required=True),
        Column("repeat", "int", "Its place among the cycles of one amplitude, from 1"),
        Column("amplitude_mm", "float", "Mean of the two amplitudes; the larger where the cycle only unloads"),
        Column("push_amplitude_mm", "float", "Farthest displacement in push"),
        Column("pull_amplitude_mm", "float", "Farthest displacement in pull"),
        Column("peak_load_kn", "float", "The larger of the two peaks"),
        Column("push_peak_kn", "float", "Highest load in push"),
        Column("pull_peak_kn", "float", "Highest load in pull"),
        Column("secant_stiffness_kn_mm", "float", "Slope from one reversal to the other"),
        Column(
            "dissipated_energy_kn_mm",
            "float",
            "Work done in it, which adds up to the test's; 1 kN mm is 1 J",
        ),
        Column(
            "equivalent_damping_pct",
            "float",
            "The loop's area over π times the sum of load times displacement at both reversals; empty if impossible",
        ),
        Column("strength_loss_pct", "float", "Loss of the two peaks against the first cycle of this amplitude"),
        Column("is_complete", "bool", "False for a last cycle that the test's end cuts short"),
    ),
)

WALL_CURVES = Table(
    "wall_curves",
    "One row a point of a wall-alone curve: infilled less bare frame at equal drift",
    (),
    (
        FRAME_ID,
        DIRECTION,
        POINT,
        DRIFT,
        DISPLACEMENT,
        Column("infilled_kn", "float", "The infilled frame's envelope", required=True),
        Column("bare_kn", "float", "The bare frame's envelope; the mean of several", required=True),
        Column("wall_kn", "float", "Their difference, which may be negative", required=True),
        Column("wall_low_kn", "float", "The difference from the strongest bare frame"),
        Column("wall_high_kn", "float", "The difference from the weakest bare frame"),
    ),
)

WALL_RESULTS = Table(
    "wall_results",
    "One row a wall-alone curve",
    ("frame_id", "direction"),
    (
        FRAME_ID,
        DIRECTION,
        *_PEAK,
        Column("strength_ratio", "float", "The infilled frame's peak over the bare frame's"),
        Column("stiffness_ratio", "float", "The infilled frame's stiffness over the bare frame's"),
        Column(
            "ductility_ratio",
            "float",
            "The infilled frame's ductility over the bare frame's",
        ),
        Column(
            "ductility_ratio_bound",
            "text",
            "What that ratio is where a test ended above 80 % of its peak: a lower or an upper bound, or unknown",
            choices=("lower", "upper", "unknown"),
        ),
        Column("bare_frame_id", "text", "The bare frames that were subtracted, joined by |"),
    ),
)

WALL_IDEALISATIONS = Table(
    "wall_idealisations",
    "One row a bilinear idealisation of a wall-alone curve",
    ("frame_id", "direction", "method"),
    _BILINEAR,
)
