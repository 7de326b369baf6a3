import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.curves.arrays import Curve
from pipeline.curves.idealisation import asce41, astm_e2126, secant_70
from pipeline.curves.lateral_test import reduce_lateral_test
from pipeline.curves.wall_alone import wall_alone
from tests.lab import BARE_KN, WALL_KN, along

AMPLITUDES = (1.5, 3, 6, 12, 18, 28)


def cyclic(backbone, samples=200, creep=0.0, loss=0.0, amplitudes=AMPLITUDES):
    """Three cycles an amplitude. A repeat runs straight to its weakened tip, and unloading straight to the origin."""
    travel, load = [np.zeros(50)], [np.zeros(50)]
    share, reached = np.linspace(0, 1, samples), 0.0
    for amplitude in amplitudes:
        for repeat in range(3):
            path = share * amplitude * (1 + creep * repeat)
            secant = backbone(reached) / reached if reached else np.inf
            out = (
                np.minimum(backbone(path), secant * (path + 1e-12))
                if repeat == 0
                else share * backbone(amplitude) * (1 - loss * repeat)
            )
            for sign in (1, -1):
                travel += [sign * path, sign * path[::-1]]
                load += [sign * out, sign * out[-1] * share[::-1]]
        reached = amplitude
    return np.concatenate(travel), 1e3 * np.concatenate(load)


def wall(travel):
    return along(WALL_KN, travel)


def noisy(travel, load, seed=0):
    random = np.random.default_rng(seed)
    return travel + random.normal(0, 0.005, len(travel)), load + random.normal(0, 100, len(load))


@given(
    st.integers(30, 1500),
    st.floats(-40, 40),
    st.floats(-3000, 3000),
    st.sampled_from([1, -1]),
    st.sampled_from([1, -1]),
    st.sampled_from([1, 25.4]),
)
def test_results_ignore_rate_offsets_signs_and_units(samples, zero_mm, zero_n, travel_sign, load_sign, unit):
    travel, load = noisy(*cyclic(wall, samples))
    test = reduce_lateral_test(unit * (travel_sign * travel + zero_mm), load_sign * load + zero_n)
    assert (len(test.cycles), len(test.history.reversals)) == (18, 36)
    for curve in test.envelopes.values():
        assert (curve.peak_n, curve.peak_displacement_mm / unit, curve.end_mm / unit) == pytest.approx(
            (70e3, 6, 28), rel=0.03
        )
        assert astm_e2126(curve).stiffness_n_mm * unit == pytest.approx(30e3, rel=0.04)


@given(st.integers(0, 10_000))
def test_a_known_wall_added_to_a_bare_frame_comes_back(seed):
    def bare_at_equal_drift(travel):
        return along(BARE_KN, travel * 1.2)

    infilled = reduce_lateral_test(*noisy(*cyclic(lambda d: wall(d) + bare_at_equal_drift(d)), seed))
    travel = np.append(np.zeros(30), np.linspace(0, 40, 700))
    bare = reduce_lateral_test(*noisy(travel, 1e3 * along(BARE_KN, travel), seed + 1)).envelopes["push"]
    for curve in infilled.envelopes.values():
        found = wall_alone(curve, 1000, [(bare, 1200)]).wall
        assert np.abs(found.load_n - 1e3 * wall(found.displacement_mm)).max() < 0.02 * 70e3


def test_creeping_repeats_leave_no_saw_teeth():
    test = reduce_lateral_test(*cyclic(lambda d: along(BARE_KN, d), creep=0.02, loss=0.1, amplitudes=(2, 4, 8, 14, 20)))
    assert (np.diff(test.envelopes["push"].load_n) >= 0).all()
    assert [(cycle.repeat, round(cycle.strength_loss, 2)) for cycle in test.cycles[-3:]] == [(1, 0), (2, 0.1), (3, 0.2)]


def test_an_elliptic_loop_has_its_known_energy_and_damping():
    angle = np.linspace(0, 6 * np.pi, 6001)
    travel = 10 * np.sin(angle)
    cycle = reduce_lateral_test(travel, 5e3 * travel + 1e4 * np.cos(angle)).cycles[1]
    assert (cycle.energy_n_mm, cycle.damping, cycle.secant_stiffness_n_mm, cycle.amplitude_mm) == pytest.approx(
        (np.pi * 1e5, 0.1, 5e3, 10), rel=0.005
    )


