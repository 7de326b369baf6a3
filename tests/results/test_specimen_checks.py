"""Synthetic specimen sheets that say a thing twice, or leave out what a result depends on."""

from datetime import date

import pytest

from pipeline.materials.reported import Reported
from pipeline.results.waiting import waiting_ids
from schemas.sheets import SPECIMENS
from tests.lab import sheet

CONCRETE = {"material": "concrete", "test": "compression"}
CUBE = CONCRETE | {"length_mm": 150, "width_mm": 150, "height_mm": 150, "max_load_kn": 450}
CYLINDER = CONCRETE | {"diameter_mm": 150, "height_mm": 300, "max_load_kn": 452}
BLOCK = CUBE | {"material": "block", "length_mm": 390, "width_mm": 100, "height_mm": 190, "max_load_kn": 127}
DATES = {"cast_date": "2024-08-05", "test_date": "2024-08-12"}


def run(lab, **rows):
    """Each problem's code by its subject, without remarks."""
    lab.write("c/specimens.csv", sheet(*({"specimen_id": name} | row for name, row in rows.items())))
    lab.run()
    return lab.by("SELECT subject, string_agg(code, ' ') FROM problems WHERE severity != 'info' GROUP BY ALL")


def strengths(lab):
    return lab.by("SELECT specimen_id, round(strength_mpa, 2) FROM specimen_results WHERE status = 'ok'")


def group(name, *changes, base=CUBE):
    return {f"{name}{number}": base | {"group": name} | change for number, change in enumerate(changes, start=1)}


def test_an_area_that_the_sizes_do_not_allow_is_refused_and_both_mends_work(lab):
    cube, cylinder = CUBE | {"area_mm2": 17671}, CYLINDER | {"area_mm2": 22500}
    bar = {"material": "steel", "test": "tension", "diameter_mm": 13, "area_mm2": 78.5, "max_load_kn": 70}
    said = run(lab, a=cube, b=cylinder, c=bar, d=BLOCK | {"area_mm2": 254}, e=BLOCK | {"area_mm2": 17671})
    assert (said, list(strengths(lab))) == (dict.fromkeys("abcde", "conflict"), ["e"])
    assert run(lab, a=cube | {"area_mm2": ""}, b=cube | {"length_mm": "", "width_mm": ""}) == {}
    assert strengths(lab) == {"a": 20, "b": 25.47}


def test_a_net_or_nominal_area_is_used_without_a_warning(lab):
    half_prism = CUBE | {"material": "mortar", "length_mm": 160, "width_mm": 40, "height_mm": 40, "max_load_kn": 16}
    said = run(
        lab,
        hollow=BLOCK | {"area_mm2": 25400},
        nominal=CUBE | {"length_mm": 152, "width_mm": 153, "area_mm2": 22500},
        half=half_prism | {"area_mm2": 1600},
    )
    assert (said, strengths(lab)) == ({}, {"hollow": 5, "nominal": 20, "half": 10})


def test_swapped_sizes_are_refused_and_short_cores_are_not(lab):
    swapped = CYLINDER | {"diameter_mm": 300, "height_mm": 150}
    core = CONCRETE | {"diameter_mm": 100, "max_load_kn": 196}
    said = run(
        lab,
        plain=swapped,
        weighed=swapped | {"mass_g": 12500},
        small=core | {"height_mm": 50},
        weighed_core=core | {"diameter_mm": 140, "height_mm": 100, "mass_g": 2590},
        short=core | {"height_mm": 80},
        disc=core | {"height_mm": 50, "mass_g": 925},
        split=core | {"height_mm": 50, "test": "splitting", "max_load_kn": 25},
    )
    assert said == dict.fromkeys(["plain", "weighed", "small", "weighed_core"], "sizes_swapped")
    assert strengths(lab) == {"short": 24.96, "disc": 24.96, "split": 3.18}
    assert run(lab, plain=CYLINDER, small=core | {"height_mm": 50, "diameter_mm": "", "area_mm2": 7854}) == {}
    assert strengths(lab) == {"plain": 25.58, "small": 24.96}


def test_a_mass_unlike_its_groups_is_told_of(lab):
    rows = group("A", {"mass_g": 7900}, {"mass_g": 8100}, {"mass_g": 5000})
    rows |= group("B", {"mass_g": 7600}, {"mass_g": 8100}, {"mass_g": 8300})
    assert run(lab, **rows) == {"A": "density_differs"}


@pytest.mark.parametrize(
    ("reported", "age", "is_explained"),
    [
        *((figure, 28, True) for figure in (20, 20.4, 19.6, 19.2, 24.1, 23.1)),
        *((figure, 7, True) for figure in (30.8, 28.6, 37.1)),
        (50, 3, True),
        (16.7, 90, True),
        (30.8, None, True),
        *((figure, 28, False) for figure in (40, 10, 200, 30.8, 16.6, 21.5)),
        (41.4, None, False),
    ],
)
def test_the_labs_figure_for_a_20_mpa_core(reported, age, is_explained):
    own = Reported(reported, 20, "concrete", "compression", age, correction_factor=0.96, may_be_cube=False)
    assert own.is_explained == is_explained


