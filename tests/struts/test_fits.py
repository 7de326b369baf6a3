from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from pipeline.curves.arrays import Curve
from pipeline.struts.backbone_fit import fit_backbone
from pipeline.struts.calibrated import wall_strength_n
from pipeline.struts.calibration import MeasuredPeak, calibrate
from pipeline.struts.fit import as_curve
from pipeline.struts.frame import Frame, StrutOptions
from pipeline.struts.mechanics import bare_strength_n
from pipeline.struts.model_fit import fit_model
from pipeline.struts.models import predict_strut
from pipeline.struts.shipped import SHIPPED

FRAME = Frame(
    600,
    800,
    100,
    None,
    None,
    125,
    125,
    150,
    157,
    fc_mpa=20,
    ec_mpa=21_000,
    fy_mpa=390,
    fm_mpa=4,
    em_mpa=2000,
    mortar_strength_mpa=8,
)
TRUE = as_curve(((2, 45e3), (8, 70e3), (18, 25e3)))
KNOWN = {
    "cracking_load_n": 45e3,
    "peak_load_n": 70e3,
    "peak_displacement_mm": 8,
    "residual_load_n": 25e3,
    "initial_stiffness_n_mm": 22.5e3,
}


def fitted(travel, noise=0, frame=FRAME):
    return {found.name: found for found in fit_backbone(Curve(travel, TRUE.load_at(travel) + noise), frame).estimates}


def test_a_clean_backbone_comes_back_with_its_strut():
    # cos θ is 0.8 and d is 1000, so w = 8750 * 1000 / (2000 * 100 * 0.64).
    found, expected = (
        fitted(np.linspace(0, 30, 121)),
        KNOWN | {"width_mm": 68.359, "axial_strength_n": 87.5e3, "peak_strain": 0.0064},
    )
    assert {name: found[name].value for name in expected} == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("memory", [0.0, 0.8])
def test_intervals_cover_about_nine_times_in_ten(memory):
    travel, hits = np.linspace(0, 30, 121), []
    for seed in range(40):
        noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], np.random.default_rng(seed).normal(0, 1200, 171))[50:]
        found = fitted(travel, noise)
        hits += [found[name].low <= value <= found[name].high for name, value in KNOWN.items()]
    assert 0.83 <= np.mean(hits) <= 0.97


def test_dense_sampling_does_not_count_for_more():
    def peak(travel):
        curve = Curve(travel, 70e3 * np.sin(travel / 12))
        return fit_backbone(curve, FRAME).backbone[1]

    assert peak(np.union1d(np.linspace(0, 30, 60), np.linspace(0, 3, 3000))) == pytest.approx(
        peak(np.linspace(0, 30, 60)), rel=0.03
    )


@pytest.mark.parametrize(
    ("end", "lost", "kept"), [(14, "residual_load_n", "peak_load_n"), (6, "peak_load_n", "initial_stiffness_n_mm")]
)
def test_a_branch_that_was_not_reached_is_undetermined(end, lost, kept):
    found = fitted(np.linspace(0, end, 100), np.random.default_rng(1).normal(0, 300, 100))
    assert (found[lost].value, found[kept].value) == (None, pytest.approx(KNOWN[kept], rel=0.02))


def test_without_a_measured_modulus_only_its_product_with_the_width_is_given():
    found = fitted(np.linspace(0, 30, 121), frame=replace(FRAME, estimated=frozenset({"em_mpa"})))
    assert (found["width_mm"].value, found["width_times_modulus_n_mm"].value) == (
        None,
        pytest.approx(136_719, rel=2e-3),
    )


def test_the_reduction_factor_comes_back():
    travel = np.linspace(0, 12, 150)
    load = as_curve(predict_strut("maidiawati", FRAME, StrutOptions(0.5)).backbone).load_at(travel)
    wall = Curve(travel, load + np.random.default_rng(0).normal(0, 400, 150))
    fit = fit_model("maidiawati", predict_strut("maidiawati", FRAME, StrutOptions()), wall, FRAME, StrutOptions(), True)
    assert fit.estimates[-1].value == pytest.approx(0.5, rel=0.01)


def history(factor, series, each=3):
    frames = [
        replace(FRAME, fm_mpa=2.0 + 3 * name + index, mortar_strength_mpa=3.0 + 4 * index)
        for name in range(series)
        for index in range(each)
    ]
    return [
        MeasuredPeak(f"s{index // each}", frame, bare_strength_n(frame) + factor * wall_strength_n(frame, SHIPPED))
        for index, frame in enumerate(frames)
    ]


def test_a_few_tests_shrink_towards_the_shipped_model_and_five_series_replace_it():
    assert calibrate(history(2, 1, 1)).lab_factor == pytest.approx(2**0.25, rel=1e-3)
    assert 2**0.25 < calibrate(history(2, 4)).lab_factor < 2
    refitted = calibrate(history(2, 5))
    assert (refitted.basis, wall_strength_n(FRAME, refitted)) == (
        "refitted",
        pytest.approx(2 * wall_strength_n(FRAME, SHIPPED), rel=0.03),
    )


def test_a_left_out_series_has_no_say_and_a_large_one_no_more_than_another():
    tests = history(1, 6)
    spoilt = [replace(test, peak_n=5 * test.peak_n) if test.series == "s0" else test for test in tests]
    assert calibrate(spoilt, "s0") == calibrate(tests, "s0")
    assert calibrate(spoilt + spoilt[:3] * 20).coefficient == pytest.approx(calibrate(spoilt).coefficient, rel=1e-3)
