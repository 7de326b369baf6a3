"""The range over which one gauge follows the specimen.

Under a rising load a specimen's strain grows, without steps, and at least at its elastic rate. It comes back only as
far as the load does. A step after which the gauge goes on is taken out; any other departure ends its range.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.curves.arrays import Array, Indices, noise
from pipeline.materials.loading_path import find_dips, first_loading
from pipeline.notes import Note

# In standard deviations: a departure that noise never makes, and the band that it stays in.
_BEYOND_NOISE, _WITHIN_NOISE = 10, 4
# Of the elastic range's strain. A smaller step moves a modulus by less than specimens differ.
_LEAST_STEP = 0.03
# A step stands out from the samples beside it, and is rare: many are a coarse or slow gauge's way of moving.
_STEP_OF_NEIGHBOURS, _MOST_STEPS = 4, 3
# The samples on each side of a step that give the pace; a leap is many times that pace, and leaves it much the same.
_NEIGHBOURS, _LEAP_OF_PACE, _SAME_PACE = 8, 10, 2.5
# Of the strain reached. Bending and cracks nearby take a few per cent back from a sound gauge.
_RUN_BACK = 0.05
# Nothing gets five times stiffer under load. Over less than a twentieth of the peak, a plateau may pass a gauge by.
_STILL, _STILL_OVER = 0.2, 0.05
# Reloading is elastic where it is no more than this much softer than the first loading.
_ELASTIC = 1.5
# Noise alone makes shallow dips in a long record, and those lie up to some five deviations off the line.
_SLIP_OF_NOISE = 6
# Of the peak. No structural steel has a plateau lower down.
_LEAST_YIELD = 0.5
# Of the peak. Below it the specimen has broken, and nobody expects a strain.
_UNBROKEN = 0.5
# Of the load. A pause relaxes it by less, so more is a slip that the operator should know of.
_SLIP_WORTH_A_WARNING = 0.06
# Of the elastic compliance: a stretch this much softer has plainly left the line.
_OFF_THE_LINE = 3
# Apparent, in MPa. In a softer machine a bar that hardens looks much like one that is elastic.
_LEAST_TELLING_MODULUS = 15_000
# Of the peak. A change of speed lifts a yielded bar's load elastically, but by less.
_ELASTIC_OVER, _HARDENING_OVER = 0.05, 0.08
# A hardening bar is over ten times softer than an elastic one. Only after a plateau does it stiffen, and not to that.
_HARDENING, _STIFFENS = 10, 4


@dataclass(frozen=True)
class Rig:
    """`is_tension`: a bar in grips. `is_apparent`: the gauges read the machine's travel too."""

    is_tension: bool
    is_apparent: bool


@dataclass(frozen=True, eq=False)
class Followed:
    """`strain` grows with the load, and is NaN beyond the range. `compliance` is its typical strain per stress in
    the elastic range, with the logger's sign.
    """

    strain: Array
    compliance: float
    notes: list[Note]


@dataclass(frozen=True, eq=False)
class _Trace:
    """A gauge's readings from the start of the elastic range on. `elastic` and `peak` index them."""

    stress: Array
    strain: Array
    elastic: Indices
    peak: int
    compliance: float
    scatter: float


