"""What Windows does, injected: its errors, its held files, and its names."""

import os
import platform
import re
import tomllib
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import duckdb
import pytest
from packaging.requirements import Requirement

from pipeline.inbox.editing import put_in_place
from pipeline.notes import StrutlabError
from pipeline.reports.figures import Figures
from pipeline.reports.state import page_path
from pipeline.store import held_files, reading
from pipeline.store.archive import Archive
from pipeline.store.folder import Store, safe_name, safe_names
from pipeline.store.lock import sole_writer
from pipeline.structure import opensees, opensees_extra
from pipeline.wording import Wording
from tests.lab import CUBES, PANEL, sheet

CUBE = CUBES + "A,mortar,compression,g,50,50,50,{},\n"
SHARING = "The process cannot access the file because it is being used by another process."


@pytest.fixture
def stored(lab, monkeypatch):
    """A store with a history, and a short patience."""
    for load_kn in (20, 21):
        lab.write("c/specimens.csv", CUBE.format(load_kn))
        lab.run()
    for module in (held_files, reading):
        monkeypatch.setattr(module, "SCAN_S", 0.2)
    return lab


def hold(monkeypatch, call, times, only=""):
    """A scanner has each file for the first `times` attempts."""
    real, tries = getattr(Path, call), Counter()

    def held(path, *arguments, **options):
        tries[path] += 1
        if tries[path] <= times and path.name.endswith(only) and path.exists():
            raise PermissionError(13, SHARING, str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, call, held)


@pytest.mark.parametrize(
    "said",
    [
        'IO Error: Cannot open file "{}": Access is denied.',
        'IO Error: Cannot open file "{}": Akses ditolak.',
        'IO Error: Cannot open file "{}": ' + SHARING,
        'IO Error: Could not read file "D:\\corrupt checksums\\lab.duckdb": The network name is no longer available.',
    ],
)
def test_a_database_that_cannot_be_opened_is_not_damaged(stored, call, monkeypatch, said):
    def refuse(path, options):
        raise duckdb.IOException(said.format(path))

    with monkeypatch.context() as patch:
        patch.setattr(reading, "attach", refuse)
        for command in (["rebuild"], ["run", stored.raw]):
            code, _, told = call(*command, "--out", stored.out, "--wait-s", "0")
            assert (code, "is damaged" in told, "rebuild" in told) == (2, False, False)
    assert not list(stored.out.glob("lab.damaged*"))
    assert len(stored.rows("FROM specimen_results_history")) == 1


def test_a_share_that_drops_in_mid_query_is_named_and_is_no_damage(stored, call, monkeypatch):
    real = reading.Database.rows

    def drop(database, query, *parameters):
        if "problems" in query:
            raise duckdb.IOException("IO Error: Could not read file: The network name is no longer available.")
        return real(database, query, *parameters)

    monkeypatch.setattr(reading.Database, "rows", drop)
    code, _, told = call("status", "--out", stored.out)
    assert (code, "lab.duckdb cannot be opened" in told, "is damaged" in told) == (2, True, False)


@pytest.mark.parametrize(
    "spoil",
    [lambda data: b"", lambda data: data[:5000], lambda data: data[:13000].ljust(len(data), b"\0")],
    ids=["empty", "cut off", "zeros"],
)
def test_real_damage_is_still_set_aside(stored, spoil):
    stored.store.database.write_bytes(spoil(stored.store.database.read_bytes()))
    with pytest.raises(reading.DamagedDatabase):
        stored.run()
    assert stored.run(raw=None, command="rebuild").specimens == 1
    assert len(list(stored.out.glob("lab.damaged*"))) == 1


def test_a_run_that_waits_for_nobody_outlasts_a_scanner(stored, monkeypatch):
    monkeypatch.setattr(held_files, "SCAN_S", 30)
    stored.write("c/specimens.csv", CUBE.format(25))
    hold(monkeypatch, "replace", 2)
    hold(monkeypatch, "unlink", 2)
    stored.run(wait_s=0)
    assert stored.values("SELECT strength_mpa FROM specimen_results") == [10]


def test_a_database_that_stays_open_is_named_and_kept(stored, monkeypatch):
    stored.write("c/specimens.csv", CUBE.format(25))
    hold(monkeypatch, "replace", 1000, only=".duckdb")
    with pytest.raises(StrutlabError, match="Another program has"):
        stored.run(wait_s=0)
    assert stored.values("SELECT strength_mpa FROM specimen_results") == [pytest.approx(8.4)]


