"""Averages the noise out of a dense record, since the largest of many noisy readings is too large."""

import numpy as np
import scipy

from pipeline.curves.arrays import NOISE_REACH, Array, largest, noise
from pipeline.curves.excursions import Excursion

# Noise under this share of a channel's peak does not show in three digits.
_NOISE_LEFT = 5e-4
# The window is short against the fastest thing that must be kept: the first rise between these shares of the peak.
_RISE, _WINDOWS_IN_RISE = (0.2, 0.7), 10
# It blunts each tip by half its length, which this keeps to 1 % of the amplitude. A sparse record is left alone.
_WINDOWS_IN_EXCURSION = 50


def smooth(displacement_mm: Array, load_n: Array, excursions: list[Excursion]) -> tuple[Array, Array, int]:
    """Both channels under one moving average, which keeps their relation, and its width in samples."""
    size = np.abs(load_n)
    peak, load_noise = int(size.argmax()), noise(load_n)
    noise_share = max(noise(displacement_mm) / largest(displacement_mm), load_noise / size[peak])
    risen = int(np.argmax(size >= _RISE[1] * size[peak]))
    rise = int(np.argmax(np.append(size[risen::-1], 0) < _RISE[0] * size[peak]))
    longest = min(rise / _WINDOWS_IN_RISE, np.median([e.end - e.start for e in excursions]) / _WINDOWS_IN_EXCURSION)
    window = max(int(min((noise_share / _NOISE_LEFT) ** 2, longest) - 1), 0) // 2 * 2 + 1
    while window > 1:
        averaged = scipy.ndimage.uniform_filter1d(load_n, window, mode="nearest")
        # A sharp peak may lose its noise, and no more.
        if largest(averaged) >= (1 - _NOISE_LEFT) * size[peak] - NOISE_REACH * load_noise:
            return scipy.ndimage.uniform_filter1d(displacement_mm, window, mode="nearest"), averaged, window
        window = window // 4 * 2 + 1
    return displacement_mm, load_n, 1
