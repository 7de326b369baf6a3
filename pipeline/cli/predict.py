"""strutlab predict."""

from argparse import Namespace

from pipeline.cli.printing import print_rows, say
from pipeline.runs.prediction import COLUMNS, predict_sheet
from pipeline.store.folder import Store
from pipeline.wording import Message

_ON_SCREEN = (
    *COLUMNS[:5],
    "width_mm",
    "lateral_strength_kn",
    "lateral_stiffness_kn_mm",
    "residual_strength_kn",
    "predicted_drift_at_peak_pct",
    "column_shear_ratio",
    "siblings",
    "estimated",
    "remarks",
)


def predict(options: Namespace) -> int:
    found = predict_sheet(options.sheet, Store(options.out), options.siblings)
    filled = [name for name in _ON_SCREEN if any(row[name] is not None for row in found.rows)] or _ON_SCREEN
    print_rows(found.rows, options.format, filled if options.format == "table" else COLUMNS)
    for problem in found.problems:
        say(problem)
    for basis in {row["calibration"] for row in found.rows} - {None}:
        say(str(Message("predict.basis", basis=basis)))
    if any(row["column_shear_ratio"] for row in found.rows):
        say(str(Message("report.column_shear.clears_nothing")))
    return int(found.has_errors)
