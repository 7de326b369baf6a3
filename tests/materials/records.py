"""Synthetic records with a known truth, and the things that befall a test."""

from dataclasses import dataclass, replace

import numpy as np

from pipeline.materials.reduction import reduce_specimen
from pipeline.materials.specimen import Loading, MaterialOptions, Specimen

BAR = Specimen("steel", "tension", area_mm2=100)


@dataclass(frozen=True)
class Record:
    specimen: Specimen
    stress: np.ndarray
    strain: np.ndarray
    modulus: float
    at_peak: float
    offset_yield: float | None = None
    upper_yield: float | None = None
    is_apparent: bool = False

    def sample_at(self, strain):
        return int(np.argmax(self.strain >= strain))

    def reduce(self, random):
        """With a logger's noise, rounding, sign and zero."""
        count, peak = len(self.stress), self.stress.max()
        stress = self.stress + random.normal(0, peak * 10 ** random.uniform(-4, -3), count)
        blur = peak / self.modulus * 10 ** random.uniform(-3.7, -2.8)
        # A channel that has frozen may or may not show noise.
        is_live = (np.diff(self.strain, prepend=1) != 0) | (random.random() < 0.5)
        strain = np.round(self.strain + is_live * random.normal(0, blur, count), 6)
        strain = random.choice([-1, 1]) * strain + random.uniform(-0.001, 0.001)
        loading = Loading(stress * self.specimen.area_mm2, {"gauge": strain}, self.is_apparent)
        return reduce_specimen(self.specimen, loading, MaterialOptions())


def bar(random, kind, modulus=200_000):
    """`kind` is "mild", "plateau" (with no upper yield) or "cold"."""
    fy, at_peak = random.uniform(280, 520), random.uniform(0.07, 0.18)
    fu, upper = fy * random.uniform(1.2, 1.5), fy * random.uniform(1.03, 1.1) if kind == "mild" else None
    if kind == "cold":
        knee = np.linspace(0, 1.02, 300)
        plastic, stress = 0.002 * knee ** random.uniform(15, 40), fy * knee
    else:
        plastic = np.array([0, 1e-9, random.uniform(0.0007, 0.0015), random.uniform(0.01, 0.025)])
        stress = np.array([0, upper or fy, fy, fy])
    along = np.linspace(0, 1, 200)[1:]
    end = at_peak - fu / 200_000
    plastic = np.concatenate([plastic, plastic[-1] + (end - plastic[-1]) * along, end * (1 + 0.3 * along)])
    stress = np.concatenate([stress, fu - (fu - stress[-1]) * (1 - along) ** 2, fu * (1 - 0.22 * along**2)])
    curve, count = plastic + stress / modulus, int(10 ** random.uniform(2.2, 3.3))
    strain = np.append(np.linspace(0, 0.01, count, endpoint=False), np.linspace(0.01, curve[-1], 2 * count))
    stress = np.interp(strain, curve, stress)
    upper = upper and stress[strain < 0.01].max()
    return Record(BAR, stress, strain, modulus, end + fu / modulus, fy, upper, modulus < 200_000)


def prism(random, material):
    """Straight up to 45 % of its strength, then a parabola."""
    strength, modulus = (random.uniform(20, 45), 27_000) if material == "concrete" else (random.uniform(2, 8), 2000)
    straight = 0.45 * strength / modulus
    at_peak = straight + 1.1 * strength / modulus
    strain = np.linspace(0, 1.5 * at_peak, int(10 ** random.uniform(2.2, 3.5)))
    bent = strength * (1 - 0.55 * ((at_peak - strain) / (at_peak - straight)) ** 2)
    specimen = Specimen(material, "compression", area_mm2=1e4)
    return Record(specimen, np.where(strain < straight, modulus * strain, bent), strain, modulus, at_peak)


def _interrupted(record, at, drops, strains, slip=0.0):
    stress = np.insert(record.stress, at + 1, record.stress[at] - drops)
    strain = np.concatenate([record.strain[: at + 1], record.strain[at] + strains, record.strain[at + 1 :] + slip])
    return replace(record, stress=stress, strain=strain)


def loop(record, at, random):
    down = np.linspace(0, random.uniform(0.3, 0.98) * record.stress[at], random.integers(8, 80))
    drops = np.append(down[1:], down[-2::-1])
    return _interrupted(record, at, drops, -drops / record.modulus)


def pause(record, at, random):
    depth = random.uniform(0.01, 0.05) * record.stress[at]
    relaxed, back = 1 - np.exp(-np.linspace(0.2, 4, random.integers(10, 150))), np.linspace(1, 0, 6)[1:]
    strains = np.append(0 * relaxed, (1 - back) * depth / record.modulus)
    return _interrupted(record, at, depth * np.append(relaxed, back), strains, strains[-1])


def grip_slip(record, at, random):
    """An extensometer goes back with the load; the crosshead does not."""
    drops = np.linspace(random.uniform(0.04, 0.6) * record.stress[at], 0, random.integers(6, 50))
    slip = drops[0] / record.modulus * record.is_apparent
    return _interrupted(record, at, drops, slip - drops / record.modulus, slip)


def _from(record, at, later):
    return replace(record, strain=np.append(record.strain[:at], later(record.strain[at:])))


def frozen(record, at, random):
    return _from(record, at, lambda strain: 0 * strain + strain[0])


def runs_back(record, at, random):
    return _from(record, at, lambda strain: strain[0] - random.uniform(0.2, 1) * (strain - strain[0]))


def slips_back(record, at, random):
    lost, samples = random.uniform(0.15, 0.8), random.choice([1, 1, 3, 10])
    return _from(record, at, lambda strain: strain - lost * strain[0] * np.minimum(np.arange(len(strain)) / samples, 1))


def rezeroed(record, at, random):
    return _from(record, at, lambda strain: strain - strain[0])


def reads_zero(record, at, random):
    return _from(record, at, lambda strain: 0 * strain)


def taken_off(record, at, random):
    return _from(record, at, lambda strain: 0 * strain + strain[0] * random.uniform(1.5, 5))


def blank(record, at, random):
    return _from(record, at, lambda strain: np.nan * strain)


INTERRUPTIONS = [loop, pause, grip_slip]
GAUGE_FAULTS = [frozen, runs_back, slips_back, rezeroed, reads_zero, taken_off, blank]
