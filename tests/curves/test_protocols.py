"""What is done to a record beside the test must not change its results."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.curves.idealisation import astm_e2126
from pipeline.curves.lateral_test import reduce_lateral_test
from tests.curves.protocols import PEAK_N, PROTOCOLS, STIFFNESS_N_MM, ULTIMATE_MM, left_running, noisy, paused

protocols = st.sampled_from(list(PROTOCOLS.values()))
seeds = st.integers(0, 10_000)


def assert_true_results(protocol, travel, load):
    """Peak within 1 %, stiffness and ultimate displacement within 4 %, energy within 2 %, and no warning."""
    test = reduce_lateral_test(travel, load)
    assert (len(test.envelopes), len(test.cycles)) == (len(protocol.signs), protocol.cycles)
    assert [note.code for note in test.notes if note.severity != "info"] == []
    for curve in test.envelopes.values():
        bilinear = astm_e2126(curve)
        assert curve.peak_n == pytest.approx(PEAK_N, rel=0.01)
        assert bilinear.stiffness_n_mm == pytest.approx(STIFFNESS_N_MM, rel=0.04)
        assert bilinear.ultimate_displacement_mm == pytest.approx(ULTIMATE_MM, rel=0.04)
        assert (np.diff(curve.displacement_mm) > 0).all()
    if protocol.cycles:
        work = np.trapezoid(*protocol.corners().T[::-1])
        assert sum(cycle.energy_n_mm for cycle in test.cycles) == pytest.approx(work, rel=0.02)
    excursions = test.history.excursions
    assert [e.start for e in excursions] + [len(test.history.load_n) - 1] == [0] + [e.end for e in excursions]
    return test


@given(protocols, st.sampled_from([1, -1]), st.sampled_from([1, -1]))
def test_mirroring(protocol, travel_sign, load_sign):
    travel, load = protocol.record()
    assert_true_results(protocol, travel_sign * travel, load_sign * load)


@given(protocols, st.floats(-50, 50), st.floats(-3500, 3500), seeds)
def test_offsets(protocol, zero_mm, zero_n, seed):
    travel, load = noisy(*protocol.record(), seed, share=3e-4)
    assert_true_results(protocol, travel + zero_mm, load + zero_n)


@given(protocols, st.integers(1, 400), st.sampled_from([0, 30, 3000]))
def test_resampling(protocol, samples, lead_in):
    assert_true_results(protocol, *protocol.record(samples, lead_in))


@given(protocols, st.floats(0, 2e-3), st.integers(40, 400), seeds)
def test_noise(protocol, share, samples, seed):
    assert_true_results(protocol, *noisy(*protocol.record(samples), seed, share))


@given(protocols, seeds)
def test_pauses(protocol, seed):
    travel, load = protocol.record()
    places = np.random.default_rng(seed).integers(31, len(load), 12)
    assert_true_results(protocol, *noisy(*paused(travel, load, places), seed, share=2e-4))


@given(protocols, st.floats(-150, 150), seeds)
def test_an_idle_tail(protocol, to_mm, seed):
    test = assert_true_results(protocol, *noisy(*left_running(*protocol.record(), to_mm), seed, share=5e-4))
    assert all(curve.end_mm == pytest.approx(40, rel=0.01) for curve in test.envelopes.values())


@given(protocols, st.sampled_from([0.1, 0.25, 0.5]))
def test_a_coarse_transducer(protocol, resolution):
    travel, load = protocol.record()
    assert_true_results(protocol, np.round(travel / resolution) * resolution, load)
