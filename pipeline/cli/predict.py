"""strutlab predict."""

from argparse import Namespace

from pipeline.cli.printing import print_rows, say
from pipeline.runs.prediction import COLUMNS, predict_sheet
from pipeline.store.folder import Store

_ON_SCREEN = (*COLUMNS[:5], "width_mm", "lateral_strength_kn", "lateral_stiffness_kn_mm", "estimated", "remarks")


def predict(options: Namespace) -> int:
    found = predict_sheet(options.sheet, Store(options.out))
    print_rows(found.rows, options.format, _ON_SCREEN if options.format == "table" else COLUMNS)
    for problem in found.problems:
        say(problem)
    for basis in {row["calibration"] for row in found.rows} - {None}:
        say(f"calibrated uses the {basis} coefficients; low_kn and high_kn are its 90 % interval.")
    return int(found.has_errors)
