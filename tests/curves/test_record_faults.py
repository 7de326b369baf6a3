"""Each kind of fault in a record gives the right value, or none and a warning."""

import numpy as np
import pytest

from pipeline.curves.history import Given
from pipeline.curves.idealisation import astm_e2126
from pipeline.curves.lateral_test import reduce_lateral_test
from tests.curves.protocols import PEAK_N, PROTOCOLS, STIFFNESS_N_MM, Protocol, backbone, left_running, noisy

CYCLIC, MONOTONIC = PROTOCOLS["cyclic"], PROTOCOLS["monotonic"]


def warnings(test):
    return [note.code for note in test.notes if note.severity == "warning"]


def peaks(test):
    return pytest.approx(list(test.peaks_n.values()), rel=0.005)


def through(*corners, samples=30):
    """A record along straight lines between corners in mm and kN."""
    at = np.arange((len(corners) - 1) * samples + 1) / samples
    travel, load = (np.interp(at, np.arange(len(corners)), column) for column in np.array(corners, float).T)
    return travel, 1e3 * load


def test_a_direction_that_starts_under_load_has_no_vertical_start():
    test = reduce_lateral_test(*Protocol((20, 30, 40)).record())
    assert astm_e2126(test.envelopes["pull"]).stiffness_n_mm == pytest.approx(STIFFNESS_N_MM, rel=0.01)
    assert (peaks(test), warnings(test)) == ([PEAK_N] * 2, ["starts_loaded"])


def test_a_slack_start_is_warned_of_until_its_zero_is_given():
    record = through((0, 0), (3, 3), (7, 43), (12, 60), (25, 50))
    assert warnings(reduce_lateral_test(*record)) == ["slack_start"]
    test = reduce_lateral_test(*record, given=Given(displacement_zero_mm=2.7))
    assert (astm_e2126(test.envelopes["push"]).stiffness_n_mm, warnings(test)) == (pytest.approx(10e3, rel=0.01), [])


def test_a_tightened_jack_is_a_real_load_and_an_untared_cell_is_not():
    travel, load = CYCLIC.record(lead_in=0)
    first = int(np.argmax(load >= 15e3))
    travel, load = (np.append(np.full(30, values[first]), values[first:]) for values in (travel, load))
    tightened = reduce_lateral_test(travel - travel[0], load)
    assert (peaks(tightened), warnings(tightened)) == ([PEAK_N] * 2, [])
    assert tightened.history.zeros.displacement_mm == pytest.approx(-travel[0], rel=0.01)
    travel, load = CYCLIC.record()
    untared = reduce_lateral_test(travel, load + 15e3)
    assert (peaks(untared), warnings(untared)) == ([PEAK_N] * 2, [])


def test_a_first_load_that_one_direction_cannot_explain_is_warned_of_and_the_engineer_decides():
    travel, load = MONOTONIC.record()
    (note,) = reduce_lateral_test(travel, load + 12e3).notes
    assert (note.severity, "load_zero_kn" in note.message) == ("warning", True)
    test = reduce_lateral_test(travel, load + 12e3, given=Given(load_zero_n=2e3, displacement_zero_mm=-1))
    assert (peaks(test), test.envelopes["push"].peak_displacement_mm, test.notes) == ([90e3], 21, [])


def test_the_engineers_end_wins_over_the_programs():
    record = left_running(*MONOTONIC.record(), 66)
    assert reduce_lateral_test(*record).envelopes["push"].end_mm == pytest.approx(40)
    assert reduce_lateral_test(*record, given=Given(is_end_set=True)).history.used.stop == len(record[0])


def test_weak_reloading_makes_no_cliff_and_a_drop_that_was_seen_stays():
    first = [(0, 0), (5, 60), (20, 80), (14, 0)]
    weak = reduce_lateral_test(*through(*first, (20, 50), (40, 48))).envelopes["push"]
    assert astm_e2126(weak).ultimate_displacement_mm == pytest.approx(30, rel=0.01)
    broken = reduce_lateral_test(*through(*first, (20, 70), (24, 72), (24.5, 40), (40, 34))).envelopes["push"]
    assert astm_e2126(broken).ultimate_displacement_mm == pytest.approx(24.125, rel=0.01)