def test_an_upload_outlasts_a_scanner(lab, monkeypatch):
    arrived, target = lab.write("new", "new"), lab.write("old", "old")
    hold(monkeypatch, "replace", 2)
    put_in_place(arrived, target, Archive(lab.store.archive))
    assert target.read_bytes() == b"new"


def test_no_wait_gets_a_free_lock_and_not_a_taken_one(lab):
    with sole_writer(lab.store, 0), pytest.raises(StrutlabError, match="Another run"), sole_writer(lab.store, 0):
        pass


def test_names_are_allowed_and_apart_and_ordinary_ones_stay():
    odd = ["CON", "con", "NUL.txt", "COM1", "LPT¹", "a.", "a ", "a", "A", "figures", "index.html", "..."]
    names = safe_names([*odd, "Block-B_2"])
    assert len({name.lower() for name in names.values()}) == len(names)
    assert not [name for name in names.values() if re.fullmatch(r"(?i)(con|nul|com1)(\..*)?|.*[^\w~-].*", name)]
    assert (names["Block-B_2"], safe_name("A")) == ("Block-B_2", "A")


def test_campaigns_that_differ_in_case_keep_their_own_outputs(lab, call):
    for number, name in enumerate(("blok", "Blok")):
        # From two inboxes, since one on Windows could not hold both.
        lab.raw = lab.root / f"inbox{number}"
        lab.write(f"{name}/specimens.csv", CUBE.format(20 + 5 * number))
        lab.run(reports=True)
    assert call("export", "summary", "--out", lab.out)[0] == 0
    paths = [path.as_posix().lower() for path in lab.out.rglob("*")]
    assert len(paths) == len(set(paths))
    assert len(list(lab.out.glob("exports/summary/*"))) == len(list(lab.out.glob("reports/*/report.html"))) == 2
    index = unquote((lab.store.reports / "index.html").read_text("utf-8"))
    for name, strength in (("blok", ">8.00<"), ("Blok", ">10.0<")):
        page = page_path(Store(lab.out), name)
        assert strength in page.read_text("utf-8") and page.parent.name in index


def test_frames_that_differ_in_case_keep_their_own_files(lab, call):
    frames = [{"frame_id": name, "kind": "bare", **PANEL} for name in ("bf", "BF", "B2", "NUL")]
    lab.write("c/frames.csv", sheet(*frames))
    lab.run()
    written = [Path(line).name for line in call("export", "opensees", "--out", lab.out)[1].splitlines()]
    assert len({name.lower() for name in written}) == len(written) == len(lab.rows("FROM frames WHERE status = 'ok'"))
    assert "B2.bare.pushover.py" in written and not any(name.startswith("NUL.") for name in written)


def test_figures_that_differ_in_case_keep_their_own_files(tmp_path):
    figures = Figures(tmp_path, Wording("en"), redraw=False)
    figures._drawn[figures._name("mix", "stress")] = ""
    assert list(figures._drawn) == ["mix.stress"]
    assert figures._name("MIX", "stress").lower() != "mix.stress"


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize(
    ("system", "machine"),
    [("Windows", "AMD64"), ("Linux", "x86_64"), ("Linux", "aarch64"), ("Darwin", "arm64"), ("Darwin", "x86_64")],
)
def test_the_opensees_extra_installs_or_the_command_says_why_not(call, monkeypatch, python, system, machine):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    there = {"python_version": python, "platform_system": system, "platform_machine": machine}
    chosen = sum(Requirement(line).marker.evaluate(there) for line in project["optional-dependencies"]["opensees"])
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "python_version_tuple", lambda: (*python.split("."), "0"))
    monkeypatch.setattr(opensees, "is_installed", lambda: False)
    code, _, said = call("pushover")
    assert (code, chosen) == (2, int("no build" not in said and "only on Python 3.12" not in said))
    assert system != "Windows" or chosen == (python == "3.12")


def test_an_opensees_that_does_not_load_is_explained(call, monkeypatch, tmp_path):
    (tmp_path / "openseespy.py").write_bytes(b"raise ImportError('DLL load failed while importing opensees')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(opensees, "is_installed", lambda: True)
    monkeypatch.setattr(opensees_extra, "why_no_build", lambda: None)
    code, _, said = call("pushover")
    assert (code, "DLL load failed" in said, "Python 3.12" in said) == (2, True, True)
