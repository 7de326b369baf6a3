"""The results of structural analyses."""

from schemas.declare import Column, Table
from schemas.tables.lateral import DISPLACEMENT, DRIFT, FRAME_ID, POINT

_STRUT = Column(
    "model", "text", "The strut in the frame: bare (none), fitted, calibrated or a published model", required=True
)

PUSHOVER_RESULTS = Table(
    "pushover_results",
    "One row a pushover of a frame",
    ("frame_id", "model"),
    (
        FRAME_ID,
        _STRUT,
        Column("peak_load_kn", "float", "Highest base shear"),
        Column("displacement_at_peak_mm", "float", "Top displacement at that load"),
        Column("drift_at_peak_pct", "float", "Drift at that load"),
        Column("reached_drift_pct", "float", "Drift at the end of the curve"),
        Column("completed", "bool", "False where it stopped short of its target"),
        Column("stopped_because", "text", "Why, and where"),
    ),
)

PUSHOVER_CURVES = Table(
    "pushover_curves",
    "One row a point of a capacity curve",
    (),
    (
        FRAME_ID,
        _STRUT,
        POINT,
        DISPLACEMENT,
        DRIFT,
        Column("load_kn", "float", "Base shear", required=True),
    ),
)