def test_a_hand_pumped_jack_with_slips_makes_no_cycles_and_no_dips():
    travel, load = [0.0], [0.0]
    for tip in np.arange(0.5, 20, 0.5):
        top = 1e3 * along(BARE_KN, tip)
        travel += [*np.linspace(travel[-1], tip, 20), *np.linspace(tip, tip - 0.05, 20)]
        load += [*np.linspace(load[-1], top, 20), *np.linspace(top, 0.93 * top, 20)]
    test = reduce_lateral_test(np.array(travel), np.array(load))
    curve = test.envelopes["push"]
    assert (test.cycles, list(test.envelopes)) == ([], ["push"])
    assert np.abs(curve.load_n - 1e3 * along(BARE_KN, curve.displacement_mm)).max() < 0.02 * 40e3


def test_base_slip_is_subtracted_whatever_its_sign_and_zero():
    travel = np.linspace(0, 30, 301)
    assert reduce_lateral_test(1.1 * travel, 1e3 * wall(travel), 7 - 0.1 * travel).envelopes[
        "push"
    ].peak_displacement_mm == pytest.approx(6)


def test_a_record_that_does_not_start_at_rest_is_not_zeroed():
    travel = np.linspace(0.5, 30, 5901)
    test = reduce_lateral_test(travel, 1e3 * wall(travel))
    assert (test.envelopes["push"].peak_n, test.notes[0].code) == (pytest.approx(70e3), "not_at_rest")


def test_a_transducer_out_of_stroke_is_flagged():
    travel = np.linspace(0, 20, 400)
    assert "out_of_stroke" in {
        note.code for note in reduce_lateral_test(np.minimum(travel, 8), 1e3 * along(BARE_KN, travel)).notes
    }


def test_dial_readings_and_a_ready_made_envelope_are_kept_as_they_are():
    travel, load = np.array(list(WALL_KN), float), 1e3 * np.array(list(WALL_KN.values()))
    assert list(reduce_lateral_test(travel, load).envelopes["push"].load_n) == list(load)
    both = reduce_lateral_test(np.append(-travel[:0:-1], travel), np.append(-0.9 * load[:0:-1], load))
    assert (both.envelopes["pull"].peak_n, both.envelopes["push"].peak_n) == (63e3, 70e3)


def test_idealisations_worked_by_hand():
    # 80 % at 14 mm, with 60 + 640 + 360 = 1060 under the curve.
    curve = Curve(np.array([0, 2, 10, 20.0]), np.array([0, 60, 100, 50.0]))
    astm = astm_e2126(curve)
    assert (astm.stiffness_n_mm, astm.ultimate_displacement_mm, astm.yield_load_n) == pytest.approx(
        (30, 14, 84.143), rel=1e-4
    )
    assert (astm.behaviour, astm.is_lower_bound) == ("ductile", False)
    assert secant_70(curve).stiffness_n_mm == pytest.approx(17.5)
    assert (asce41(curve).yield_load_n, asce41(curve).stiffness_n_mm) == pytest.approx((60, 30))
    assert astm_e2126(curve.up_to(12)).is_lower_bound


def test_the_wall_alone_curve_ends_with_the_shorter_test_and_keeps_negatives():
    infilled, bare = (
        Curve(np.array([0, 2, 10.0]), np.array([0, 50, 10.0])),
        Curve(np.array([0, 4, 8.0]), np.array([0, 20, 30.0])),
    )
    found = wall_alone(infilled, 1000, [(bare, 1000)]).wall
    assert (list(found.displacement_mm), list(found.load_n)) == ([0, 2, 4, 8], [0, 40, 20, -10])


def test_a_long_lead_in_does_not_blunt_a_sharp_peak():
    travel = np.append(np.zeros(10_000), np.linspace(0, 20, 1000))
    test = reduce_lateral_test(*noisy(travel, 1e3 * along({0: 0, 3: 100, 3.3: 40, 20: 30}, travel)))
    assert test.envelopes["push"].peak_n == pytest.approx(100e3, rel=0.01)


def test_a_collapse_at_the_last_displacement_is_in_the_envelope():
    curve = reduce_lateral_test(np.array([0, 2, 5, 10, 10.0]), 1e3 * np.array([0, 50, 80, 100, 40])).envelopes["push"]
    assert (curve.load_n[-1], astm_e2126(curve).is_lower_bound) == (40e3, False)


def test_a_small_offset_is_removed_where_the_cycles_confirm_it():
    travel, load = cyclic(wall)
    assert reduce_lateral_test(travel + 0.15, load).history.zeros.displacement_mm == pytest.approx(0.15)