def follow(name: str, stress: Array, strain: Array, elastic: Indices, rig: Rig) -> Followed:
    """`elastic` are samples of the first loading, at each of which the gauge has a reading."""
    compliance = _typical_compliance(stress[elastic], strain[elastic])
    sign = -1.0 if compliance < 0 else 1.0
    strain, compliance = sign * strain, abs(compliance)
    places = elastic[0] + np.flatnonzero(np.isfinite(strain[elastic[0] :]))
    peak = elastic[0] + int(stress[elastic[0] :].argmax())
    trace = _Trace(
        stress[places],
        despiked(strain[places]),
        np.searchsorted(places, elastic),
        int(np.searchsorted(places, peak, side="right")) - 1,
        compliance,
        _scatter(stress[elastic], strain[elastic], compliance),
    )
    # Each repair shows in the trace before the next is looked for.
    slips, slipped = _slips(trace, trace.peak if rig.is_tension else int(trace.elastic[-1]))
    trace.strain[:] -= slipped
    steps, stepped = _steps(trace, rig.is_tension)
    trace.strain[:] -= stepped
    slides, slid = _slides(trace) if rig.is_tension and rig.is_apparent else ([], 0.0)
    trace.strain[:] -= slid
    back = _runs_back_from(trace)
    still = _stands_still_from(trace, back)
    end = min(back, still)
    why = "gauge_lost.runs_back" if back < still else "gauge_lost.still"
    if end > trace.peak and rig.is_tension and not rig.is_apparent and (lag := _lags_from(trace)) is not None:
        end, why = lag, "gauge_lost.lags"
    # A step just before the end is the gauge coming off.
    if end < len(places):
        end = min([_before_the_jolt(trace, end), *(step for step in steps if abs(end - step) <= _NEIGHBOURS)])
    strain[places] -= slipped + stepped + slid
    notes = [Note("warning", "gauge_rezeroed", gauge=name, sample=int(places[at]) + 1) for at in steps if at < end]
    notes += [Note("warning", "grip_slip.slides", gauge=name, stress_mpa=trace.stress[at]) for at in slides if at < end]
    if slips := [slip for slip in slips if slip[0] < end]:
        at, share = max(slips, key=lambda slip: slip[1])
        note = Note("info", "grip_slip", gauge=name, stress_mpa=trace.stress[at], drop=share)
        notes.append(note.but(severity="warning") if rig.is_tension and share > _SLIP_WORTH_A_WARNING else note)
    last = int(places[end - 1]) if end else int(places[0])
    strain[last + 1 :] = np.nan
    where = {"gauge": name, "sample": last + 1, "stress_mpa": stress[last]}
    if end < len(places):
        note = Note("warning", why, **where)
        if last < peak:
            notes.append(note)
        elif trace.stress[end] > _UNBROKEN * stress[peak]:
            notes.append(Note("info", "gauge_lost.after_peak", **where))
    elif last < peak:
        notes.append(Note("warning", "gauge_ended", **where))
    return Followed(strain, sign * compliance, notes)


def despiked(values: Array) -> Array:
    """Without single wild readings: those further from their neighbours than these are from each other."""
    before, after = np.append(values[0], values[:-1]), np.append(values[1:], values[-1])
    tamed = np.clip(values, np.minimum(before, after), np.maximum(before, after))
    return np.where(np.abs(values - tamed) > _STEP_OF_NEIGHBOURS * np.abs(after - before), tamed, values)