def test_a_drop_at_a_tip_counts_only_if_it_is_not_won_back():
    first = [(0, 0), (5, 60), (20, 80), (20.4, 55), (16, 0)]
    relaxed = reduce_lateral_test(*through(*first, (30, 78), (40, 76))).envelopes["push"]
    failed = reduce_lateral_test(*through(*first, (30, 50), (40, 45))).envelopes["push"]
    assert astm_e2126(relaxed).is_lower_bound
    assert astm_e2126(failed).ultimate_displacement_mm == pytest.approx(20.26, rel=0.01)


def test_the_last_excursion_belongs_to_a_cycle():
    travel, load = through((0, 0), (10, 50), (5, 0), (-10, -50), (-5, 0), (0, 20), (20, 60))
    whole, cut = reduce_lateral_test(travel, load).cycles
    assert (whole.energy_n_mm, cut.energy_n_mm) == pytest.approx((425e3, 800e3))
    assert (whole.is_complete, cut.is_complete, cut.damping) == (True, False, None)


def test_a_wide_loop_with_no_load_at_its_tips_has_energy_and_no_damping():
    first = [(0, 0), (10, 50), (5, 0), (-10, -50), (-5, 0), (0, 20)]
    test = reduce_lateral_test(*through(*first, (12, 40), (20, 2), (10, -30), (-12, -30), (-20, -2), (0, 15)))
    assert [cycle.damping is None for cycle in test.cycles] == [False, True]
    assert (test.cycles[1].energy_n_mm, warnings(test)[0]) == (pytest.approx(1586e3), "impossible_damping")


def test_loops_that_run_backwards_have_no_energy():
    angle = np.linspace(0, 6 * np.pi, 600)
    test = reduce_lateral_test(10 * np.sin(angle), 5e4 * np.sin(angle - 0.3), given=Given(0, 0))
    assert ({cycle.energy_n_mm for cycle in test.cycles}, warnings(test)[0]) == ({None}, "energy_balance")


def test_hum_makes_no_cycles():
    travel, load = CYCLIC.record()
    hum = 0.01 * np.sin(0.63 * np.arange(len(load)))
    assert len(reduce_lateral_test(travel + 40 * hum, load + PEAK_N * hum).cycles) == CYCLIC.cycles


@pytest.mark.parametrize("protocol", [CYCLIC, MONOTONIC])
@pytest.mark.parametrize("readings", [1, 8])
def test_a_gauge_that_is_set_back_under_load_is_stitched_and_reported(protocol, readings):
    travel, load = protocol.record()
    at = int(np.argmax(travel > 17))
    back = travel[at] - np.linspace(0, 9, readings + 1)[:-1]
    record = np.concatenate([travel[:at], back, travel[at:] - 9]), np.insert(load, at, np.full(readings, load[at]))
    test = reduce_lateral_test(*noisy(*record, share=2e-4))
    assert astm_e2126(test.envelopes["push"]).ultimate_displacement_mm == pytest.approx(35, rel=0.01)
    assert warnings(test) == ["gauge_reset"]


def test_a_gauge_that_was_zeroed_between_two_files_is_stitched():
    travel, load = CYCLIC.record()
    join = int(np.argmax((load == 0) & (travel > 10))) + 1
    travel[join:] -= travel[join]
    test = reduce_lateral_test(travel, load, given=Given(joins=(join,)))
    assert [curve.end_mm for curve in test.envelopes.values()] == pytest.approx([40, 40], rel=0.02)
    assert warnings(test) == ["gauge_reset"]


def test_a_forward_jump_is_reported_and_left():
    travel = np.linspace(0, 30, 400)
    test = reduce_lateral_test(travel + 12 * (travel > 15), backbone(travel))
    assert (test.envelopes["push"].end_mm, warnings(test)) == (pytest.approx(42), ["displacement_jump"])


