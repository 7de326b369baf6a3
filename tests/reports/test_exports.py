import csv
import json
import re
import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest

from pipeline.reports.exports.sap2000 import s2k
from pipeline.structure import opensees
from pipeline.structure.strut_element import StrutElement
from pipeline.struts.fit import as_curve
from tests.lab import CUBES, WALL_KN, along

needs_opensees = pytest.mark.skipif(not opensees.is_installed(), reason="the opensees extra is not installed")
BACKBONES = {
    "bilinear": ((3.0, 60e3),),
    "with a point on its elastic line": ((1.8, 27e3), (4.0, 60e3), (4.4, 20e3), (40.0, 20e3)),
    "down to nothing": ((1.0, 40e3), (5.0, 60e3), (20.0, 0.0)),
}


def test_a_cell_that_starts_with_an_equals_sign_stays_text(lab, call):
    lab.write("c/specimens.csv", CUBES + "=1+1,mortar,compression,{=2+2},50,50,50,20,\n")
    lab.run()
    assert call("export", "--out", lab.out)[0] == 0
    folder = lab.out / "exports"
    with zipfile.ZipFile(folder / "tables.xlsx") as book:
        assert not any(b"<f" in book.read(name) for name in book.namelist() if "worksheets" in name)
    assert list(pd.read_excel(folder / "tables.xlsx", "specimen_results", engine="calamine")["specimen_id"]) == ["=1+1"]
    assert list(pd.read_parquet(folder / "parquet" / "specimen_results.parquet")["strength_mpa"]) == [8]
    assert (
        next(csv.DictReader((folder / "csv" / "specimen_results.csv").read_text("utf-8-sig").splitlines()))[
            "specimen_id"
        ]
        == "'=1+1"
    )


@pytest.mark.parametrize("backbone", BACKBONES.values(), ids=BACKBONES)
def test_the_s2k_bar_and_hinge_in_series_give_the_backbone_back(backbone):
    text = s2k("S", StrutElement(backbone, 1600, 1200, 1500))
    rows = [
        dict(field.split("=") for field in shlex.split(line)) for line in text.splitlines() if line.startswith("   ")
    ]
    value = {name: row[name] for row in rows for name in row}
    stiffness = float(value["E1"]) * np.pi * float(value["t3"]) ** 2 / 4 / 2000
    points = [row for row in rows if row.get("FDPoint", "").startswith("-")][::-1]
    force = -np.array([float(row["Force"]) for row in points]) * float(value["FDNegForSF"])
    plastic = -np.array([float(row["Displ"]) for row in points]) * float(value["FDNegDisSF"])
    assert ([row["FDPoint"] for row in points], plastic[0], (np.diff(plastic) > 0).all()) == (
        ["-B", "-C", "-D", "-E"],
        0,
        True,
    )
    assert 0.8 * force == pytest.approx(as_curve(backbone).load_at((plastic + force / stiffness) / 0.8), abs=0.1)
    assert text.rstrip().endswith("END TABLE DATA")


@needs_opensees
@pytest.mark.parametrize("backbone", BACKBONES.values(), ids=BACKBONES)
def test_opensees_returns_each_kind_of_backbone(backbone):
    strut = StrutElement(backbone, 1600, 1200, 1500)
    run = opensees.run_script(opensees.python_script('"); raise SystemExit(3) #\n', None, strut, 19.0), 60)
    assert run.stopped is None
    assert run.curve.load_n == pytest.approx(as_curve(backbone).load_at(run.curve.displacement_mm), abs=60)


@needs_opensees
def test_the_exported_strut_returns_the_fitted_backbone_between_the_joints(lab, call):
    lab.write_frames()
    lab.run()
    call("export", "opensees", "--frame", "IF", "--out", lab.out)
    folder = lab.out / "exports" / "struts" / "c"
    script = (folder / "IF.fitted.strut.py").read_text("utf-8")
    curve = opensees.run_script(script, 60).curve
    assert "SPAN, HEIGHT = 1000.0, 825.0" in script
    assert curve.load_n == pytest.approx(1e3 * along(WALL_KN, curve.displacement_mm), rel=0.01)
    material = re.search(r"Pinching4 \$pinched (.*) energy", (folder / "IF.fitted.strut.tcl").read_text("utf-8"))[
        1
    ].split()
    points = backbone_in(script)
    assert (len(material), [-float(word) for word in material[8:16]]) == (
        38,
        [value for strain, stress in points for value in (stress, strain)],
    )


def backbone_in(script):
    return json.loads(re.search(r"BACKBONE = (.*)", script)[1].replace("(", "[").replace(")", "]"))


@needs_opensees
@pytest.mark.slow
def test_a_pushover_is_stored_drawn_and_follows_its_frame(lab, call):
    lab.write_frames()
    lab.run()
    code, out, _ = call("pushover", "--out", lab.out, "--format", "json")
    peaks = {row["model"]: row["peak_load_kn"] for row in json.loads(out)}
    # Four hinges of 0.8 at fy D over the height to the beam's axis make 29.7 kN.
    assert (code, peaks["bare"]) == (0, pytest.approx(29.7, rel=0.05))
    assert 70 + 0.5 * peaks["bare"] < peaks["fitted"] < 70 + peaks["bare"]
    assert (lab.store.reports / "c" / "figures" / "IF.pushover.png").exists()
    lab.write_frames(fy_mpa=500)
    lab.run()
    assert lab.by("SELECT frame_id, replaced_because FROM pushover_results_history") == {
        "IF": "the frame or its strut changed"
    }


@needs_opensees
def test_a_run_that_stops_says_where():
    script = opensees.python_script("x", None, StrutElement(BACKBONES["bilinear"], 1600, 1200, 1500), 20.0)
    run = opensees.run_script(
        script.replace("if not ops.analyze(1)", "if ops.nodeDisp(3, 1) < 4.99 and not ops.analyze(1)"), 60
    )
    assert (run.stopped, run.curve.end_mm) == ("The analysis stopped converging at 5 mm.", pytest.approx(5))
    assert "time limit" in opensees.run_script("import time; time.sleep(60)", 0.3).stopped


def test_without_the_extra_the_message_gives_the_install_line(example, call, monkeypatch):
    monkeypatch.setattr(opensees, "is_installed", lambda: False)
    monkeypatch.setattr("pipeline.structure.opensees_extra.why_no_build", lambda: None)
    code, _, said = call("pushover", "--out", example.out)
    assert (code, 'pip install ".[opensees]"' in said) == (2, True)
