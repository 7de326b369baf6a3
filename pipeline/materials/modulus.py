"""The modulus of elasticity, by the method that suits the material."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.curves.arrays import Array, Indices
from pipeline.curves.excursions import turning_points
from pipeline.materials import standards
from pipeline.materials.gauge_range import Rig
from pipeline.materials.gauges import line, mean_strain
from pipeline.materials.loading_path import first_loading, seated_loading
from pipeline.notes import Note, Refusal

CYCLED = "en_12390_13"
# The stress range of each method, as shares of the peak. The start of astm_c469 is a strain, found later.
_RANGES = {
    "astm_c469": (0.02, standards.CONCRETE_CHORD_TOP),
    "astm_c1314": standards.MASONRY_CHORD,
    "linear_fit": (0.10, 0.45),
}
METHODS = (*_RANGES, CYCLED)
_TOE_SLOPE, _TOE_STEPS = 0.95, 8
_HOLD_MARGIN = 0.02


@dataclass(frozen=True, eq=False)
class Modulus:
    """`strain` is the whole record's, shifted so that the modulus line passes through the origin.

    `start` is the first sample of the loading that was measured.
    """

    value_mpa: float
    method: str
    from_mpa: float
    to_mpa: float
    gauges: list[str]
    strain: Array
    start: int


def default_method(material: str, test: str) -> str:
    return CYCLED if test == "modulus" else {"concrete": "astm_c469", "steel": "linear_fit"}.get(material, "astm_c1314")


def measure_modulus(
    stress: Array, strains: dict[str, Array], method: str, strength_mpa: float, notes: list[Note], rig: Rig
) -> Modulus:
    """Raises Refusal where the record cannot give one."""
    ramp = _last_ramp(stress) if method == CYCLED else seated_loading(stress)
    bottom, top = float(stress[ramp].min()), float(stress[ramp].max())
    if method == CYCLED:
        low, high = bottom + _HOLD_MARGIN * (top - bottom), top - _HOLD_MARGIN * (top - bottom)
    else:
        low, high = max(bottom, _RANGES[method][0] * strength_mpa), min(top, _RANGES[method][1] * strength_mpa)
        if high - low < 0.1 * strength_mpa:
            raise Refusal("no_modulus.misses_range", bottom_mpa=bottom, top_mpa=top)
    if method == "linear_fit":
        high = _straight_up_to(stress, strains, ramp, low, high)
    strain, gauges = mean_strain(stress, strains, _spanning(stress, ramp, low, high), notes, rig)
    ramp = ramp[np.isfinite(strain[ramp])]
    high = min(high, float(stress[ramp[-1]]))
    if method != CYCLED:
        low, high = _past_the_toe(stress[ramp], strain[ramp], low, high, notes)
    compliance, origin = _chord(stress[ramp], strain[ramp], low, high)
    if method == "astm_c469" and compliance > 0:
        low = float(np.clip(standards.CONCRETE_CHORD_STRAIN / compliance, low, (low + high) / 2))
        compliance, origin = _chord(stress[ramp], strain[ramp], low, high)
    if method == "linear_fit":
        used = _spanning(stress, ramp, low, high)
        compliance, origin = line(stress[used], strain[used])
    if compliance <= 0:
        raise Refusal("no_modulus.no_rise")
    return Modulus(1 / compliance, method, low, high, gauges, strain - origin, int(ramp[0]))


def _last_ramp(stress: Array) -> Indices:
    points = np.array([0, *turning_points(stress, 0.1 * float(np.ptp(stress))), len(stress) - 1])
    ramps = [(a, b) for a, b in pairwise(points) if stress[b] > stress[a]]
    if not ramps:
        raise Refusal("no_modulus.no_ramp")
    # A last ramp that goes on to failure counts up to the level of the cycles before it.
    ceiling = max((stress[b] for _, b in ramps[:-1]), default=np.inf)
    start, end = [(a, b) for a, b in ramps if stress[b] >= 0.9 * ceiling or len(ramps) == 1][-1]
    ramp = start + first_loading(stress[start : end + 1])
    return ramp[stress[ramp] <= ceiling] if stress[end] > 1.25 * ceiling else ramp


def _spanning(stress: Array, ramp: Indices, low: float, high: float) -> Indices:
    """The ramp's samples between two stresses; of a few dial readings, the next one on each side too."""
    first, last = np.searchsorted(stress[ramp], (low, high))
    found = ramp[first:last] if last - first >= 6 else ramp[max(first - 1, 0) : last + 1]
    if len(found) < 2 or len(ramp) < 4:
        raise Refusal("no_modulus.few_readings")
    return found


def _strain_at(stress: Array, strain: Array, level: float, reach: float) -> float:
    """From a short line through the neighbouring samples, since one sample alone is noisy."""
    first, last = np.searchsorted(stress, (level - reach, level + reach))
    if last - first < 5:
        return float(np.interp(level, stress, strain))
    slope, intercept = line(stress[first:last], strain[first:last])
    return slope * level + intercept


def _chord(stress: Array, strain: Array, low: float, high: float) -> tuple[float, float]:
    """Strain per stress between two levels, and the strain at which that line meets zero stress."""
    # Samples outside the range belong to a toe, a hold or yielding.
    inside = (stress >= low) & (stress <= high)
    if inside.sum() >= 40:
        stress, strain = stress[inside], strain[inside]
    start, end = (_strain_at(stress, strain, level, 0.15 * (high - low)) for level in (low, high))
    compliance = (end - start) / (high - low)
    return compliance, start - compliance * low


def _past_the_toe(stress: Array, strain: Array, low: float, high: float, notes: list[Note]) -> tuple[float, float]:
    """The range, raised to where the curve has stopped stiffening as the specimen seats."""
    levels = np.linspace(low, max(high, min(0.55 * stress[-1], 1.5 * high)), _TOE_STEPS + 1)
    step = levels[1] - levels[0]
    gains = np.diff([_strain_at(stress, strain, level, step / 2) for level in levels])
    seated = np.median(np.sort(gains)[: _TOE_STEPS // 2])
    scatter = np.median(np.abs(np.diff(gains[2:])))
    first = int(np.argmax(gains <= seated / _TOE_SLOPE + scatter))
    if first == 0 or seated <= 0:
        return low, high
    notes.append(Note("info", "seating_toe", stress_mpa=levels[first]))
    return float(levels[first]), max(high, float(levels[min(first + 3, _TOE_STEPS)]))


def _straight_up_to(stress: Array, strains: dict[str, Array], ramp: Indices, low: float, high: float) -> float:
    """The top of the range, lowered for a steel that yields early."""

    def bend(strain: Array, top: float) -> float:
        start, middle, end = np.interp([low, (low + top) / 2, top], stress[ramp], strain[ramp])
        return float((end - middle) / (middle - start)) if middle != start else np.nan

    tops = (high, 0.8 * high, 0.6 * high)
    return next((top for top in tops if not all(bend(strain, top) > 1.15 for strain in strains.values())), tops[-1])