def test_the_labs_figure_is_compared_and_never_used(lab):
    def figures(name, *values):
        return group(name, *({"reported_strength_mpa": value, "age_days": 7} for value in values))

    rows = figures("A", 20, 40, 20.0) | figures("B", 30.8, 30.8, 30.8) | figures("C", 20, 20, 16.6)
    assert run(lab, **rows) == {"A2": "strength_differs", "C": "strength_differs"}
    assert set(strengths(lab).values()) == {20}


def test_a_grade_needs_one_known_age(lab):
    rows = (
        group("typed", {"age_days": 7}, {"age_days": 7})
        | group("dated", DATES, DATES | {"age_days": 8})
        | group("unknown", {}, {})
        | group("partly", {"age_days": 7}, {})
        | group("mixed", {"age_days": 7}, {"age_days": 28})
        | group("fresh", {"age_days": 0})
        | group("twice", DATES | {"age_days": 28})
    )
    assert run(lab, **rows) == {"mixed": "mixed_ages", "twice1": "age_differs"}
    grades = "SELECT group_id, round(k_grade_kgf_cm2, 1) FROM group_results WHERE k_grade_kgf_cm2 IS NOT NULL"
    assert lab.by(grades) == {"typed": 313.8, "dated": 313.8}
    told = lab.values("SELECT subject FROM problems WHERE code = 'no_grade' ORDER BY ALL")
    assert told == ["fresh", "mixed", "partly", "twice", "unknown"]
    mended = {name: row | {"age_days": 7} for name, row in rows.items()}
    assert (run(lab, **mended), list(lab.by(grades).values())) == ({}, [313.8] * 7)


def test_curing_specimens_wait_outside_their_group(lab):
    untested = {"cast_date": "2024-08-05", "max_load_kn": ""}
    assert run(lab, **group("A", DATES, untested, untested | DATES)) == {"A3": "missing_input"}
    statuses = lab.by("SELECT specimen_id, status FROM specimen_results")
    assert statuses == {"A1": "ok", "A2": "waiting", "A3": "not_failed"}
    assert lab.rows("SELECT n, age_days FROM group_results") == [{"n": 1, "age_days": 7}]


CAST = {"cast_date": date(2024, 8, 5)}


@pytest.mark.parametrize(
    ("own", "tested", "is_waiting"),
    [
        (CAST | {"age_days": 28}, CAST | {"age_days": 7}, True),
        ({"age_days": 28}, {"age_days": 7}, True),
        (CAST | {"test_date": date(2024, 9, 2)}, CAST | {"test_date": date(2024, 8, 12)}, True),
        (CAST | {"test_date": date(2024, 8, 13)}, CAST | {"test_date": date(2024, 8, 12)}, False),
        (CAST | {"age_days": 7}, CAST | {"test_date": date(2024, 8, 12)}, False),
        ({"age_days": 28}, {"age_days": 28}, False),
        (CAST, CAST, False),
        ({}, {"age_days": 7}, False),
        (CAST | {"reported_strength_mpa": 20}, {}, False),
    ],
)
def test_waiting_or_forgotten(own, tested, is_waiting):
    blank = {column.name: None for column in SPECIMENS.columns} | CONCRETE
    rows = [blank | own | {"specimen_id": "own"}, blank | tested | {"max_load_kn": 400}]
    assert waiting_ids(rows, today=date(2024, 8, 20)) == ({"own"} if is_waiting else set())


def test_strong_bricks_that_scatter_have_no_class_and_the_report_says_why(lab):
    def bricks(name, *loads_kn):
        brick = CUBE | {"material": "brick", "length_mm": 100, "width_mm": 100, "height_mm": 50}
        return group(name, *({"max_load_kn": load} for load in loads_kn), base=brick)

    run(lab, **bricks("wide", 140, 200, 260), **bricks("fair", 164, 200, 236), **bricks("weak", 21, 30, 39))
    assert lab.by("SELECT group_id, brick_class FROM group_results") == {"wide": None, "fair": "50", "weak": "below 50"}
    assert set(lab.values("SELECT subject FROM problems WHERE code = 'brick_scatter'")) == {"wide", "fair"}
    lab.run(reports=True)
    assert any("no class: too much scatter" in page.read_text("utf-8") for page in lab.out.rglob("*.html"))


def test_a_rig_weight_left_out_of_one_triplet_is_told_of(lab):
    triplet = {"material": "masonry", "test": "shear", "length_mm": 100, "width_mm": 100, "max_load_kn": 4}
    assert run(lab, **group("T", {"rig_weight_n": 90}, {}, base=triplet)) == {"T2": "assumed_value"}
    assert run(lab, **group("T", {"rig_weight_n": 90}, {"rig_weight_n": 0}, base=triplet)) == {}
