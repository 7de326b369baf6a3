"""Our cyclic rule against OpenSees' own, and its fit."""

import numpy as np
import pytest

from pipeline.structure import opensees
from pipeline.structure.strut_element import StrutElement
from pipeline.struts.pinching import CAUTIOUS, Pinching, pair_load_n
from tests.lab import BARE_KN, along, log
from tests.structure.closing_the_loop import assert_opensees_returns_the_loops, driven

BACKBONE = ((1.5, 45e3), (6.0, 70e3), (18.0, 25e3), (30.0, 25e3))


def through(tips, steps=25):
    return np.concatenate([np.linspace(a, b, steps + 1)[1:] for a, b in zip([0, *tips], tips, strict=False)])


@pytest.mark.parametrize("seed", range(6))
def test_the_rule_is_opensees(seed, tmp_path):
    random = np.random.default_rng(seed)
    pinching = Pinching(*random.uniform([0, 0.01, 0, 0.01], [0.9, 0.6, 0.9, 0.5]).tolist()) if seed else CAUTIOUS
    history = through(random.uniform(-1, 1, 24) * np.linspace(2, 29, 24))
    strut = StrutElement(BACKBONE, 1600, 1200, 1500, pinching=pinching)
    curve = driven(opensees.python_script("x", None, strut, 30), history, tmp_path)
    assert np.sqrt(np.mean((curve.load_n[1:] - pair_load_n(strut.corners, pinching, history)) ** 2)) < 0.002 * 70e3


def test_a_strut_is_gone_beyond_its_last_point_and_stays_gone(tmp_path):
    strut, history = StrutElement(BACKBONE, 1600, 1200, 1500), through([30, 33, 20, 28])
    curve = driven(opensees.python_script("x", None, strut, 30), history, tmp_path)
    for load in (curve.load_n[1:], pair_load_n(strut.corners, CAUTIOUS, history)):
        assert (load[24], load[25:].max()) == pytest.approx((25e3, 0), abs=50)


@pytest.mark.slow
def test_known_loops_are_found_again_drawn_and_exported(lab, call):
    travel = np.append(0, through([sign * mm for mm in (1, 3, 6, 10, 16, 24, 30) for sign in (1, -1, 1, -1)], 60))
    wall = pair_load_n(list(BACKBONE), Pinching(0.45, 0.2, 0.5, 0.05), travel) / 1e3
    lab.write_frames()
    lab.write(
        "c/infilled.csv", log(displacement_mm=travel, load_kN=wall + np.sign(travel) * along(BARE_KN, abs(travel)))
    )
    lab.run(reports=True)
    (fit,) = lab.rows("FROM hysteresis_fits")
    assert (fit["r_disp"], fit["r_force"], fit["g_k1"]) == pytest.approx((0.45, 0.2, 0.5), abs=0.1)
    assert (fit["rms_error_pct"] < 3, fit["energy_ratio"]) == (True, pytest.approx(1, abs=0.05))
    assert {"IF.loops.png", "IF.energy.png"} <= {path.name for path in (lab.store.reports / "c/figures").iterdir()}
    assert_opensees_returns_the_loops(lab, call, "c", "IF")


def test_a_monotonic_test_gets_the_cautious_loops(lab, call):
    lab.write_frames()
    lab.run()
    call("export", "opensees", "--frame", "IF", "--out", lab.out)
    assert lab.rows("FROM hysteresis_fits") == []
    assert "CYCLIC_RULE = [0.8, 0.1, 0.0, 0.8, 0.1, 0.0, 0.0," in (
        lab.out / "exports/struts/c/IF.fitted.strut.py"
    ).read_text("utf-8")
