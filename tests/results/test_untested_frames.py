"""The strut of a frame that was not tested: its backbone, interval, siblings and warnings."""

import json
import math

import pytest

import pipeline
from pipeline.struts.calibration import is_clearly_better
from pipeline.struts.column_shear import column_capacity_n
from pipeline.struts.frame import Frame
from pipeline.struts.scatter import Siblings, interval_factor
from tests.lab import PANEL, sheet
from tests.structure.closing_the_loop import driven

WALL = {"kind": "infilled", **PANEL, "wall_thickness_mm": 70, "fm_mpa": 4.6, "mortar_strength_mpa": 8}


def predicted(call, lab, *options):
    code, out, said = call("predict", lab.raw / "c/frames.csv", "--out", lab.out, "--format", "json", *options)
    assert code == 0, said
    return {row["frame_id"]: row for row in json.loads(out) if row["model"] == "calibrated"}, said


def test_predict_says_one_cause_in_many_rows_once(lab, call):
    lab.write("c/frames.csv", sheet(*({"frame_id": f"W{n}", **WALL, "fm_mpa": f"x{n}"} for n in range(200))))
    code, _, said = call("predict", lab.raw / "c/frames.csv", "--out", lab.out)
    (line,) = said.splitlines()
    assert (code, "frames.csv, lines 2-201" in line, "fm_mpa" in line) == (1, True, True)


def test_the_worked_sibling():
    siblings = Siblings([150 / 210])
    peak, factor = 200 * siblings.factor, interval_factor(0.275, siblings)
    assert (peak, peak / factor, peak * factor) == pytest.approx((174.3, 103, 294), abs=0.5)
    assert (interval_factor(0.275, Siblings()), factor) == pytest.approx((1.85, 1.69), abs=0.01)
    assert interval_factor(0.275, Siblings(), 2.1) == pytest.approx(2.1)
    assert interval_factor(0.5, Siblings()) == pytest.approx(math.exp(1.73 * 0.5))


def test_the_worked_column():
    sizes = {"column_depth_mm": 177.8, "column_width_mm": 177.8, "fc_mpa": 20.9, "axial_load_n": 147_100}
    frame = Frame(**sizes, stirrup_diameter_mm=6.35, stirrup_spacing_mm=64.5, stirrup_fy_mpa=420.6)
    assert column_capacity_n(frame) == pytest.approx(26.2e3 + 58.7e3, rel=0.002)


def test_the_backbone_softens_and_its_variants_are_the_intervals_ends(lab, call):
    lab.write("c/frames.csv", sheet({"frame_id": "U", **WALL}))
    lab.run(reports=True)
    (peak,) = lab.rows("FROM peak_predictions WHERE model = 'calibrated'")
    points, wall = lab.rows("FROM strut_backbones WHERE model = 'calibrated'"), peak["predicted_wall_kn"]
    assert [point["displacement_mm"] / 8.25 for point in points] == pytest.approx([0.2, 0.7, 2, 4])
    assert [point["load_kn"] / wall for point in points] == pytest.approx([0.8, 1, 0.4, 0.4])
    frame = peak["frame_strength_kn"]
    for variant, strength in (("weak", max(peak["low_kn"] - frame, 0.2 * wall)), ("strong", peak["high_kn"] - frame)):
        assert call("export", "--variant", variant, "--out", lab.out)[0] == 0
        script = (lab.out / f"exports/struts/c/U.calibrated-{variant}.strut.py").read_text("utf-8")
        loads = driven(script, [1.65, 5.775, 16.5, 33, 34], lab.root).load_n[1:] / 1e3
        assert loads / strength == pytest.approx([0.8, 1, 0.4, 0.4, 0], abs=0.001)
    assert call("export", "--variant", "weak", "--model", "chen", "--out", lab.out)[0] == 2


