import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.materials.reduction import reduce_specimen
from pipeline.materials.specimen import Loading, MaterialOptions, Specimen
from pipeline.notes import Refusal

PRISM = Specimen("masonry", "compression", 100, 100, height_mm=200)


def reduce(specimen, load=None, **strains):
    return reduce_specimen(specimen, None if load is None else Loading(load, strains), MaterialOptions())


def codes(result):
    return {note.code for note in result.notes if note.severity != "info"}


def prism_record(count=600):
    """5 MPa, and 2000 MPa up to 60 % of it."""
    strain = np.linspace(0, 0.006, count)
    return 1e4 * np.interp(strain, [0, 0.0015, 0.003, 0.004, 0.006], [0, 3, 4.7, 5, 3.5]), strain


def test_strengths_worked_by_hand():
    assert reduce(
        Specimen("masonry", "shear", 200, 100, rig_weight_n=400, max_load_n=11_600)
    ).strength_mpa == pytest.approx(0.3)
    assert reduce(
        Specimen("masonry", "diagonal", 1200, 100, height_mm=800, max_load_n=1e5)
    ).strength_mpa == pytest.approx(0.707)
    cylinder = reduce(
        Specimen("concrete", "compression", diameter_mm=150, height_mm=300, mass_g=12_500, max_load_n=4e5)
    )
    assert (cylinder.strength_mpa, cylinder.density_kg_m3) == pytest.approx((22.635, 2357.9), rel=1e-4)


def test_newtons_typed_as_kilonewtons_are_refused():
    with pytest.raises(Refusal, match="units of the load"):
        reduce(Specimen("mortar", "compression", 50, 50, max_load_n=2e7))


@given(st.integers(100, 5000), st.sampled_from([1, -1]), st.sampled_from([1, -1]), st.floats(-0.01, 0.01))
def test_modulus_ignores_rate_signs_and_offset_under_noise(count, load_sign, strain_sign, offset):
    load, strain = prism_record(count)
    random = np.random.default_rng(count)
    result = reduce(
        PRISM,
        load_sign * load + random.normal(0, 30, count),
        a=strain_sign * strain + offset + random.normal(0, 2e-6, count),
    )
    assert (result.modulus.value_mpa, result.strength_mpa) == pytest.approx((2000, 5), rel=0.02)
    assert result.strain_at_peak == pytest.approx(0.004, rel=0.05)


def test_the_seating_toe_is_passed():
    load, strain = prism_record()
    result = reduce(PRISM, load, a=strain + 0.0006 * (1 - np.exp(-load / 2500)))
    assert result.modulus.value_mpa == pytest.approx(2000, rel=0.05)
    assert result.strain_at_peak == pytest.approx(0.004, rel=0.03)


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda strain: np.where(strain > 0.0004, np.nan, strain), "gauge_failed"),
        (lambda strain: np.minimum(strain, 0.0004), "gauge_failed"),
        (lambda strain: 0 * strain, "gauge_failed"),
        (lambda strain: strain - 0.0005 * (strain > 0.0005), "gauge_rezeroed"),
    ],
)
def test_the_modulus_survives_one_bad_gauge(spoil, code):
    load, strain = prism_record()
    result = reduce(PRISM, load, a=strain, b=spoil(strain))
    assert (result.modulus.value_mpa, codes(result)) == (pytest.approx(2000, rel=0.01), {code})


def test_cycled_modulus_is_that_of_the_last_ramp_without_its_holds():
    time = np.arange(900)
    stress = np.interp(time, [0, 100, 150, 250, 300, 400, 450, 550, 600, 700, 750, 850], [2, 10, 10, 2] * 3)
    strain = stress / np.where(time < 275, 25_000, 30_000) + np.interp(time, [700, 750], [0, 4e-5])
    result = reduce(Specimen("concrete", "modulus", area_mm2=1e4), 1e4 * stress, a=strain)
    assert (result.modulus.value_mpa, result.strength_mpa) == (pytest.approx(30_000, rel=1e-3), None)


def test_a_record_that_is_still_rising_gives_no_strength():
    load, strain = prism_record()
    result = reduce(PRISM, load[:250], a=strain[:250])
    assert (result.has_failed, result.strength_mpa, codes(result)) == (False, None, {"not_failed"})


def test_a_run_that_was_stopped_and_unloaded_is_flagged():
    load, strain = (np.append(values[:140], values[138:60:-1]) for values in prism_record())
    assert codes(reduce(PRISM, load, a=strain)) == {"stopped_run"}


@pytest.mark.parametrize(
    ("stresses", "expected"),
    [([0, 420, 400, 400, 560, 480], (400, 420)), ([0, 420, 430, 500, 560, 480], (435.5, 0))],
)
def test_steel_yield_with_and_without_a_plateau(stresses, expected):
    strain = np.append(np.linspace(0, 0.0021, 100), np.geomspace(0.0022, 0.2, 300))
    result = reduce(
        Specimen("steel", "tension", area_mm2=100),
        100 * np.interp(strain, [0, 0.0021, 0.003, 0.018, 0.15, 0.2], stresses),
        a=strain,
    )
    assert (result.yield_mpa, result.upper_yield_mpa or 0) == pytest.approx(expected, rel=1e-3)
    assert (result.modulus.value_mpa, result.strength_mpa) == pytest.approx((200_000, 560), rel=2e-3)


def test_a_gauge_that_sticks_just_above_the_range_spoils_nothing():
    load, strain = prism_record()
    result = reduce(PRISM, load, a=strain, b=np.minimum(strain, 0.00085))
    assert (result.modulus.value_mpa, result.strain_at_peak) == pytest.approx((2000, 0.004), rel=0.01)


def test_eccentric_gauges_are_all_averaged_and_one_across_the_load_is_not():
    load, strain = prism_record()
    assert reduce(PRISM, load, a=1.35 * strain, b=1.3 * strain, c=0.35 * strain).modulus.value_mpa == pytest.approx(
        2000
    )
    assert reduce(PRISM, load, a=strain, hoop=-0.3 * strain).modulus.gauges == ["a"]


def test_a_hand_pumps_last_relaxation_is_no_failure():
    load = np.concatenate(
        [np.append(np.linspace(0.97 * (top - 5e3), top, 9), 0.97 * top) for top in np.arange(5e3, 5e4, 5e3)]
    )
    assert not reduce(PRISM, load).has_failed
