"""How far the calibrated peak can be off, and what tested frames of the same series tell of that.

Scatters are standard deviations of the logarithm of measured over predicted.
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

# Pooled over the shipped series and five that the model had never met. Those alone behind the model give less.
BETWEEN_SERIES, WITHIN_SERIES = 0.265, 0.24
# Student's t for a 90 % interval from some twenty series.
_T_90 = 1.73
# (0.23 / 0.19)², within over between in the shipped series: the number of siblings that earn half the weight.
_HALF_WEIGHT_SIBLINGS = 1.45
# The 90 % factors of a frame whose fm is a default for its type of unit, or EN 1996's estimate.
FACTOR_WITH_DEFAULT_FM, FACTOR_WITH_FORMULA_FM = 2.1, 2.9
# The weak wall keeps this share of the predicted one, even where the interval reaches below the bare frame.
_LEAST_WALL = 0.2


@dataclass(frozen=True)
class Siblings:
    """Each one's measured over predicted peak, predicted with the series left out."""

    ratios: Sequence[float] = ()

    @property
    def weight(self) -> float:
        return len(self.ratios) / (len(self.ratios) + _HALF_WEIGHT_SIBLINGS)

    @property
    def factor(self) -> float:
        """On frame and wall alike."""
        return statistics.geometric_mean(self.ratios) ** self.weight if self.ratios else 1.0


def between_series(fitted_scatter: float) -> float:
    """The pooled value, or more where a store's own tests scatter more than the pooled ones."""
    return math.sqrt(max(BETWEEN_SERIES**2, fitted_scatter**2 - WITHIN_SERIES**2))


def interval_factor(fitted_scatter: float, siblings: Siblings, least_factor: float = 1.0) -> float:
    """The 90 % interval is the peak over and times this.

    `least_factor` is that of an estimated fm. What it adds is this frame's own, and no sibling takes it away.
    """
    between, weight, count = between_series(fitted_scatter), siblings.weight, max(len(siblings.ratios), 1)
    own = max(0.0, (math.log(least_factor) / _T_90) ** 2 - between**2 - WITHIN_SERIES**2)
    variance = ((1 - weight) * between) ** 2 + (1 + weight**2 / count) * WITHIN_SERIES**2 + own
    return math.exp(_T_90 * math.sqrt(variance))


@dataclass(frozen=True)
class PeakInterval:
    frame_n: float
    wall_n: float
    factor: float

    @property
    def low_n(self) -> float:
        return (self.frame_n + self.wall_n) / self.factor

    @property
    def high_n(self) -> float:
        return (self.frame_n + self.wall_n) * self.factor

    @property
    def weak_wall_n(self) -> float:
        return max(self.low_n - self.frame_n, _LEAST_WALL * self.wall_n)

    @property
    def strong_wall_n(self) -> float:
        return self.high_n - self.frame_n
