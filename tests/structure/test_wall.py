import json

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from pipeline.structure.wall.analysis import Loads, analyse_wall
from pipeline.structure.wall.dynamics import DesignSpectrum, Mode, TabledSpectrum, combine
from pipeline.structure.wall.model import Opening, Solid, Surround, Wall, build_mesh
from pipeline.structure.wall.statics import Statics, principal_stresses

both_elements = pytest.mark.parametrize("element", ["quad", "triangle"])
MASONRY = Solid(2000, 0.15, 1800)
SLENDER = Wall(500, 4000, 100, MASONRY)
FRAMED = Wall(3000, 2500, 100, MASONRY, Opening(900, 1000, 800), Surround(250, 200, 300, 200, Solid(25_000, 0.2, 2400)))
SIMPLEST = [
    "wall",
    "--length-mm",
    500,
    "--height-mm",
    4000,
    "--thickness-mm",
    100,
    "--modulus-mpa",
    2000,
    "--poisson",
    0.15,
]


@both_elements
def test_the_patch_test_on_a_distorted_mesh(element):
    wall = Wall(400, 300, 100, MASONRY)
    mesh = build_mesh(wall, element, 100)
    inner = mesh.interior_nodes()
    points = mesh.p.copy()
    points[:, inner] += np.random.default_rng(0).uniform(-25, 25, (2, len(inner)))
    statics = Statics(wall, type(mesh)(points, mesh.t))
    exact = (np.array([[1e-3, 4e-4], [2e-4, -5e-4]]) @ points).ravel()
    free = np.concatenate([inner, inner + statics.nodes])
    found = exact.copy()
    found[free] = 0
    found[free] = spsolve(statics.stiffness[free][:, free].tocsc(), -(statics.stiffness @ found)[free])
    assert found == pytest.approx(exact, abs=1e-10)
    assert (
        pytest.approx(np.tile([1.892583, -0.716113, 0.521739], (statics.nodes, 1)), abs=1e-6)
        == statics.stresses_mpa(found).T
    )


@both_elements
def test_a_slender_cantilever_converges_to_beam_theory(element):
    inertia, mass_t_mm = 100 * 500**3 / 12, 1800e-12 * 500 * 100
    stiffness, period = (
        3 * 2000 * inertia / 4000**3,
        2 * np.pi / 1.875104**2 * 4000**2 * np.sqrt(mass_t_mm / (2000 * inertia)),
    )
    coarse, fine = (
        analyse_wall(SLENDER, Loads(("H",), 100, modes=2), element, size) for size in (125, SLENDER.default_mesh_mm)
    )
    assert (fine.stiffness_n_mm, fine.modes[0].period_s) == pytest.approx((stiffness, period), rel=0.02)
    assert 0 < fine.mesh_change < coarse.mesh_change
    # M / W at mid-height.
    edge = np.hypot(*(fine.points_mm.T - (0, 2000)).T).argmin()
    assert fine.responses["H"].principal[0, edge] == pytest.approx(100 * 2000 * 250 / inertia, rel=0.04)


@both_elements
def test_reactions_balance_the_loads(element):
    weight_n = 9.80665e-9 * (1800 * 100 * (3000 * 2500 - 900 * 1000) + 2400 * 200 * (2 * 250 * 2500 + 3500 * 300))
    (found,) = analyse_wall(FRAMED, Loads(("1.2D + 0.5L - H",), 3e4, 8e4, modes=1), element, 150).responses.values()
    assert (found.base_shear_n, found.vertical_reaction_n) == pytest.approx((-3e4, 1.2 * weight_n + 4e4))


def test_under_a_flat_spectrum_each_modes_base_shear_is_its_effective_mass_times_sa():
    found = analyse_wall(
        SLENDER, Loads(("E",), spectrum=TabledSpectrum((0, 9), (0.8, 0.8)), modal_combination="srss"), "quad", 50
    )
    expected = [0.8 * 9806.65 * mode.effective_mass_t for mode in found.modes]
    assert found.modal_shears_n == pytest.approx(expected, abs=1e-3)
    assert abs(found.responses["E"].base_shear_n) == pytest.approx(np.linalg.norm(expected))
    assert found.modes[0].effective_mass_t == pytest.approx(0.613 * 0.36, rel=0.01)


def test_the_design_spectrum_and_the_modal_rules():
    assert list(map(DesignSpectrum(1.0, 0.5, 8), (0, 0.05, 0.3, 2, 10))) == pytest.approx([0.4, 0.7, 1, 0.25, 0.04])
    twins = [Mode(period, 0, 0, np.zeros(1)) for period in (1.0, 0.9)]
    assert combine(twins, np.array([3.0, 4.0]), "srss") == 5
    assert combine(twins, np.array([3.0, 4.0]), "cqc") == pytest.approx(np.sqrt(25 + 24 * 0.473), rel=1e-3)


def test_pure_shear_compresses_along_the_falling_diagonal():
    assert principal_stresses(np.array([0, 0, 2.0])) == pytest.approx([2, -2, -45])


def test_stress_away_from_an_openings_corners_hardly_depends_on_the_mesh():
    def highest(size_mm):
        found = analyse_wall(FRAMED, Loads(("H",), 1e5, modes=1), "quad", size_mm)
        return [
            np.nanmax(found.responses["H"].principal[0, where]) for where in (found.near_corner, ~found.near_corner)
        ]

    (corner, away), (finer_corner, finer_away) = highest(60), highest(30)
    assert finer_corner > 1.2 * corner
    assert finer_away == pytest.approx(away, rel=0.1)


def test_the_simplest_call(call):
    code, out, said = call(*SIMPLEST, "--format", "json")
    (row,) = json.loads(out)
    assert (code, row["lateral_stiffness_kn_mm"]) == (0, pytest.approx(0.0966, rel=0.005))
    assert "upper bound" in said


def test_a_spectrum_from_a_table_needs_a_density(call, tmp_path):
    (tmp_path / "s.csv").write_text("T (s);Sa (g)\n0;0,5\n4;0,5\n")
    code, _, said = call(*SIMPLEST, "--spectrum", tmp_path / "s.csv")
    assert (code, "mass_g" in said) == (2, True)
    (row,) = json.loads(
        call(*SIMPLEST, "--spectrum", tmp_path / "s.csv", "--density-kg-m3", 1800, "--format", "json")[1]
    )
    assert (row["combination"], row["base_shear_kn"]) == ("D+E", pytest.approx(0.5 * 3.53 * 0.647, rel=0.02))


def test_a_stored_frame_is_analysed_drawn_and_kept_current(lab, call):
    lab.write_frames(em_mpa="")
    lab.run()
    code, _, said = call("wall", "IF", "--out", lab.out)
    assert (code, "masonry_group" in said and "em_mpa" in said) == (2, True)
    lab.write_frames()
    lab.run()
    assert call("wall", "IF", "--out", lab.out, "--mesh-mm", 40)[0] == 0
    assert "Plane stress" in (lab.store.reports / "c" / "report.html").read_text("utf-8")
    (before,) = lab.rows("FROM wall_analyses")
    assert before["lateral_stiffness_kn_mm"] > 2 * before["bare_stiffness_kn_mm"]
    lab.write_frames(em_mpa=3000)
    lab.run()
    assert lab.values("SELECT replaced_because FROM wall_analyses_history") == [
        "modulus_mpa changed from 1518.0 to 3000.0"
    ]
    call("wall", "IF", "--forget", "--out", lab.out, "--no-reports")
    assert lab.rows("FROM wall_analyses") == []
