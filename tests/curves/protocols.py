"""Synthetic lateral tests with a known backbone: a peak-oriented specimen driven through a protocol."""

from dataclasses import dataclass

import numpy as np

from tests.lab import along

BACKBONE_KN = {0: 0, 2.5: 40, 6: 64, 12.5: 76, 20: 80, 30: 72, 40: 56}
STIFFNESS_N_MM, PEAK_N, ULTIMATE_MM = 16e3, 80e3, 35
AMPLITUDES = (2, 6, 12.5, 20, 30, 40)


def backbone(travel):
    return 1e3 * along(BACKBONE_KN, travel)


@dataclass(frozen=True)
class Protocol:
    """`pinching` is the share of the target's load at half way to it; `loss` is lost with each repeat."""

    amplitudes: tuple = AMPLITUDES
    repeats: int = 1
    signs: tuple = (1, -1)
    pinching: float = 0.5
    loss: float = 0.0
    unloads: bool = True

    @property
    def cycles(self):
        return len(self.amplitudes) * self.repeats if self.unloads else 0

    def corners(self):
        """The path as straight lines."""
        points, reached = [(0.0, 0.0)], dict.fromkeys(self.signs, 0.0)
        for amplitude in self.amplitudes:
            for repeat in range(self.repeats):
                for sign in self.signs:
                    start, old = sign * points[-1][0], reached[sign]
                    target = backbone(old) * (1 - self.loss * repeat)
                    # Never below the line on which it unloads, or the loop would give energy back.
                    pinched = max(self.pinching * target, target - STIFFNESS_N_MM * (old - start) / 2)
                    path = [((start + old) / 2, pinched), (old, target)] if old else []
                    # A first loading that sets out from a residual displacement aims straight at its tip.
                    corners = BACKBONE_KN if old or not start else ()
                    onward = [d for d in (*corners, amplitude) if old < d <= amplitude]
                    path += [(d, backbone(d)) for d in sorted(set(onward))]
                    path += [(amplitude - path[-1][1] / STIFFNESS_N_MM, 0.0)] * self.unloads
                    points += [(sign * d, sign * f) for d, f in path]
                    reached[sign] = amplitude
        return np.array(points)

    def record(self, samples=40, lead_in=30):
        """`samples` on each straight line."""
        corners = self.corners()
        at = np.append(np.zeros(lead_in), np.arange((len(corners) - 1) * samples + 1) / samples)
        return tuple(np.interp(at, np.arange(len(corners)), column) for column in corners.T)


PROTOCOLS = {
    "monotonic": Protocol((40,), signs=(1,), unloads=False),
    "one-way": Protocol(signs=(1,)),
    "cyclic": Protocol(repeats=2),
    "pinched": Protocol(repeats=2, pinching=0.15),
    "degrading": Protocol(repeats=3, loss=0.12),
}


def noisy(travel, load, seed=0, share=1e-3):
    random = np.random.default_rng(seed)
    return travel + random.normal(0, share * 10, len(travel)), load + random.normal(0, share * PEAK_N, len(load))


def paused(travel, load, places, relaxing=0.08, length=25):
    """At each place the pump is left: the load relaxes, the displacement sags a little, and both are won back."""
    sag = np.sin(np.linspace(0, np.pi, length))
    for place in sorted(places, reverse=True):
        lost = relaxing * load[place] * sag
        travel = np.insert(travel, place, travel[place] - lost / STIFFNESS_N_MM)
        load = np.insert(load, place, load[place] - lost)
    return travel, load


def left_running(travel, load, to_mm):
    """The jack is let go, and then the transducer is taken off."""
    unloaded = travel[-1] - load[-1] / STIFFNESS_N_MM
    tail_mm = [np.linspace(travel[-1], unloaded, 10), np.full(60, unloaded), np.linspace(unloaded, to_mm, 60)]
    return np.concatenate([travel, *tail_mm]), np.concatenate([load, np.linspace(load[-1], 0, 10), np.zeros(120)])
