"""Choosing, scaling and cleaning channels."""

import numpy as np
import pytest

from pipeline.inbox.settings import read_settings
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.to_signals import frame_signals, specimen_signals
from pipeline.notes import Refusal
from tests.lab import log

RISE = np.linspace(0, 100, 201)
LOAD = np.append(RISE, np.linspace(99, 60, 40))


def record(text, toml=""):
    return read_logger(text.encode(), read_settings(toml.encode()).logger).records[0]


def cleaned(text):
    signals = specimen_signals(record(text), None, None)
    return signals.load_n.max() / 1e3, {note.code for note in signals.notes}


@pytest.mark.parametrize(
    ("mark", "code"),
    [
        ("", "missing_values"),
        ("NaN", "missing_values"),
        ("+++++", "missing_values"),
        ("BURNOUT", "missing_values"),
        ("1.7e6", "sentinel"),
        ("-1000000", "sentinel"),
        ("9999", "sentinel"),
        ("400", "spike"),
        ("0", "spike"),
    ],
)
def test_a_bad_reading_is_left_out_and_counted(mark, code):
    text = log(time_s=range(len(LOAD)), load_kN=LOAD).replace(",50.00000", f",{mark}")
    assert cleaned(text) == (100, {code})


def test_a_brittle_drop_is_no_spike():
    assert cleaned(log(load_kN=np.append(RISE, [3, 2, 2, 1, 1]))) == (100, set())


@pytest.mark.parametrize("places", [[100, 102, 104, 106, 108], [-2, -1], range(100, 108)])
def test_spikes_that_hide_each_other_are_flagged_where_they_give_the_peak(places):
    load = LOAD.copy()
    load[list(places)] = 400 + np.arange(len(places))
    assert "lone_peak" in cleaned(log(load_kN=load))[1]


@pytest.mark.parametrize("rows", [12, 31, 60, 400])
def test_a_coarse_or_steepening_rise_is_no_lone_peak(rows):
    assert cleaned(log(load_kN=np.append(100 * np.linspace(0, 1, rows) ** 2, [40, 30]))) == (100, set())


def test_a_scale_on_top_of_a_multiplier_in_the_heading_is_flagged():
    text = log(**{"load_kN": RISE, "Dial (x0.01 mm)": RISE})
    assert frame_signals(record(text)).displacement_mm.max() == pytest.approx(1)
    assert [note.code for note in frame_signals(record(text, "[channels.Dial]\nscale = 0.01")).notes] == [
        "scaled_twice"
    ]


def test_a_clipped_cell_is_flagged_and_a_rounded_peak_is_not():
    curve = 100 * np.sin(np.linspace(0, 2.5, 2000))
    assert cleaned(log(load_kN=np.minimum(curve, 80)))[1] == {"clipped"}
    assert cleaned(log(load_kN=np.round(curve, 1)))[1] == set()


@pytest.mark.parametrize("lost", [5, 9, 12])
def test_a_cut_off_last_line_is_left_out(lost):
    signals = specimen_signals(record(log(time_s=range(len(LOAD)), load_kN=LOAD)[:-lost]), None, None)
    assert (len(signals.load_n), [note.code for note in signals.notes]) == (len(LOAD) - 1, ["cut_off"])


@pytest.mark.parametrize("odd", ["100,5", "(100.5)", "100.5-"])
def test_a_load_that_is_written_another_way_is_refused(odd):
    with pytest.raises(Refusal, match="decimal mark"):
        cleaned(log(time_s=range(len(LOAD)), load_kN=LOAD).replace(",", ";").replace("100.00000\n", f"{odd}\n"))


def test_several_loads_are_listed_with_the_line_to_add():
    with pytest.raises(Refusal, match=r'north \(kN\), south \(kN\).*load_channel = "north"'):
        cleaned(log(north_kN=LOAD, south_kN=LOAD / 2))


def test_a_missing_unit_is_never_guessed():
    with pytest.raises(Refusal, match=r'\[channels."Load"\], add unit'):
        cleaned(log(time_s=RISE, Load=RISE))


def test_settings_scale_flip_and_sum():
    toml = """
        [channels.A]
        unit = "kN"
        scale = 20
        offset = 1
        [channels.B]
        flip = true
        [channels.total]
        sum = ["A", "B (kgf)"]
    """
    text = log(**{"A (V)": [1, 2, 3], "B (kgf)": [0, -1000, -2000], "top (cm)": [0, 1, 2]})
    signals = frame_signals(record(text, toml))
    assert signals.load_n == pytest.approx([0, 29_806.65, 59_613.3])
    assert list(signals.displacement_mm) == [0, 10, 20]


def test_a_calibration_is_not_applied_to_a_channel_that_is_already_a_force():
    signals = specimen_signals(record(log(Load_kN=[0, 5, 3]), '[channels.Load]\nunit = "kN"\nscale = 20'), None, None)
    assert (signals.load_n.max(), signals.notes[0].code) == (5000, "rule_not_applied")


