import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.notes import Refusal
from pipeline.struts import calibrated
from pipeline.struts.frame import Frame, StrutOptions
from pipeline.struts.mechanics import bare_strength_n, opening_factor
from pipeline.struts.models import MODELS, maidiawati, predict_strut
from pipeline.struts.shipped import SHIPPED

ERVA = Frame(
    750, 875, 70, None, None, 125, 125, 150, 157.08, fc_mpa=19.82, ec_mpa=20_914, fy_mpa=390, fm_mpa=4.6, em_mpa=1518
)
ZARKASI = Frame(
    1325,
    850,
    100,
    em_mpa=1119.47,
    unit_strength_mpa=2.23,
    mortar_strength_mpa=8,
    unit_length_mm=600,
    unit_height_mm=200,
    bed_joint_mm=103,
    head_joint_mm=203,
    strut_axial_load_n=8700,
)
COMPLETE = replace(
    ERVA,
    shear_strength_mpa=0.3,
    unit_strength_mpa=6,
    mortar_strength_mpa=8,
    unit_length_mm=110,
    unit_height_mm=30,
    bed_joint_mm=5,
    head_joint_mm=5,
)


def strut(model, frame):
    return predict_strut(model, frame, StrutOptions())


def steps(found):
    return {step.symbol: step.value for step in found.steps}


def test_erva_printed_chain_from_its_contact_height():
    cos = math.cos(math.radians(40.6))
    width, force = maidiawati.width_and_force(298, cos, 70, 0.66 * 4.6)
    assert (width, force, force * cos) == pytest.approx((452.5, 96_200, 73_000), rel=1e-3)


def test_contact_height_of_the_assumed_erva_panel():
    assert steps(strut("maidiawati", ERVA))["hs"] == pytest.approx(261.7, abs=0.05)


def test_a_stronger_wall_has_a_shorter_contact_and_never_the_false_root():
    heights = [steps(strut("maidiawati", replace(ERVA, fm_mpa=fm)))["hs"] for fm in (0.5, 2, 10, 40, 70)]
    assert heights == sorted(heights, reverse=True)


def test_zarkasi_worked_example_by_its_equations():
    expected = {
        "λ": 13.17,
        "d": 1574.21,
        "θ": 57.32,
        "A": 41_003.19,
        "Ø": 228.49,
        "τ": 0.3100,
        "fbt": 0.351,
        "l s": 641.47,
        "Vn": 69.95,
        "Vr": 26.35,
    }
    found = steps(strut("chen", ZARKASI))
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1.2e-3)


@pytest.mark.parametrize(
    ("model", "width_mm"),
    [
        ("holmes", 384.15),
        ("paulay_priestley", 288.11),
        ("mainstone", 140.14),
        ("liauw_kwan", 343.20),
        ("tms402", 131.20),
        ("bertoldi", 397.9),
    ],
)
def test_widths_worked_by_hand_with_lambda_h_of_2_4846(model, width_mm):
    assert strut(model, ERVA).width_mm == pytest.approx(width_mm, rel=3e-4)


def test_strengths_worked_by_hand():
    assert bare_strength_n(ERVA) == pytest.approx(32_673, rel=1e-4)
    assert strut("tms402", ERVA).strength_n == pytest.approx(49_073, rel=1e-4)
    assert strut("panagiotakos_fardis", COMPLETE).strength_n == pytest.approx(23_887.5)
    assert (strut("bertoldi", COMPLETE).mode, strut("bertoldi", COMPLETE).strength_n) == (
        "diagonal cracking",
        pytest.approx(11_025),
    )


@pytest.mark.parametrize("model", MODELS)
def test_an_opening_reduces_every_strut(model):
    opened = replace(COMPLETE, opening_width_mm=350, opening_height_mm=375)
    assert opening_factor(opened) == pytest.approx(0.43499, rel=1e-4)
    assert strut(model, opened).strength_n == pytest.approx(0.43499 * strut(model, COMPLETE).strength_n, rel=1e-4)


@given(st.floats(0.3, 5))
def test_strength_grows_with_the_square_of_the_scale(scale):
    sizes = {
        name: value * scale ** (2 if name.endswith("mm2") else 1)
        for name, value in vars(COMPLETE).items()
        if "_mm" in name and value
    }
    larger = replace(COMPLETE, **sizes)
    for model in set(MODELS) - {"tms402"}:
        assert strut(model, larger).strength_n == pytest.approx(scale**2 * strut(model, COMPLETE).strength_n)
    assert calibrated.wall_strength_n(larger, SHIPPED) == pytest.approx(
        scale**2 * calibrated.wall_strength_n(COMPLETE, SHIPPED)
    )


def test_a_model_says_what_it_lacks_and_where_it_does_not_apply():
    with pytest.raises(Refusal, match="needs shear_strength_mpa"):
        strut("panagiotakos_fardis", ERVA)
    assert not strut("chen", replace(ZARKASI, clear_length_mm=4000)).is_in_range
    assert not calibrated.strut(replace(ERVA, fm_mpa=60), SHIPPED).is_in_range