def test_a_hold_at_the_last_tip_is_no_stop_of_the_transducer():
    record = through((0, 0), (5, 60), (20, 80), (20, 70), (15, 0), (-20, -80), (-20, -70), (-15, 0))
    assert "out_of_stroke" not in warnings(reduce_lateral_test(*record))


def test_a_stuck_transducer_leaves_the_peak_and_no_envelope():
    travel = np.linspace(0, 30, 600)
    test = reduce_lateral_test(np.maximum(travel - 3, 1e-4 * travel), backbone(travel))
    assert (peaks(test), test.envelopes, warnings(test)) == ([PEAK_N], {}, ["no_initial_travel"])


def test_a_zero_that_puts_the_peak_off_the_envelope_leaves_no_values():
    test = reduce_lateral_test(*MONOTONIC.record(), given=Given(displacement_zero_mm=30))
    assert (test.peaks_n, test.envelopes, warnings(test)) == ({"push": None}, {}, ["peak_off_envelope"])


def test_the_load_that_brings_a_leaning_frame_back_is_neither_its_peak_nor_a_wrong_sign():
    small = [(0, 0), (5, 60), (10, 70), (5, 0), (-10, -70), (-5, 0), (10, 65)]
    test = reduce_lateral_test(*through(*small, (60, -5), (52, -90), (-10, -60), (-60, 5), (-52, 90), (0, 55)))
    assert (test.history.signs, peaks(test)) == ((1, 1), [70e3] * 2)
    assert astm_e2126(test.envelopes["push"]).stiffness_n_mm == pytest.approx(12e3, rel=0.01)


def test_a_transducer_that_is_mounted_late_in_a_long_lead_in_gives_its_last_position():
    travel, load = CYCLIC.record(lead_in=1000)
    travel[:960] -= 30
    assert reduce_lateral_test(travel, load).history.zeros.displacement_mm == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("offset_mm", [-2, -25])
def test_a_push_that_starts_below_both_zeros_is_no_ready_made_envelope(offset_mm):
    travel, load = MONOTONIC.record()
    test = reduce_lateral_test(travel + offset_mm, load - 18e3)
    assert (list(test.envelopes), peaks(test)) == (["push"], [PEAK_N])


def test_a_lead_in_whose_first_peaks_and_largest_peaks_disagree_is_warned_of():
    record = through((0, 10), (0, 10), (2, 30), (-4, -30), (20, 90), (12, 10), (-20, -70), (-12, 10))
    assert "not_at_rest" in warnings(reduce_lateral_test(*record))


def test_a_dial_that_is_reset_in_a_short_record_is_stitched_and_a_stray_reading_is_not():
    travel = np.arange(0, 41, 2.5)
    twice = np.insert(travel, 5, travel[5])
    reset = reduce_lateral_test(twice - 8 * (np.arange(len(twice)) > 5), backbone(twice))
    assert (reset.envelopes["push"].end_mm, warnings(reset)) == (pytest.approx(40), ["gauge_reset"])
    stray = reduce_lateral_test(travel - 8 * (travel == 20), backbone(travel))
    assert (stray.envelopes["push"].end_mm, warnings(stray)) == (pytest.approx(40), [])


def test_a_direction_that_passes_the_origin_on_its_plateau_has_no_vertical_start():
    record = through((0, 0), (5, 60), (40, 60), (30, -60), (-0.2, -61), (-40, -60), (-35, 0))
    test = reduce_lateral_test(*record)
    assert astm_e2126(test.envelopes["pull"]).stiffness_n_mm == pytest.approx(12e3, rel=0.05)
    assert warnings(test) == ["starts_loaded"]


def test_a_stop_that_is_barely_touched_at_first_is_found_by_the_later_cycles():
    travel, load = CYCLIC.record()
    assert "out_of_stroke" in warnings(reduce_lateral_test(np.minimum(travel, 19.5), load))