def test_a_strain_made_of_crosshead_travel_is_known_as_such():
    signals = specimen_signals(record(log(load_kN=LOAD, stroke_mm=LOAD**1.1, strain_pct=LOAD**1.1 / 3)), None, None)
    assert [gauge.kind for gauge in signals.gauges] == ["crosshead_strain"]


@pytest.mark.parametrize(
    ("toml", "said"),
    [
        ("synthetik = true", "Did you mean synthetic"),
        ("title = x", "not valid TOML"),
        ('[channels.A]\nscale = "2"', "a number"),
        ('language = "fr"', "Use one of"),
    ],
)
def test_a_setting_is_never_passed_over(toml, said):
    with pytest.raises(Refusal, match=said):
        read_settings(toml.encode())


def test_a_sentinel_is_known_even_close_to_real_loads():
    load = 5000 * LOAD
    load[100:107] = 1.7e6
    assert cleaned(log(load_N=load)) == (500, {"sentinel"})


def test_a_sum_uses_calibrated_channels_in_any_order_and_needs_all_of_them():
    text = log(A_kN=[0, 20, 30], B_kN=[0, -10, -20])
    total = '[channels.total]\nsum = ["A", "{}"]\n[channels.B]\nflip = true'
    assert specimen_signals(record(text, total.format("B")), None, None).load_n.max() == 50e3
    with pytest.raises(Refusal, match="no single channel C"):
        specimen_signals(record(text, total.format("C")), None, None)


def test_the_axial_load_never_stands_in_for_a_lateral_one_in_volts():
    with pytest.raises(Refusal, match="Lateral load is in V"):
        frame_signals(record(log(**{"top_mm": RISE, "Axial load (kN)": RISE, "Lateral load (V)": RISE})))


def test_volts_do_not_become_kilonewtons_without_a_scale():
    with pytest.raises(Refusal, match="add scale"):
        specimen_signals(record(log(**{"CH1 (V)": RISE}), '[channels.CH1]\nunit = "kN"'), None, None)


def lateral(travel, load):
    return frame_signals(record(log(top_mm=travel, load_kN=load)))


@pytest.mark.parametrize("way", [1, -1])
def test_a_frame_is_clipped_only_if_it_moves_on_under_a_flat_load(way):
    load = np.concatenate([RISE, np.full(30, 100), RISE[::-1]])
    held = load / 10 + np.random.default_rng(1).normal(0, 0.005, len(load))
    moving = np.concatenate([RISE, np.linspace(101, 130, 30), RISE[::-1] + 30]) / 10
    assert lateral(way * held, load).notes == ()
    assert [(note.code, note.line) for note in lateral(way * moving, load).notes] == [("clipped", 202)]


@pytest.mark.parametrize("rows", [30, 100, 2000])
@pytest.mark.parametrize("step", [0.4, 1, 4])
def test_a_peak_that_only_the_resolution_makes_flat_is_not_clipped(rows, step):
    angle = np.linspace(0, 2.5, rows)
    assert lateral(angle, step * np.round(100 * np.sin(angle) / step)).notes == ()


@pytest.mark.parametrize(("last_kn", "reach_mm"), [(2, 80), (100, 10)])
def test_a_far_last_displacement_is_kept_where_the_load_collapses_with_it(last_kn, reach_mm):
    assert lateral(np.append(RISE / 10, 80), np.append(RISE, last_kn)).displacement_mm.max() == reach_mm


def test_a_rebound_at_a_collapse_is_no_spike():
    load = np.append(LOAD, [*np.linspace(59, 15, 40), -20, -1])
    assert lateral(np.arange(len(load)), load).notes == ()


@pytest.mark.parametrize(
    ("vertical", "horizontal"), [("Fv", "Fh"), ("P_v", "P_h"), ("V", "H"), ("Load V", "Load H"), ("Axial", "Fx")]
)
def test_the_horizontal_load_is_known_by_its_symbol(vertical, horizontal):
    text = log(**{"dv (mm)": RISE, "dh (mm)": RISE, f"{vertical} (kN)": 240 + RISE, f"{horizontal} (kN)": RISE})
    signals = frame_signals(record(text))
    assert (signals.load_channel, signals.displacement_channel) == (horizontal, "dh")


@pytest.mark.parametrize(
    ("loads", "said"),
    [(("Fx (kN)", "Fy (kN)"), "Fx .*Fy"), (("V (kN)", "P (kN)"), "V .*P"), (("Fv (kN)", "Fh"), "Fh has no unit")],
)
def test_symbols_that_leave_doubt_pick_no_load(loads, said):
    with pytest.raises(Refusal, match=said):
        frame_signals(record(log(**{"top (mm)": RISE, loads[0]: RISE, loads[1]: 2 * RISE})))
