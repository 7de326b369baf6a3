"""The figures of the manual's validation page: each value's deviation from the published one.

python -m benchmarks.validation ../shared/data
"""

import sys
import tempfile
import warnings
from pathlib import Path

import pandas as pd

import pipeline
from pipeline.cli.main import main
from pipeline.structure import opensees

CAMPAIGNS = ("bam-concrete", "steel-coupons", "epfl-walls", "eucentre-infill", "papers")
PUSHED = "FROM pushover_results p JOIN frame_results t USING (campaign, frame_id) WHERE campaign = 'literature'"


def deviations(data: Path, name: str, out: Path) -> pd.DataFrame:
    cases = pd.read_csv(data / "expected" / f"{name}.csv").dropna(subset="tolerance_pct")
    views = {view: pipeline.query(f"FROM {view} WHERE campaign = '{name}'", out=out) for view in set(cases["view"])}

    def deviation(case: pd.Series) -> float:
        rows = views[case["view"]]
        for column, value in (pair.split("=", 1) for pair in case["where"].split(";")):
            rows = rows[rows[column] == value]
        return float(100 * abs(rows[case["column"]].item() / float(case["expected"]) - 1))

    return (
        cases.assign(pct=cases.apply(deviation, axis=1))
        .groupby(["view", "column"])["pct"]
        .agg(["size", "median", "max"])
    )


def pushovers(out: Path) -> None:
    bare = pipeline.query("SELECT frame_id FROM frames WHERE kind = 'bare' AND campaign = 'literature'", out=out)[
        "frame_id"
    ]
    for arguments in (
        [*bare, "--drift-pct", "4"],
        ["BF", "AAC", "--campaign", "papers", "--model", "bare"],
        ["IFFW", "--model", "maidiawati"],
        ["AAC", "--model", "chen"],
    ):
        main(["pushover", *arguments, "--out", str(out), "--no-reports"])
    print(pipeline.query(f"SELECT p.peak_load_kn / t.peak_load_kn AS ratio {PUSHED}", out=out).describe())
    print(
        pipeline.query(
            "SELECT model, load_kn FROM pushover_curves WHERE frame_id = 'AAC' AND abs(displacement_mm - 33.73) < 0.06",
            out=out,
        )
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        shared, store = Path(sys.argv[1]), Path(scratch)
        for campaign in (*CAMPAIGNS, "literature"):
            pipeline.run(shared / "campaigns" / campaign, out=store, reports=False)
        for campaign in CAMPAIGNS:
            print(campaign, deviations(shared, campaign, store).round(2), sep="\n")
        print(pipeline.query("SELECT direction, rms_error_pct FROM strut_errors WHERE model = 'backbone'", out=store))
        print(pipeline.query("SELECT direction, peak_load_kn FROM wall_results", out=store))
        print(
            pipeline.query(
                "SELECT model, n, bias, scatter, rms_log_error, median_error_pct, coverage_pct FROM model_scores "
                "WHERE scope = 'all' ORDER BY 5",
                out=store,
            )
        )
        if opensees.is_installed():
            pushovers(store)
