"""One strain from several gauges, surviving one that fails or is re-zeroed."""

import numpy as np

from pipeline.curves.arrays import Array, Indices
from pipeline.notes import Note, Refusal

_LEAST_CORRELATION = 0.9
_ODD_ONE_OUT = 2.5
_JUMP_OF_RANGE, _JUMP_OF_SCATTER = 0.05, 10


def line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept by least squares."""
    centred = x - x.mean()
    slope = float(np.dot(centred, y) / np.dot(centred, centred))
    return slope, float(y.mean() - slope * x.mean())


def mean_strain(
    stress: Array, strains: dict[str, Array], elastic: Indices, notes: list[Note]
) -> tuple[Array, list[str]]:
    """The mean of the gauges that follow the load over the samples `elastic`, positive with it, and their names."""
    sound: dict[str, tuple[Array, float]] = {}
    for name, strain in strains.items():
        read = elastic[np.isfinite(strain[elastic])]
        if len(read) >= max(2, 0.8 * len(elastic)) and np.ptp(stress[read]) > 0.8 * np.ptp(stress[elastic]):
            strain = _stitched(name, stress, strain, read, notes)
            if _follows(stress[read], strain[read]):
                slope, intercept = line(stress[read], strain[read])
                sound[name] = np.sign(slope) * (strain - intercept), abs(slope)
                continue
        notes.append(Note("warning", "gauge_failed", f"{name} failed or does not follow the load, and was left out."))
    if not sound:
        raise Refusal("no_modulus", "No gauge follows the load over the elastic range. Check deformation_channels.")
    usual = np.median([slope for _, slope in sound.values()])
    for name in [name for name, (_, slope) in sound.items() if not 1 / _ODD_ONE_OUT < slope / usual < _ODD_ONE_OUT]:
        fate = "was left out" if len(sound) > 2 else "was kept, since of two neither is the odd one"
        message = (
            f"{name} reads {sound[name][1] / usual:.2g} times the gauges' median, and {fate}. Is it along the load?"
        )
        notes.append(Note("warning", "gauges_disagree", message))
        if len(sound) > 2:
            del sound[name]
    return np.mean([strain for strain, _ in sound.values()], axis=0), list(sound)


def _follows(stress: Array, strain: Array) -> bool:
    if not np.ptp(strain) or abs(np.corrcoef(stress, strain)[0, 1]) < _LEAST_CORRELATION:
        return False
    # One that comes loose halfway still correlates, but stands still at the top.
    top = stress >= stress.max() - 0.25 * np.ptp(stress)
    return top.sum() < 4 or not np.ptp(stress[top]) or line(stress[top], strain[top])[0] / line(stress, strain)[0] > 0.2


def _stitched(name: str, stress: Array, strain: Array, read: Indices, notes: list[Note]) -> Array:
    """Without the steps that the load does not explain: any within the elastic range, and back to zero up to the
    peak.
    """
    places = np.flatnonzero(np.isfinite(strain[: max(int(stress.argmax()), read[-1]) + 1]))
    if len(read) < 8:
        return strain
    lag = max(1, len(read) // 8)
    rises = stress[read[lag:]] - stress[read[:-lag]]
    rising = np.abs(rises) > 0.02 * np.ptp(stress[read])
    if not rising.any():
        return strain
    compliance = float(np.median((strain[read[lag:]] - strain[read[:-lag]])[rising] / rises[rising]))
    surprise = np.diff(strain[places]) - compliance * np.diff(stress[places])
    within = (places[1:] >= read[0]) & (places[1:] <= read[-1])
    span = abs(compliance) * np.ptp(stress[read])
    limit = max(_JUMP_OF_RANGE * span, _JUMP_OF_SCATTER * 1.48 * float(np.median(np.abs(surprise[within]))))
    backward = (np.sign(compliance) * surprise < -max(limit, 0.5 * span)) & (places[1:] > read[-1])
    backward &= np.abs(strain[places[1:]]) < 0.2 * np.abs(strain[places[:-1]])
    jumps = (within & (np.abs(surprise) > limit)) | backward
    if not jumps.any() or jumps.sum() > 3:
        return strain
    shift = np.zeros(len(strain))
    shift[places[1:][jumps]] = surprise[jumps]
    message = f"{name} jumps at sample {places[1:][jumps][0] + 1}, as if re-zeroed. The jump was taken out."
    notes.append(Note("warning", "gauge_rezeroed", message))
    return strain - np.cumsum(shift)
