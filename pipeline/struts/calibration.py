"""Fits the calibrated model to a history of tests, and scores models against them."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from pipeline.curves.arrays import Array
from pipeline.notes import Refusal
from pipeline.struts.calibrated import Calibration, range_quantities, wall_strength_n
from pipeline.struts.frame import Frame
from pipeline.struts.mechanics import bare_strength_n
from pipeline.struts.shipped import SHIPPED

LEAST_SERIES_TO_REFIT = 5
# Two series that happen to agree would pass any test.
_LEAST_SERIES_TO_RANK = 3
_ROBUST_SCALE = 0.25
_USUAL_EXPONENT, _EXPONENT_PULL = 1 / 3, 0.5
_PRIOR_SERIES = 1.5


@dataclass(frozen=True)
class MeasuredPeak:
    series: str
    frame: Frame
    peak_n: float


@dataclass(frozen=True)
class Score:
    """Of predicted over measured: `bias` is the geometric mean, `scatter` the standard deviation of the logarithm."""

    count: int
    bias: float
    scatter: float | None
    rms_log_error: float
    median_error: float


def score(ratios: Sequence[float]) -> Score:
    logs = [math.log(ratio) for ratio in ratios]
    return Score(
        len(logs),
        math.exp(statistics.fmean(logs)),
        statistics.stdev(logs) if len(logs) > 1 else None,
        math.sqrt(statistics.fmean(value**2 for value in logs)),
        statistics.median(abs(ratio - 1) for ratio in ratios),
    )


def is_clearly_better(better: dict[str, list[float]], worse: dict[str, list[float]]) -> bool:
    """Whether two models' log errors on the same tests, by series, tell them apart: a paired t-test on the series.

    The tests of one series share their errors, so each series counts once.
    """
    gains = [np.mean(np.square(worse[series])) - np.mean(np.square(errors)) for series, errors in better.items()]
    if len(gains) < _LEAST_SERIES_TO_RANK:
        return False
    return bool(
        np.mean(gains) > scipy.special.stdtrit(len(gains) - 1, 0.95) * np.std(gains, ddof=1) / math.sqrt(len(gains))
    )


def is_usable(frame: Frame) -> bool:
    """Whether a test of this frame can calibrate: a solid wall of measured strength, in a frame of known strength."""
    try:
        bare_strength_n(frame), wall_strength_n(frame, SHIPPED)
    except Refusal:
        return False
    return not frame.has_opening and "fm_mpa" not in frame.estimated


def calibrate(tests: Sequence[MeasuredPeak], without_series: str | None = None) -> Calibration:
    """The shipped model, adjusted by a few series of usable tests or replaced by five or more."""
    refit = len({test.series for test in tests}) >= LEAST_SERIES_TO_REFIT
    tests = [test for test in tests if test.series != without_series]
    if refit:
        return fit_coefficients(tests)
    return _adjusted(tests) if tests else SHIPPED


def _weights(tests: Sequence[MeasuredPeak]) -> Array:
    """Each series counts once, however many specimens it has."""
    sizes = Counter(test.series for test in tests)
    return np.array([1 / sizes[test.series] for test in tests])


def _robust(log_errors: Array, weights: Array) -> Array:
    """Residuals whose squares grow only linearly far out, so that one wrong entry cannot steer the fit."""
    return np.asarray(np.sign(log_errors) * np.sqrt(2 * weights * (np.hypot(1, log_errors / _ROBUST_SCALE) - 1)))


def _frames_and_peaks(tests: Sequence[MeasuredPeak]) -> tuple[Array, Array]:
    return np.array([bare_strength_n(test.frame) for test in tests]), np.array([test.peak_n for test in tests])


def fit_coefficients(tests: Sequence[MeasuredPeak]) -> Calibration:
    """A weak pull of the exponents towards 1/3 keeps them sensible where the tests hardly vary in strength."""
    weights, (frames, peaks) = _weights(tests), _frames_and_peaks(tests)
    mortars = np.log([test.frame.mortar_strength_mpa or np.nan for test in tests])
    known = np.isfinite(mortars)
    usual = float(np.average(mortars[known], weights=weights[known])) if known.any() else 0.0
    strengths = np.column_stack(
        [np.log([test.frame.need("fm_mpa")[0] for test in tests]), np.where(known, mortars, usual)]
    )
    sections = np.array([test.frame.panel.thickness_mm * test.frame.panel.diagonal_mm for test in tests])
    # Without any mortar strength there is no term for it.
    targets = np.array([_USUAL_EXPONENT, _USUAL_EXPONENT * known.any()])

    def log_errors(values: Array) -> Array:
        return np.asarray(np.log((frames + sections * np.exp(values[0] + strengths @ values[1:])) / peaks))

    def misfit(values: Array) -> Array:
        return np.append(_robust(log_errors(values), weights), (values[1:] - targets) / _EXPONENT_PULL)

    values = scipy.optimize.least_squares(misfit, [-2, 0.3, 0.3], bounds=([-8, 0, 0], [2, 1, 1])).x
    series = round(weights.sum())
    # The errors on a new series are larger than those on the fitted ones.
    scatter = math.sqrt(np.average(log_errors(values) ** 2, weights=weights) * (series + 1) / (series - 1))
    return Calibration(
        math.exp(values[0]),
        float(values[1]),
        float(values[2]),
        math.exp(usual),
        scatter,
        series,
        len(tests),
        _ranges(tests),
        "refitted",
    )


def _ranges(tests: Sequence[MeasuredPeak]) -> tuple[tuple[str, float, float], ...]:
    quantities = [range_quantities(test.frame) for test in tests]
    known = {name: [value for own in quantities if (value := own[name])] for name in quantities[0]}
    return tuple((name, min(values), max(values)) for name, values in known.items() if values)


def _adjusted(tests: Sequence[MeasuredPeak]) -> Calibration:
    """A factor on the wall's term, shrunk towards 1: a quarter of the way for one test, two thirds for four large
    series.
    """
    weights, (frames, peaks) = _weights(tests), _frames_and_peaks(tests)
    walls = np.array([wall_strength_n(test.frame, SHIPPED) for test in tests])
    best = scipy.optimize.least_squares(
        lambda x: _robust(np.log((frames + walls * np.exp(x)) / peaks), weights), [0.0], bounds=(-1.5, 1.5)
    ).x[0]
    evidence = sum(size / (size + 1) for size in Counter(test.series for test in tests).values())
    return replace(SHIPPED, basis="adjusted", lab_factor=math.exp(best * evidence / (evidence + _PRIOR_SERIES)))
