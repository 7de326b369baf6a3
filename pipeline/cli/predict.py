"""strutlab predict."""

from argparse import Namespace

from pipeline.cli.printing import print_rows, say
from pipeline.language import terminal_wording
from pipeline.reports.remarks import remark_for_terminal
from pipeline.runs.prediction import COLUMNS, predict_sheet
from pipeline.runs.problem_list import describe_problems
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
    w = terminal_wording()
    found = predict_sheet(options.sheet, Store(options.out), w, options.siblings)
    filled = [name for name in _ON_SCREEN if any(row[name] is not None for row in found.rows)] or _ON_SCREEN
    if options.format == "table":
        print_rows([row | {"remarks": remark_for_terminal(row["remarks"], w)} for row in found.rows], "table", filled)
    else:
        print_rows(found.rows, options.format, COLUMNS)
    for line in describe_problems(found.problems, w, are_stored=False):
        say(line)
    for basis in {row["calibration"] for row in found.rows} - {None}:
        say(Message("predict.basis", basis=basis))
    if any(row["column_shear_ratio"] for row in found.rows):
        say(Message("report.column_shear.clears_nothing"))
    return int(found.has_errors)
