"""A frame's peak against its sizes, and the estimate of fm. The frames are synthetic, but for the published ones."""

import pytest

from pipeline.ingest.sheets.reader import read_sheet
from pipeline.materials.specimen import MaterialOptions
from pipeline.results.frame import frame_outcome
from pipeline.results.peak_check import typed_peak_faults
from schemas.sheets import FRAMES
from tests.lab import BARE_KN, CUBES, PANEL, push, sheet

BARE = {"kind": "bare", **PANEL}
INFILLED = {"kind": "infilled", **PANEL, "wall_thickness_mm": 70, "fm_mpa": 4.6}
WALL_ONLY = {"kind": "infilled", "clear_height_mm": 750, "clear_length_mm": 875, "wall_thickness_mm": 70}


def run(lab, **rows):
    lab.write("c/frames.csv", sheet(*({"frame_id": name} | row for name, row in rows.items())))
    lab.run()
    return lab.by("SELECT subject, severity FROM problems WHERE code = 'implausible_peak'")


def test_a_typed_peak_that_the_sizes_do_not_allow_is_kept_out_until_it_is_mended(lab):
    slips = {
        "large": (INFILLED, 1015, 101.5),
        "small": (INFILLED, 9.6, 96),
        "bare": (BARE, 386, 38.6),
        "kgf": (BARE, 3940, 38.7),
        "few": (WALL_ONLY, 990, 99),
        "height": ({"kind": "bare", "drift_height_mm": 825}, 3950, 38.8),
    }
    said = run(lab, **{name: row | {"peak_load_kn": typed} for name, (row, typed, _) in slips.items()})
    assert said == dict.fromkeys(slips, "error")
    assert lab.rows("FROM frame_results") == lab.rows("FROM model_scores") == []
    assert set(lab.values("SELECT measured_peak_kn FROM peak_predictions")) == {None}
    assert run(lab, **{name: row | {"peak_load_kn": true} for name, (row, _, true) in slips.items()}) == {}
    assert len(lab.rows("FROM frame_results")) == len(slips)


def test_a_recorded_peak_is_warned_of_and_kept(lab):
    lab.write("c/large.csv", push({travel: 10 * load for travel, load in BARE_KN.items()}, end=40))
    lab.write("c/small.csv", push({travel: load / 10 for travel, load in BARE_KN.items()}, end=40))
    lab.write("c/elastic.csv", push({0: 0, 2: 8}, end=2))
    rows = {name: BARE | {"file": f"{name}.csv"} for name in ("large", "small", "elastic")}
    assert run(lab, **rows) == {"large": "warning", "small": "warning"}
    assert len(lab.rows("FROM frame_results")) == 3
    assert run(lab, **{name: row | {"exclude": "wrong unit"} for name, row in rows.items()}) == {}


@pytest.mark.parametrize(
    ("left_out", "least_found"),
    [
        ("", 110),
        ("axial_load_kn mortar_strength_mpa", 105),
        ("fm_mpa unit_strength_mpa column_tension_steel_mm2", 100),
        ("fm_mpa unit_strength_mpa column_depth_mm", 80),
        ("column_depth_mm wall_thickness_mm clear_length_mm clear_height_mm", 10),
    ],
)
def test_no_published_frame_is_doubted_but_its_tenfold_is(shared_data, left_out, least_found):
    rows = read_sheet((shared_data / "campaigns/literature/frames.csv").read_bytes(), FRAMES).rows
    blanks = dict.fromkeys(left_out.split())
    frames = [frame_outcome(row.values | blanks, [], {}, MaterialOptions()).tables["frames"][0] for row in rows]
    assert [frame["frame_id"] for frame in frames if typed_peak_faults(frame)] == []
    tenfold = [frame | {"peak_load_kn": 10 * frame["peak_load_kn"]} for frame in frames]
    assert sum(bool(typed_peak_faults(frame)) for frame in tenfold) >= least_found


def test_fm_is_estimated_from_the_normalised_unit_and_the_capped_mortar(lab):
    lab.write("c/specimens.csv", CUBES + "B1,brick,compression,Bricks,100,100,50,119,\n")
    frame = INFILLED | {"fm_mpa": "", "mortar_strength_mpa": 8}
    sizes = {"unit_height_mm": 200, "unit_width_mm": 100}
    run(
        lab,
        weak_unit=frame | {"unit_strength_mpa": 3.5, "mortar_strength_mpa": 18},
        strong_mortar=frame | {"unit_strength_mpa": 20, "mortar_strength_mpa": 30},
        whole_units=frame | sizes | {"unit_strength_mpa": 10},
        tested=frame | sizes | {"unit_group": "Bricks"},
    )
    # By hand: fb 3.5 with fj 7; 20 with 20; 1.35 x 10 with 8; 0.75 x 11.9 with 8.
    expected = {"weak_unit": 2.370, "strong_mortar": 11.0, "whole_units": 6.346, "tested": 4.750}
    assert lab.by("SELECT frame_id, fm_mpa FROM frames") == pytest.approx(expected, abs=0.002)
    assert lab.values("SELECT unit_strength_mpa FROM frames WHERE frame_id = 'tested'") == [11.9]


def test_a_strength_from_a_young_group_is_warned_of(lab):
    cylinder = {"material": "concrete", "test": "compression", "diameter_mm": 150, "height_mm": 300, "max_load_kn": 300}
    rows = [{"specimen_id": f"C{age}", "group": f"g{age}", "age_days": age, **cylinder} for age in (7, 28)]
    lab.write("c/specimens.csv", sheet(*rows))
    frames = [("young", "g7", ""), ("mature", "g28", ""), ("typed", "g7", 25)]
    rows = [{"frame_id": name, "kind": "bare", **PANEL, "concrete_group": g, "fc_mpa": fc} for name, g, fc in frames]
    lab.write("c/frames.csv", sheet(*rows))
    lab.run()
    assert lab.values("SELECT subject FROM problems WHERE code = 'young_group'") == ["young"]
    assert lab.values("SELECT fc_mpa FROM frames WHERE frame_id = 'young'") == [pytest.approx(16.977, rel=1e-4)]
