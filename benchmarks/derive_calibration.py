"""Derives the shipped coefficients of the calibrated model from a campaign of published tests.

    python benchmarks/derive_calibration.py ../shared/data/campaigns/literature

It rewrites pipeline/struts/shipped.py, and prints the errors with each series left out.
"""

import sys
import tempfile
from pathlib import Path

from pipeline.results.frame import as_frame
from pipeline.results.stored_frames import measured_peaks, stored_frames
from pipeline.runs.due import RunOptions
from pipeline.runs.run import run
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from pipeline.struts import shipped
from pipeline.struts.calibrated import Calibration, wall_strength_n
from pipeline.struts.calibration import fit_coefficients, score
from pipeline.struts.mechanics import bare_strength_n

TEMPLATE = '''"""The calibrated model's coefficients, written by benchmarks/derive_calibration.py.

Fitted on a model-made selection from the FRESCO database (Vanian and Rousakis 2025, MIT licence).
"""

from pipeline.struts.calibrated import Calibration

SHIPPED = Calibration(
    coefficient={0.coefficient:.4g},
    masonry_exponent={0.masonry_exponent:.4g},
    mortar_exponent={0.mortar_exponent:.4g},
    usual_mortar_mpa={0.usual_mortar_mpa:.4g},
    scatter={0.scatter:.4g},
    series={0.series},
    tests={0.tests},
    ranges=(
{1}    ),
)
'''


def derive(campaign: Path) -> Calibration:
    with tempfile.TemporaryDirectory() as scratch:
        store = Store(Path(scratch))
        run(RunOptions(campaign, store, reports=False))
        with read_database(store) as database:
            frames = stored_frames(database)
            for row in database.rows(
                "SELECT model, n, bias, rms_log_error, median_error_pct, coverage_pct FROM model_scores WHERE "
                "scope = 'all'"
            ):
                print(*(f"{value:.3f}" if isinstance(value, float) else value for value in row.values()))
    fitted = fit_coefficients(measured_peaks(frames))
    # Solid walls whose fm had to be estimated took no part in the fit, and show what an estimate costs.
    others = [(as_frame(row), row["measured_peak_kn"]) for row in frames.values() if row["kind"] == "infilled"]
    for basis in ("formula", "default"):
        ratios = [
            (bare_strength_n(frame) + wall_strength_n(frame, fitted)) / (1e3 * peak)
            for frame, peak in others
            if frame.fm_basis == basis and not frame.has_opening
        ]
        print(f"with fm by {basis}:", score(ratios))
    return fitted


if __name__ == "__main__":
    result = derive(Path(sys.argv[1]))
    ranges = "".join(f'        ("{name}", {low:.4g}, {high:.4g}),\n' for name, low, high in result.ranges)
    Path(shipped.__file__).write_text(TEMPLATE.format(result, ranges), encoding="utf-8")
