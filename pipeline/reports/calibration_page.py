"""The calibration report: every model against every real test in the store."""

import math
from collections import defaultdict

import numpy as np

from pipeline.reports.figures import Figures
from pipeline.reports.names import named
from pipeline.reports.page import Block, Column, Link, Page, Section, Text, table
from pipeline.reports.plot import Plot, Series
from pipeline.reports.sections.trends import over_time
from pipeline.store.campaign_data import column
from pipeline.store.reading import Database
from pipeline.store.scored import scored_predictions
from pipeline.struts.calibration import is_clearly_better
from pipeline.struts.names import BARE_FRAME, CALIBRATED
from pipeline.wording import Wording
from schemas.declare import Row

_BASES = {
    "shipped": "report.calibration.shipped",
    "adjusted": "report.calibration.scaled",
    "refitted": "These coefficients are fitted on this store's {n_tests} usable tests in {n_series} series.",
}


def _grouped(rows: list[Row], name: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return groups


def calibration_page(database: Database, figures: Figures, w: Wording) -> Page:
    ranking = database.rows("FROM model_scores WHERE scope = 'all' ORDER BY model = ?, rms_log_error", BARE_FRAME)
    tests = _grouped(scored_predictions(database), "model")
    by_series = database.rows(
        "FROM model_scores WHERE scope = 'series' AND model = ? ORDER BY campaign, series", CALIBRATED
    )
    nothing = w("report.calibration.no_tests")
    blocks: list[Block] = [
        Link(w("All campaigns"), "index.html"),
        Section(
            w("Ranking"),
            [
                _best(ranking, tests, w) or Text(nothing),
                _score_table(ranking, w, Column("Model", "model", own=True)),
                Text(w("report.calibration.scores"), "note") if ranking else None,
            ],
        ),
        Section(
            w("The calibrated model"),
            [
                *(block for row in database.rows("FROM calibration") for block in _formula(row, w)),
                *_residuals(tests.get(CALIBRATED, []), figures, w),
                _score_table(by_series, w, Column("Campaign", "campaign"), Column("Series", "series")),
            ],
        ),
        Section(w("Measured against predicted"), [_against(row, tests[row["model"]], figures, w) for row in ranking]),
        Section(w("Material strengths over time"), over_time(database, figures, w)),
    ]
    return Page(
        w("Calibration of strut models"),
        w("All real tests in the store. Synthetic campaigns take no part."),
        blocks,
        to_sign=True,
    )


def _best(ranking: list[Row], tests: dict[str, list[Row]], w: Wording) -> Text | None:
    """The first model is called the closest only if the tests tell it from the second."""
    models = [row["model"] for row in ranking if row["model"] != BARE_FRAME]
    if not models:
        return None
    scored = [{(row["campaign"], row["frame_id"]): row for row in tests[model]} for model in models[:2]]
    errors: list[dict[str, list[float]]] = [defaultdict(list), defaultdict(list)]
    for key in scored[0].keys() & scored[1].keys() if len(scored) == 2 else ():
        for own, rows in zip(errors, scored, strict=True):
            own[rows[key]["series"]].append(math.log(rows[key]["predicted_kn"] / rows[key]["measured_kn"]))
    if not is_clearly_better(*errors):
        return Text(w("report.calibration.too_few", n=ranking[0]["n"]), "lead")
    return Text(w("report.calibration.closest", **ranking[0] | {"model": named(ranking[0]["model"], w)}), "lead")


def _score_table(rows: list[Row], w: Wording, *first: Column) -> Block | None:
    return table(
        w,
        "",
        rows,
        *first,
        Column("n", "n"),
        Column("Bias", "bias", places=2),
        Column("Scatter", "scatter", places=2),
        Column("Log error, rms", "rms_log_error", places=2),
        Column("Median error (%)", "median_error_pct", places=0),
        Column("Within the interval (%)", "coverage_pct", places=0),
    )


def _formula(row: Row, w: Wording) -> list[Block]:
    formula = w("report.calibration.formula", **row)
    return [Text(f"{formula} {w(_BASES[row['basis']], **row)}"), Text(w("report.calibration.unseen"))]


def _against(score: Row, tests: list[Row], figures: Figures, w: Wording) -> Block:
    measured, predicted = column(tests, "measured_kn"), column(tests, "predicted_kn")
    ends = np.array([min(measured.min(), predicted.min()) / 1.5, max(measured.max(), predicted.max()) * 1.5])
    series = [Series(measured, predicted, kind="points"), Series(ends, ends, kind="guide")]
    plot = Plot(w("Measured peak (kN)"), w("Predicted peak (kN)"), series, log="xy", height_in=3.3)
    return figures.add(
        score["model"],
        "measured-predicted",
        w(
            "{model}: {n} test(s), bias {bias:.2f}. On the line, the two are equal.",
            **score | {"model": named(score["model"], w)},
        ),
        plot,
    )


def _residuals(tests: list[Row], figures: Figures, w: Wording) -> list[Block]:
    blocks: list[Block] = []
    for name, label, log in (
        (("fm_mpa", "Masonry strength (MPa)", "xy"), ("aspect", "Panel height / length", "y")) if tests else ()
    ):
        x, ratios = column(tests, name), column(tests, "predicted_kn") / column(tests, "measured_kn")
        series = [Series(x, ratios, kind="points"), Series([0.9 * x.min(), 1.1 * x.max()], [1, 1], kind="guide")]
        plot = Plot(w(label), w("Predicted / measured"), series, log=log, height_in=3.0)
        blocks.append(
            figures.add(
                CALIBRATED, f"residuals-{name}", w("Residuals of the calibrated model, each series left out."), plot
            )
        )
    return blocks