def _typical_compliance(stress: Array, strain: Array) -> float:
    """A median of short chords, which a step does not move."""
    lag = max(1, len(stress) // 5)
    return float(np.median((strain[lag:] - strain[:-lag]) / (stress[lag:] - stress[:-lag])))


def _scatter(stress: Array, strain: Array, compliance: float) -> float:
    """The standard deviation of a reading about the elastic line, or what a coarse gauge's last digit is worth."""
    steps = np.diff(strain)
    moves = np.abs(steps[steps != 0])
    digit = float(np.median(moves)) if 0 < len(moves) < 0.8 * len(steps) else 0.0
    return max(1.05 * float(np.median(np.abs(steps - compliance * np.diff(stress)))), noise(strain), digit / 3)


def _slips(trace: _Trace, up_to: int) -> tuple[list[tuple[int, float]], Array]:
    """Dips after which the specimen reloads elastically on a line further along: each one's start and depth, and the
    travel to take out. After yielding the load comes back slowly. A crack does look so, hence `up_to`.
    """
    stress, strain = trace.stress, trace.strain
    found, slipped = [], np.zeros(len(strain))
    for dip in find_dips(stress):
        if dip.start >= up_to:
            break
        # Not up to its end, since that reading may already be beyond yield.
        back = stress[dip.bottom : dip.end] - stress[dip.bottom]
        depth, top = stress[dip.start] - stress[dip.bottom], dip.bottom + int(back.argmax())
        offset = strain[dip.start : top + 1] - trace.compliance * stress[dip.start : top + 1]
        reloading = offset[-1] - offset[dip.bottom - dip.start]
        slip, elastic = offset[-1] - offset[0], trace.compliance * depth
        is_elastic = back.max() > depth / 2 and reloading < (_ELASTIC - 1) * elastic
        # A dip that went far before its fall is a yield plateau with an unloading on it.
        is_yield = slip > 2 * elastic and stress[dip.start] > _LEAST_YIELD * stress[trace.peak]
        if is_elastic and not is_yield and slip > max(elastic / 2, _SLIP_OF_NOISE * trace.scatter):
            found.append((dip.start, float(depth / stress[dip.start])))
            slipped[dip.start : top + 1] += offset - offset[0]
            slipped[top + 1 :] += slip
    return found, slipped


def _steps(trace: _Trace, is_tension: bool) -> tuple[list[int], Array]:
    """The first sample after each step that the load does not explain, and the strain to take out.

    Beyond the elastic range a step forward counts only in a bar: in masonry or concrete it is a crack.
    """
    stress, strain = trace.stress[: trace.peak + 1], trace.strain[: trace.peak + 1]
    stepped, elastic = np.zeros(len(trace.strain)), trace.elastic
    if len(elastic) < _NEIGHBOURS:
        return [], stepped
    surprise = np.diff(strain) - trace.compliance * np.diff(stress)
    least = max(_LEAST_STEP * trace.compliance * np.ptp(trace.stress[elastic]), _BEYOND_NOISE * trace.scatter)
    size = np.abs(surprise)
    beside = np.maximum(np.append(0, size[:-1]), np.append(size[1:], 0))
    found = [
        at
        for at in np.flatnonzero((size > least) & (size > _STEP_OF_NEIGHBOURS * beside)).tolist()
        if at < elastic[-1] or surprise[at] < 0 or (is_tension and _is_leap(stress, strain, at))
    ]
    if len(found) > _MOST_STEPS:
        return [], stepped
    for at in found:
        stepped[at + 1 :] += surprise[at] - np.median(surprise[max(at - _NEIGHBOURS, 0) : at + 2])
    return [at + 1 for at in found], stepped


def _is_leap(stress: Array, strain: Array, at: int) -> bool:
    """Whether the test goes on as before. Not so after a plateau crossed in one reading, or a gap in time."""
    if not _NEIGHBOURS <= at < len(strain) - _NEIGHBOURS - 1:
        return False
    before, after = strain[at] - strain[at - _NEIGHBOURS], strain[at + 1 + _NEIGHBOURS] - strain[at + 1]
    rises = np.abs(np.diff(stress[at - _NEIGHBOURS : at + 2]))
    return bool(
        before / _SAME_PACE < after < _SAME_PACE * before
        and strain[at + 1] - strain[at] > _LEAP_OF_PACE * before / _NEIGHBOURS
        and rises[-1] <= _STEP_OF_NEIGHBOURS * rises[:-1].max()
    )


def _telling_stress(trace: _Trace, share: float) -> float:
    """That share of the peak, or more for a noisy gauge, which says nothing over the stress that its noise is worth."""
    blur = _BEYOND_NOISE * trace.scatter / trace.compliance if trace.compliance else np.inf
    return float(max(share * trace.stress[trace.peak], blur))


def _chords(trace: _Trace, share: float) -> tuple[Indices, Indices, Array]:
    """Stretches of the first loading over a share of the peak: their ends, and how many times softer than elastic."""
    stress, strain = trace.stress, trace.strain
    rise = first_loading(stress)
    later = np.searchsorted(stress[rise], stress[rise] + _telling_stress(trace, share))
    start, end = rise[later < len(rise)], rise[later[later < len(rise)]]
    return start, end, (strain[end] - strain[start]) / (trace.compliance * (stress[end] - stress[start]))


def _slides(trace: _Trace) -> tuple[list[int], Array]:
    """Where the crosshead runs ahead between two elastic stretches, and the travel to take out.

    A bar that has yielded is never elastic again above its highest load, so that travel was the grips'.
    """
    slid = np.zeros(len(trace.strain))
    if trace.compliance * _LEAST_TELLING_MODULUS > 1:
        return [], slid
    start, end, softness = _chords(trace, _ELASTIC_OVER)
    elastic = np.flatnonzero((softness > 1 / _ELASTIC) & (softness < _ELASTIC))
    found = []
    for gap in np.flatnonzero(np.diff(elastic) > 1):
        before, after = elastic[gap : gap + 2]
        if softness[before:after].max() > _OFF_THE_LINE:
            # With both elastic stretches, since each may hold a little of the slide.
            first, last = start[before], end[after]
            span = slice(first, last + 1)
            offset = trace.strain[span] - slid[span] - trace.compliance * trace.stress[span]
            found.append(int(end[before]))
            slid[first:last] += offset[:-1] - offset[0]
            slid[last:] += offset[-1] - offset[0]
    return found, slid


def _lags_from(trace: _Trace) -> int | None:
    """The sample from which a yielded bar seems to grow stiff again, as when an extensometer slides along it."""
    start, _, softness = _chords(trace, _HARDENING_OVER)
    softest = np.maximum.accumulate(softness)
    lags = (softness < _HARDENING) & (softest > np.maximum(_HARDENING, _STIFFENS * softness))
    return int(start[lags.argmax()]) if lags.any() else None


def _runs_back_from(trace: _Trace) -> int:
    """The first sample of a retreat that unloading does not explain; the length of the trace where there is none."""
    reached, highest = np.maximum.accumulate(trace.strain), np.maximum.accumulate(trace.stress)
    gained = reached - trace.strain[0] + trace.compliance * trace.stress[0]
    # A damaged specimen unloads towards the origin at the softest.
    secant = np.divide(gained, highest, out=np.zeros(len(gained)), where=highest > 0)
    unloading = np.maximum(_ELASTIC * trace.compliance, secant) * (highest - trace.stress)
    retreat = reached - trace.strain - unloading
    lost = retreat > np.maximum(_RUN_BACK * gained, _BEYOND_NOISE * trace.scatter)
    if not lost.any():
        return len(lost)
    seen = int(lost.argmax())
    sound = (reached - trace.strain if seen <= trace.peak else retreat)[:seen] <= _WITHIN_NOISE * trace.scatter
    return int(np.flatnonzero(sound)[-1]) + 1


def _stands_still_from(trace: _Trace, back: int) -> int:
    """The first sample of a standstill under a changing load; the length of the trace where there is none."""
    stress, strain, band = trace.stress, trace.strain, _WITHIN_NOISE * trace.scatter
    start, end, softness = _chords(trace, _STILL_OVER)
    is_still = np.abs(softness) < _STILL
    # A gauge with some slack starts late, which is a toe.
    is_still &= strain[start] - strain[0] > band
    # One that runs back passes its earlier readings again.
    is_still &= (end < back) | (np.abs(strain[back - 1] - strain[start]) <= band)
    if is_still.any():
        seen = int(start[is_still.argmax()])
        return int(np.flatnonzero(np.abs(strain[:seen] - strain[seen]) > band)[-1]) + 1
    # Near a flat peak the load hardly rises, and it is its fall that shows the gauge to be still.
    moved = np.flatnonzero(np.abs(strain - strain[trace.peak]) > band)
    first = int(moved[moved < trace.peak].max(initial=-1)) + 1
    last = int(moved[moved > trace.peak].min(initial=len(strain)))
    is_long = trace.peak - first > 1 and last - trace.peak > 2
    return first if is_long and np.ptp(stress[first:last]) > _telling_stress(trace, _STILL_OVER) else len(strain)


def _before_the_jolt(trace: _Trace, end: int) -> int:
    """The end, moved back over the last few readings if they leap, as when a gauge is pulled off."""
    start = end - _NEIGHBOURS
    if start < _NEIGHBOURS or end > trace.peak:
        return end
    steps = np.abs(np.diff(trace.strain[start - _NEIGHBOURS : end]))
    leaps = steps[_NEIGHBOURS - 1 :] > _LEAP_OF_PACE * max(steps[: _NEIGHBOURS - 1].max(), trace.scatter)
    return start + int(leaps.argmax()) if leaps.any() else end