def test_siblings_count_in_predict_and_the_report_and_never_in_the_blind_prediction(lab, call):
    rows = [{"frame_id": "U", **WALL}, {"frame_id": "T", **WALL, "peak_load_kn": 40}]
    lab.write("c/frames.csv", sheet(*rows, {"frame_id": "X", **WALL, "series": "other"}))
    blind = predicted(call, lab)[0]["U"]["predicted_peak_kn"]
    expected = blind * (40 / blind) ** (1 / 2.45)
    learnt, said = predicted(call, lab, "--siblings")
    assert (learnt["U"]["predicted_peak_kn"], learnt["U"]["siblings"]) == (pytest.approx(expected), "T")
    assert learnt["U"]["frame_strength_kn"] + learnt["U"]["lateral_strength_kn"] == pytest.approx(expected)
    assert (learnt["T"]["predicted_peak_kn"], learnt["T"]["siblings"]) == (pytest.approx(blind), None)
    assert "X: Its series, other, has no other tested frame" in said
    lab.run(reports=True)
    assert lab.by("SELECT frame_id, predicted_peak_kn FROM sibling_predictions") == {"U": pytest.approx(expected)}
    assert lab.values("SELECT predicted_peak_kn FROM peak_predictions WHERE model = 'calibrated'")[0] == pytest.approx(
        blind
    )
    assert "With its tested siblings: T" in (lab.store.reports / "c/report.html").read_text("utf-8")
    assert "No model is named as the best" in (lab.store.reports / "calibration.html").read_text("utf-8")
    # The store's test counts once, and from another sheet too.
    other = lab.write("../new/frames.csv", sheet({"frame_id": "N", **WALL, "series": "c"}))
    assert pipeline.predict(other, out=lab.out, siblings=True).iloc[0]["predicted_peak_kn"] == pytest.approx(expected)


def test_a_default_fm_is_marked_warned_of_and_widens_the_interval(lab, call):
    unknown = {name: value for name, value in WALL.items() if name != "fm_mpa"}
    lab.write("c/frames.csv", sheet({"frame_id": "U", **unknown, "unit_type": "bata merah", "peak_load_kn": 70}))
    rows, said = predicted(call, lab)
    assert ("fm_mpa" in rows["U"]["estimated"], "5 MPa was assumed" in said) == (True, True)
    assert rows["U"]["high_kn"] / rows["U"]["predicted_peak_kn"] == pytest.approx(2.1)
    lab.run()
    assert (lab.codes(), lab.rows("FROM model_scores")) == ({"default_fm"}, [])


def test_a_wall_stronger_than_a_column_in_shear_is_warned_of(lab, call):
    stirrups = {
        "A": {"stirrup_diameter_mm": 4, "stirrup_spacing_mm": 150},
        "B": {"stirrup_diameter_mm": 8, "stirrup_spacing_mm": 50},
    }
    rows = [{"frame_id": name, **WALL, **own, "stirrup_fy_mpa": 240} for name, own in stirrups.items()]
    lab.write("c/frames.csv", sheet(*rows, {"frame_id": "C", **WALL}))
    found, said = predicted(call, lab)
    assert found["A"]["column_shear_ratio"] > 1 > found["B"]["column_shear_ratio"]
    assert (found["C"]["column_shear_ratio"], "clears nothing" in said) == (None, True)
    lab.run()
    assert lab.by("SELECT subject, code FROM problems WHERE severity = 'warning'") == {"A": "column_shear"}


def test_exports_say_what_their_user_must_know(lab, call):
    lab.write_frames(
        unit_length_mm=200,
        unit_height_mm=50,
        unit_width_mm=70,
        bed_joint_mm=10,
        head_joint_mm=10,
        unit_strength_mpa=8,
        mortar_strength_mpa=8,
    )
    lab.run()
    folder = lab.out / "exports/struts/c"
    call("export", "--model", "mainstone", "--out", lab.out)
    assert all("no falling branch" in path.read_text("utf-8") for path in folder.glob("IF.mainstone.*"))
    assert "relative length of 0.02" in call("export", "--model", "chen", "--decimal-comma", "--out", lab.out)[2]
    chen = (folder / "IF.chen.s2k").read_text("utf-8")
    assert ("relative length of 0.02" in chen, "U12=0,15" in chen, "Version=20.0.0" in chen) == (True, True, True)
    assert "no falling branch" not in chen


@pytest.mark.parametrize(
    ("worse", "is_told"), [([0.5, 0.6], False), ([0.5, 0.6, 0.55], True), ([0.1, 0.9, 0.2], False)]
)
def test_a_best_model_needs_several_series_that_agree(worse, is_told):
    series = {str(number): [error] for number, error in enumerate(worse)}
    assert is_clearly_better({name: [0.2] for name in series}, series) == is_told
