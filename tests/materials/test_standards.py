"""The tables and statistics, against the values that their sources print."""

import pytest

from pipeline.materials import groups, standards


@pytest.mark.parametrize(
    ("count", "kn", "grubbs"), [(3, 3.37, 1.155), (4, 2.63, 1.481), (5, 2.33, 1.715), (6, 2.18, 1.887)]
)
def test_statistical_factors(count, kn, grubbs):
    assert standards.characteristic_factor(count) == pytest.approx(kn, abs=0.006)
    assert standards.grubbs_limit(count) == pytest.approx(grubbs, abs=0.001)


def test_shape_factors_interpolate_and_never_extrapolate():
    assert [standards.cylinder_factor(ratio) for ratio in (0.8, 1, 1.375, 2)] == [None, 0.87, pytest.approx(0.945), 1]
    assert [standards.prism_factor(ratio) for ratio in (1, 1.5, 3.5, 6)] == [None, 0.86, pytest.approx(1.11), None]
    sizes = [(100, 100), (65, 125), (300, 300), (40, 200), (30, 100)]
    assert [standards.unit_shape_factor(*size) for size in sizes] == [1, pytest.approx(0.8), 1.15, None, None]


def test_astm_c109_example_drops_a_cube_only_when_chosen():
    cubes = {"a": 31.0, "b": 34.0, "c": 35.0}
    assert groups.mortar_range(cubes, drop=True)[0] == {"b": 34, "c": 35}
    kept, notes = groups.mortar_range(cubes, drop=False)
    assert (kept, notes[0].code) == (cubes, "excessive_range")


def test_characteristic_value():
    assert groups.summarise([9.0, 10.0, 11.0]).characteristic == pytest.approx(10 - 3.372, abs=0.001)
    assert groups.summarise([2.0, 10.0, 18.0]).characteristic is None
    assert groups.summarise([5.0, 10.0, 20.0], "lognormal").characteristic == pytest.approx(10 / 2**3.372, rel=0.001)


def test_grades():
    assert [groups.brick_class(groups.summarise(values)) for values in ([10.0, 11.0], [8.0, 13.0], [4.0, 4.5])] == [
        "100",
        None,
        "below 50",
    ]
    assert groups.k_grade_kgf_cm2(20.35, 28) == pytest.approx(250, abs=0.1)
    assert groups.k_grade_kgf_cm2(20.35 * 0.65, 7) == pytest.approx(250, abs=0.1)
    assert groups.k_grade_kgf_cm2(10, 3) is None
