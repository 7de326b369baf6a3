"""Real records with known answers, beyond the values that their own checker compares."""

import shutil

import pytest

from pipeline.struts.shipped import SHIPPED
from tests.structure.closing_the_loop import assert_opensees_returns_the_loops


@pytest.mark.slow
def test_real_campaigns_run_through_prefect(lab, shared_data):
    for name in ("bam-concrete", "eucentre-infill"):
        shutil.copytree(shared_data / "campaigns" / name, lab.raw / name, copy_function=shutil.copyfile)
    specimens = lab.raw / "bam-concrete" / "specimens.csv"
    specimens.write_text(specimens.read_text("utf-8").replace("run stopped and repeated as M01_Z0", ""), "utf-8")
    assert "Starting Prefect" in lab.command("run", lab.raw, "--out", lab.out).stderr
    assert lab.by("SELECT code, subject FROM problems WHERE severity = 'warning'") == {
        "stopped_run": "M01_Z01_stopped",
        "outlier": "M01 strength",
        "default_fm": "Ref4",
    }
    assert lab.values("SELECT count(*) FROM cycles") == [21]
    assert lab.by("SELECT direction, peak_load_kn FROM wall_results") == pytest.approx(
        {"push": 135.7, "pull": 162.1}, rel=0.02
    )
    assert [error < 6 for error in lab.values("SELECT rms_error_pct FROM strut_errors WHERE model = 'backbone'")] == [
        True,
        True,
    ]


def test_the_literature_gives_the_baselines_and_the_shipped_coefficients(lab, shared_data):
    lab.run(raw=shared_data / "campaigns" / "literature")
    scores = {row["model"]: row for row in lab.rows("FROM model_scores WHERE scope = 'all'")}
    assert [scores[name]["rms_log_error"] for name in ("mainstone", "paulay_priestley")] == pytest.approx(
        [0.69, 1.21], abs=0.005
    )
    # The interval is as wide as new series need, which is wider than these do.
    assert scores["calibrated"]["coverage_pct"] >= 95
    widths = lab.values(
        "SELECT high_kn / predicted_peak_kn FROM peak_predictions JOIN frames USING (frame_id) "
        "WHERE high_kn > 0 AND estimated NOT LIKE '%fm_mpa%'"
    )
    assert widths == pytest.approx([1.85] * len(widths), abs=0.01)
    (row,) = lab.rows("SELECT coefficient, masonry_exponent, mortar_exponent, scatter FROM calibration")
    assert row == pytest.approx({name: getattr(SHIPPED, name) for name in row}, rel=1e-3)


@pytest.mark.slow
def test_eucentres_loops_are_fitted_and_opensees_gives_them_back(lab, shared_data, call):
    lab.run(raw=shared_data / "campaigns" / "eucentre-infill")
    (fit,) = lab.rows("FROM hysteresis_fits")
    assert (fit["rms_error_pct"] <= 8, fit["energy_ratio"]) == (True, pytest.approx(1, abs=0.15))
    assert_opensees_returns_the_loops(lab, call, "eucentre-infill", "Ref4")
