"""Runs an exported script in real OpenSees."""

import numpy as np
import pytest

from pipeline.structure import opensees


def driven(script, history_mm, folder):
    if not opensees.is_installed():
        pytest.skip("the opensees extra is not installed")
    np.savetxt(folder / "history.txt", history_mm)
    run = opensees.run_script(script, 120, str(folder / "history.txt"))
    assert run.stopped is None
    return run.curve


def assert_opensees_returns_the_loops(lab, call, campaign, frame_id):
    call("export", "opensees", "--frame", frame_id, "--out", lab.out)
    script = (lab.out / "exports" / "struts" / campaign / f"{frame_id}.fitted.strut.py").read_text("utf-8")
    (fit,) = lab.rows("FROM hysteresis_fits")
    curve = driven(script, lab.values("SELECT displacement_mm FROM hysteresis_curves")[1:], lab.root)
    assert curve.load_n / 1e3 == pytest.approx(lab.values("SELECT model_kn FROM hysteresis_curves"), abs=0.5)
    assert curve.energy_n_mm / 1e3 == pytest.approx(fit["energy_ratio"] * fit["test_energy_kn_mm"], rel=0.005)
