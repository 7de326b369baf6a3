"""How far a fit's parameters can move, given that a curve's errors are correlated along it."""

from collections.abc import Callable

import numpy as np
import scipy

from pipeline.curves.arrays import Array

_DRAWS = 2000
_CORRELATION_LENGTHS = (1e-4, 0.004, 0.01, 0.025, 0.06, 0.15, 0.4)
_WHITE_SHARES = (0.02, 0.5)
_LEAST_SPARE_POINTS = 3


def draw_parameters(
    model: Callable[[Array], Array], fitted: Array, displacement: Array, load: Array, weights: Array
) -> Array | None:
    """Draws of the parameters, one a row, or None where the points are too few.

    The errors are white noise plus noise that forgets itself exponentially with displacement. Their size and reach are
    weighed by the restricted likelihood, which allows for the fit having absorbed the slowest errors.
    """
    steps = np.diag(1e-2 * np.abs(fitted) + 1e-4)
    jacobian = np.column_stack([(model(fitted + step) - model(fitted - step)) / (2 * step.sum()) for step in steps])
    spare = len(load) - len(fitted)
    if spare < _LEAST_SPARE_POINTS or np.linalg.matrix_rank(jacobian) < len(fitted):
        return None
    residual = load - model(fitted)
    gain = np.linalg.solve(jacobian.T @ (weights[:, None] * jacobian), jacobian.T * weights)
    apart = np.abs(displacement[:, None] - displacement[None, :]) / displacement[-1]
    scores, covariances = [], []
    for length in _CORRELATION_LENGTHS:
        for white in _WHITE_SHARES:
            correlation = (1 - white) * np.exp(-apart / length) + white * np.eye(len(load))
            root = np.linalg.cholesky(correlation)
            whitened = scipy.linalg.solve_triangular(root, np.column_stack([jacobian, residual]), lower=True)
            diagonal = np.abs(np.diag(np.linalg.qr(whitened, mode="r"))) + 1e-300
            scores.append(-np.log(np.diag(root)).sum() - np.log(diagonal[:-1]).sum() - spare * np.log(diagonal[-1]))
            covariances.append(diagonal[-1] ** 2 * gain @ correlation @ gain.T)
    odds = np.exp(np.array(scores) - max(scores))
    random = np.random.default_rng(0)
    counts = random.multinomial(_DRAWS, odds / odds.sum())
    offsets = np.vstack(
        [
            random.multivariate_normal(np.zeros(len(fitted)), covariance, count, check_valid="ignore")
            for covariance, count in zip(covariances, counts, strict=True)
        ]
    )
    return np.asarray(fitted + offsets / np.sqrt(random.chisquare(spare, (_DRAWS, 1))))
