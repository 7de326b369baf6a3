"""What the curve computations share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

# The highest of a million readings lies five standard deviations out.
NOISE_REACH = 5
_NOISE_SAMPLES = 50_000
_LEAST_FOR_NOISE, _LONGEST_LAG = 50, 32
# A protocol's next amplitude is some 25 % further. Strength that is back by then was not lost.
_RECOVERY = 1.3


@dataclass(frozen=True, eq=False)
class Curve:
    """Load against increasing displacement in one direction, from the origin."""

    displacement_mm: Array
    load_n: Array

    @property
    def peak_n(self) -> float:
        return float(self.load_n.max())

    @property
    def peak_displacement_mm(self) -> float:
        return float(self.displacement_mm[self.load_n.argmax()])

    @property
    def end_mm(self) -> float:
        return float(self.displacement_mm[-1])

    def load_at(self, displacement_mm: Array) -> Array:
        return np.asarray(np.interp(displacement_mm, self.displacement_mm, self.load_n))

    def reaches(self, load_n: float) -> float:
        """The displacement at which the load first rises to `load_n`."""
        after = max(1, int(np.argmax(self.load_n >= load_n)))
        return self._between(after, load_n)

    def falls_to(self, load_n: float) -> float | None:
        """Where the load first falls to `load_n` after the peak, other than in a dip from which it soon recovers."""
        peak = int(self.load_n.argmax())
        below = self.load_n <= load_n
        for after in (peak + 1 + np.flatnonzero(below[peak + 1 :] & ~below[peak:-1])).tolist():
            fallen = self._between(after, load_n)
            if below[after:].all() or self._between(after + int(below[after:].argmin()), load_n) > _RECOVERY * fallen:
                return fallen
        return None

    def up_to(self, displacement_mm: float) -> "Curve":
        kept = np.append(self.displacement_mm[self.displacement_mm < displacement_mm], displacement_mm)
        return Curve(kept, self.load_at(kept))

    @property
    def energy_n_mm(self) -> float:
        return float(np.trapezoid(self.load_n, self.displacement_mm))

    def _between(self, after: int, load_n: float) -> float:
        (d0, d1), (f0, f1) = self.displacement_mm[after - 1 : after + 1], self.load_n[after - 1 : after + 1]
        return float(d0 + (d1 - d0) * (load_n - f0) / (f1 - f0)) if f1 != f0 else float(d1)


def largest(values: Array) -> np.float64:
    """The largest size, without the copy that np.abs would make of a long record."""
    return np.float64(max(abs(values.max()), abs(values.min())))


def distances(values: Array, level: float) -> Array:
    """How far each is from `level`, in one new array and not two."""
    away = values - level
    return np.abs(away, out=away)


def signed(sign: int, values: Array) -> Array:
    """Not to be written to, since it is no copy where the sign is 1."""
    return values if sign > 0 else -values


def noise(values: Array) -> float:
    """The standard deviation of a channel's noise, from second differences, in which a smooth signal cancels.

    A logger's filter hides noise from neighbouring samples, so the lag doubles for as long as the estimate grows
    slowly, as that of noise does and that of a signal does not.
    """
    if len(values) < _LEAST_FOR_NOISE:
        return 0.0
    stride, estimate, lag = max(1, len(values) // _NOISE_SAMPLES), 0.0, 1
    while lag <= min(_LONGEST_LAG, len(values) / _LEAST_FOR_NOISE):
        bends = np.abs(values[: -2 * lag : stride] - 2 * values[lag:-lag:stride] + values[2 * lag :: stride])
        # The upper quartile still sees the flicker of a last digit, which leaves the median at zero.
        quartile = 3 * len(bends) // 4
        found = np.partition(bends, quartile)[quartile] / (1.1503 * np.sqrt(6))
        if lag > 1 and not 1.05 * estimate < found < 1.65 * estimate:
            break
        estimate, lag = found, 2 * lag
    # In a coarse record the bends are the signal itself.
    return float(min(estimate, 0.01 * np.ptp(values)))


def extremes_of_blocks(values: Array, blocks: int) -> Indices:
    """The places of each block's lowest and highest value, and both ends: a thinning that keeps every turn."""
    size = len(values) // blocks
    if size < 4:
        return np.arange(len(values))
    whole = len(values) // size * size
    grid, starts = values[:whole].reshape(-1, size), np.arange(0, whole, size)
    rest = values[whole - 1 :]
    ends = [0, whole - 1 + rest.argmin(), whole - 1 + rest.argmax(), len(values) - 1]
    places = np.sort(np.concatenate([starts + grid.argmin(axis=1), starts + grid.argmax(axis=1), ends]))
    return places[np.diff(places, prepend=-1) > 0]  # Many times faster than np.unique.


def resting_level(values: Array, step: float | None = None) -> tuple[float, int] | None:
    """The level of a steady lead-in and its length in samples, or None where the channel moves from the start.

    `step` is the least change that counts as moving.
    """
    step = step or max(6 * noise(values), 0.01 * float(np.ptp(values)))
    away = distances(values, np.median(values[:3]))
    first, second = (int(np.argmax(away > multiple * step)) for multiple in (1, 2))
    # A lead-in takes far longer to cover the first step than loading takes for the next.
    rest = first - 2 * (second - first)
    if second == 0 or rest < max(4, first / 3):
        return None
    return float(np.median(values[:rest])), rest
