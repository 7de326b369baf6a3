import numpy as np
import pytest

from pipeline.materials.reduction import reduce_specimen
from pipeline.materials.specimen import Loading, MaterialOptions, Specimen
from pipeline.notes import Refusal
from tests.lab import PANEL, sheet

# 2 × 200 000 N / (π × 300 mm × 150 mm)
BY_HAND_MPA = 2.82942


def split(loading=None, **changes):
    values = {"diameter_mm": 150, "height_mm": 300, "max_load_n": 2e5} | changes
    return reduce_specimen(Specimen("concrete", "splitting", **values), loading, MaterialOptions())


@pytest.mark.parametrize("round_face_mm2", [None, 17_671])
def test_the_strength_is_over_the_split_plane(round_face_mm2):
    result = split(area_mm2=round_face_mm2, mass_g=12_500)
    assert (result.strength_mpa, result.density_kg_m3) == pytest.approx((BY_HAND_MPA, 2357.9), rel=1e-4)
    assert (result.area_mm2, result.notes) == (45_000, [])


def test_a_record_gives_the_strength_and_no_modulus():
    strain = np.linspace(0, 2e-4, 201)
    result = split(Loading(np.interp(strain, [0, 1e-4, 2e-4], [0, 2e5, 5e4]), {"gauge": strain}), max_load_n=None)
    assert (result.strength_mpa, result.modulus, result.notes) == (pytest.approx(BY_HAND_MPA, rel=1e-5), None, [])


@pytest.mark.parametrize("missing", ["diameter_mm", "height_mm"])
def test_it_needs_both_sizes(missing):
    result = split(area_mm2=17_671, **{missing: None})
    assert result.strength_mpa is None
    assert missing in result.notes[0].message


@pytest.mark.parametrize("load_n", [200, 2.04e7])
def test_a_load_in_the_wrong_unit_is_refused(load_n):
    with pytest.raises(Refusal, match=r"between 0\.2 and 30"):
        split(max_load_n=load_n)


def test_it_never_passes_for_a_compressive_strength(lab):
    cylinder = {"material": "beton", "diameter_mm": 150, "height_mm": 300, "max_load_kn": 200}
    tests = [("S", "splitting"), ("S", "Tarik Belah"), ("S", "belah"), ("mixed", "belah"), ("mixed", "tekan")]
    rows = [{"specimen_id": n, "group": group, "test": test, **cylinder} for n, (group, test) in enumerate(tests)]
    lab.write("c/specimens.csv", sheet(*rows))
    lab.write("c/frames.csv", sheet({"frame_id": "F", "kind": "bare", **PANEL, "fc_mpa": "", "concrete_group": "S"}))
    lab.run()
    means = lab.by("SELECT group_id, mean_strength_mpa FROM group_results")
    assert means == {"S": pytest.approx(BY_HAND_MPA, rel=1e-5), "mixed": None}
    for columns, view, count in (
        ("corrected_strength_mpa, estimated_modulus_mpa", "specimen_results WHERE test = 'splitting'", 4),
        ("mean_corrected_strength_mpa, estimated_modulus_mpa, k_grade_kgf_cm2", "group_results", 2),
        ("fc_mpa, ec_mpa", "frames", 1),
    ):
        assert lab.values(f"SELECT coalesce({columns}) FROM {view}") == [None] * count
    assert {"mixed_group", "wrong_group"} <= lab.codes()
