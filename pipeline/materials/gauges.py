"""One strain from several gauges, surviving one that fails or is re-zeroed."""

import numpy as np

from pipeline.curves.arrays import Array, Indices, noise
from pipeline.notes import Note, Refusal

_LEAST_CORRELATION = 0.9
_UNLIKE, _ACROSS = 2.0, 0.5
_JUMP_OF_RANGE, _JUMP_OF_SCATTER = 0.05, 10


def line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept by least squares."""
    middle = x.sum() / len(x)
    centred = x - middle
    slope = float(centred @ y / (centred @ centred))
    return slope, float(y.sum() / len(y) - slope * middle)


def mean_strain(
    stress: Array, strains: dict[str, Array], elastic: Indices, notes: list[Note]
) -> tuple[Array, list[str]]:
    """The mean of the gauges that follow the load over the samples `elastic`, positive with it, and their names.

    Where one fails later, the others carry the mean on in their elastic proportion.
    """
    sound: dict[str, tuple[Array, float]] = {}
    for name, strain in strains.items():
        if _covers(stress, strain, elastic):
            strain = _until_stuck(stress, strain, elastic)
        if _covers(stress, strain, elastic):
            strain = _stitched(name, stress, strain, elastic[np.isfinite(strain[elastic])], notes)
        read = elastic[np.isfinite(strain[elastic])]
        if _covers(stress, strain, elastic) and _follows(stress[read], strain[read]):
            slope, intercept = line(stress[read], strain[read])
            sound[name] = np.sign(slope) * (strain - intercept), slope
        else:
            notes.append(Note("warning", "gauge_failed", gauge=name))
    if not sound:
        raise Refusal("no_modulus.no_gauge")
    names = _agreeing({name: slope for name, (_, slope) in sound.items()}, notes)
    values, slopes = np.array([sound[name][0] for name in names]), np.abs([sound[name][1] for name in names])
    alive = slopes @ np.isfinite(values)
    return np.nansum(values, axis=0) / np.where(alive, alive, np.nan) * slopes.mean(), names


def _follows(stress: Array, strain: Array) -> bool:
    return bool(np.ptp(strain)) and abs(np.corrcoef(stress, strain)[0, 1]) >= _LEAST_CORRELATION


def _stitched(name: str, stress: Array, strain: Array, read: Indices, notes: list[Note]) -> Array:
    """Without the steps that the load does not explain: any within the elastic range, and back to zero up to the
    peak.
    """
    places = np.flatnonzero(np.isfinite(strain[: max(int(stress.argmax()), read[-1]) + 1]))
    steps, span = np.diff(strain[places]), np.ptp(strain[read])
    within = (places[1:] >= read[0]) & (places[1:] <= read[-1])
    falls_back = np.abs(strain[places[1:]]) < 0.2 * np.abs(strain[places[:-1]])
    suspects = np.where(within, np.abs(steps) > _JUMP_OF_RANGE * span / 2, falls_back & (places[1:] > read[-1]))
    if len(read) < 8 or not suspects.any():
        return strain
    lag = max(1, len(read) // 8)
    rises = stress[read[lag:]] - stress[read[:-lag]]
    rising = np.abs(rises) > 0.02 * np.ptp(stress[read])
    if not rising.any():
        return strain
    compliance = float(np.median((strain[read[lag:]] - strain[read[:-lag]])[rising] / rises[rising]))
    surprise = steps - compliance * np.diff(stress[places])
    span = abs(compliance) * np.ptp(stress[read])
    limit = max(_JUMP_OF_RANGE * span, _JUMP_OF_SCATTER * 1.48 * float(np.median(np.abs(surprise[within]))))
    backward = (np.sign(compliance) * surprise < -max(limit, 0.5 * span)) & suspects & ~within
    size = np.abs(surprise)
    alone = size > 4 * np.minimum(np.roll(size, 1), np.roll(size, -1))
    jumps = (within & alone & (size > limit)) | backward
    if not jumps.any() or jumps.sum() > 3:
        return strain
    shift = np.zeros(len(strain))
    shift[places[1:][jumps]] = surprise[jumps]
    notes.append(Note("warning", "gauge_rezeroed", gauge=name, sample=int(places[1:][jumps][0]) + 1))
    return strain - np.cumsum(shift)


def _covers(stress: Array, strain: Array, elastic: Indices) -> bool:
    read = elastic[np.isfinite(strain[elastic])]
    return len(read) >= max(2, 0.8 * len(elastic)) and bool(np.ptp(stress[read]) > 0.8 * np.ptp(stress[elastic]))


def _until_stuck(stress: Array, strain: Array, elastic: Indices) -> Array:
    """Without the readings of a gauge that stands still while the load rises by a tenth, or after a leap."""
    top = elastic[0] + int(stress[elastic[0] :].argmax())
    rise = elastic[0] + np.flatnonzero(np.isfinite(strain[elastic[0] : top + 1]))
    scatter = noise(strain[rise])
    moved = np.abs(strain[rise] - strain[rise[-1]]) > 7 * scatter
    stuck = rise[np.flatnonzero(moved)[-1] + 1] if moved.any() else rise[0]
    # A noisy gauge seems to stand still over the stress that its noise is worth.
    blur = 10 * scatter * np.ptp(stress[elastic]) / (np.ptp(strain[rise[rise <= elastic[-1]]]) or np.inf)
    before = strain[rise[rise < stuck]]
    has_jumped = len(before) > 8 and rise[-1] - stuck >= 4 and abs(strain[stuck] - before[-1]) > np.ptp(before)
    if stress[rise[-1]] - stress[stuck] < 0.1 * stress[top] + blur and not has_jumped:
        return strain
    return np.where(np.arange(len(strain)) < stuck, strain, np.nan)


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
