"""One strain from several gauges, each over the range where it follows the specimen."""

import numpy as np

from pipeline.curves.arrays import Array, Indices
from pipeline.materials.gauge_range import Rig, follow
from pipeline.notes import Note, Refusal

_LEAST_CORRELATION = 0.9
_UNLIKE, _ACROSS = 2.0, 0.5


def line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept by least squares."""
    middle = x.sum() / len(x)
    centred = x - middle
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.sum() / len(y) - slope * middle)


def mean_strain(
    stress: Array, strains: dict[str, Array], elastic: Indices, notes: list[Note], rig: Rig
) -> tuple[Array, list[str]]:
    """The mean of the gauges that follow the load over the samples `elastic`, positive with it, and their names.

    Where one fails later, the others carry the mean on in their elastic proportion.
    """
    sound: dict[str, tuple[Array, float]] = {}
    remarks: dict[str, list[Note]] = {}
    for name, strain in strains.items():
        if _covers(stress, strain, elastic):
            gauge = follow(name, stress, strain, elastic[np.isfinite(strain[elastic])], rig)
            read = elastic[np.isfinite(gauge.strain[elastic])]
            if _covers(stress, gauge.strain, elastic) and _follows(stress[read], gauge.strain[read], gauge.compliance):
                slope, intercept = line(stress[read], gauge.strain[read])
                sound[name] = gauge.strain - intercept, np.sign(gauge.compliance) * slope
                remarks[name] = gauge.notes
                continue
        notes.append(Note("warning", "gauge_failed", gauge=name))
    if not sound:
        raise Refusal("no_modulus.no_gauge")
    names = _agreeing({name: slope for name, (_, slope) in sound.items()}, notes)
    values, slopes = np.array([sound[name][0] for name in names]), np.abs([sound[name][1] for name in names])
    alive = slopes @ np.isfinite(values)
    # A gauge that simply ends costs nothing while another goes on.
    longest = max(names, key=lambda name: np.flatnonzero(np.isfinite(sound[name][0]))[-1])
    for name in names:
        notes += [n.but(severity="info") if n.code == "gauge_ended" and name != longest else n for n in remarks[name]]
    return np.nansum(values, axis=0) / np.where(alive, alive, np.nan) * slopes.mean(), names


def _follows(stress: Array, strain: Array, compliance: float) -> bool:
    """Whether the strain rises with the load throughout, and not in one part alone."""
    if not np.ptp(strain) or np.corrcoef(stress, strain)[0, 1] < _LEAST_CORRELATION:
        return False
    return line(stress, strain)[0] < _UNLIKE * abs(compliance)


def _covers(stress: Array, strain: Array, elastic: Indices) -> bool:
    read = elastic[np.isfinite(strain[elastic])]
    return len(read) >= max(2, 0.8 * len(elastic)) and bool(np.ptp(stress[read]) > 0.8 * np.ptp(stress[elastic]))


def _agreeing(slopes: dict[str, float], notes: list[Note]) -> list[str]:
    """All but a gauge across the load.

    Under an eccentric load the gauges differ widely, and only their mean is right.
    """
    largest = max(slopes.values(), key=abs)
    across = [name for name, slope in slopes.items() if -_ACROSS < slope / largest < 0]
    notes += [Note("warning", "gauges_disagree.across", gauge=name) for name in across]
    kept = {name: abs(slope) for name, slope in slopes.items() if name not in across}
    if (ratio := max(kept.values()) / min(kept.values())) > _UNLIKE:
        most, least = max(kept, key=kept.__getitem__), min(kept, key=kept.__getitem__)
        notes.append(Note("warning", "gauges_disagree.unlike", most=most, least=least, ratio=ratio))
    return list(kept)
