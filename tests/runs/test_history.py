"""What is recomputed, what is kept, and that the way there leaves no trace in the results."""

import hashlib
import shutil
import signal
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from pipeline.engine.updater import Updater
from pipeline.inbox import intake
from pipeline.runs import due, update
from pipeline.store import archive, inbox_state
from pipeline.store.folder import Store
from pipeline.store.reading import read_database
from schemas.tables import RESULT_TABLES
from tests.lab import BARE_KN, CUBES, PANEL, WALL_KN, Lab, crushing, push, sheet

ROWS = (
    "A,mortar,compression,g,50,50,50,,a.csv\nB,mortar,compression,g,50,50,50,20,\nC,mortar,compression,h,50,50,50,25,\n"
)


@pytest.fixture
def cubes(lab):
    lab.write("c/a.csv", crushing(20))
    lab.write("c/specimens.csv", CUBES + ROWS)
    lab.write(
        "c/frames.csv", sheet(*({"frame_id": name, "kind": "infilled", "mortar_group": name.lower()} for name in "GH"))
    )
    lab.run()
    return lab


def recomputed(lab):
    lab.run()
    last = "run_id = (SELECT max(run_id) FROM runs) AND stage != 'test_report'"
    return set(lab.values(f"SELECT subject FROM internal.results WHERE {last}"))


def current(lab):
    with read_database(lab.store) as stored:
        tables = {name: stored.rows(f"SELECT * EXCLUDE (run_id, computed_at) FROM {name}") for name in RESULT_TABLES}
        # A revision counts the way there. Its results and their digest do not.
        tables["test_reports"] = stored.rows("SELECT campaign, results_digest, printed_results FROM test_reports")
    return {name: sorted(rows, key=repr) for name, rows in tables.items()}


def test_a_second_run_changes_nothing_and_imports_neither_prefect_nor_pandas(cubes):
    before = cubes.store.database.stat()
    said = cubes.command(
        "run", cubes.raw, "--out", cubes.out, "--no-reports", env={"PYTHONPROFILEIMPORTTIME": "1"}
    ).stderr
    assert ("Nothing new" in said, " prefect" in said, " pandas" in said) == (True, False, False)
    assert (cubes.store.database.stat().st_mtime_ns, cubes.store.prefect.exists()) == (before.st_mtime_ns, False)


def test_a_corrected_size_recomputes_just_what_depends_on_it_and_says_why(cubes):
    cubes.write(
        "c/specimens.csv", CUBES + "\n" + ROWS.replace("B,mortar,compression,g,50", "B,mortar,compression,g,51")
    )
    assert recomputed(cubes) == {"B", "g", "G"}
    assert cubes.rows("SELECT strength_mpa, replaced_because FROM specimen_results_history") == [
        {"strength_mpa": 8, "replaced_because": "length_mm changed from 50.0 to 51.0"}
    ]
    assert cubes.by("SELECT specimen_id, sheet_line FROM specimen_results") == {"A": 3, "B": 4, "C": 5}


def test_a_replaced_file_is_recomputed_and_both_versions_stay_in_the_archive(cubes):
    cubes.write("c/a.csv", crushing(21))
    assert recomputed(cubes) == {"A", "g", "G"}
    (old,) = cubes.rows("FROM specimen_results_history")
    assert old["replaced_because"] == "the file's content changed"
    assert len(list(cubes.store.archive.glob(f"*/{old['file_sha256']}.zst"))) == 1
    assert len(list(cubes.store.samples.glob("*/*"))) == 1


def test_the_list_of_files_has_each_once_as_it_now_is(cubes):
    cubes.write("c/a.csv", replaced := crushing(21))
    cubes.write("c/spare.txt", "poured on Monday")
    (cubes.raw / "c" / "frames.csv").unlink()
    cubes.run()
    listed = [tuple(row.values()) for row in cubes.rows("SELECT file, in_inbox, is_used FROM files")]
    assert listed == [
        ("a.csv", True, True),
        ("frames.csv", False, True),
        ("spare.txt", True, False),
        ("specimens.csv", True, True),
    ]
    assert cubes.values("SELECT file_sha256 FROM files")[0] == hashlib.sha256(replaced.encode()).hexdigest()


def test_a_removed_row_leaves_but_a_cleared_inbox_does_not(cubes):
    (cubes.raw / "c" / "a.csv").unlink()
    cubes.write(
        "c/specimens.csv",
        CUBES + ROWS.replace("g,50,50,50,,", "g,40,50,50,,").replace("B,mortar,compression,g,50,50,50,20,\n", ""),
    )
    cubes.run()
    shutil.rmtree(cubes.raw / "c")
    cubes.run()
    assert cubes.by("SELECT specimen_id, strength_mpa FROM specimen_results") == {"A": 10, "C": 10}


def test_a_renamed_campaign_does_not_count_twice_and_keeps_its_archived_files(cubes):
    (cubes.raw / "c" / "a.csv").unlink()
    cubes.run()
    (cubes.raw / "c").rename(cubes.raw / "d")
    cubes.run()
    assert (cubes.values("SELECT campaign FROM specimen_results WHERE status = 'ok'"), cubes.codes()) == (
        ["d"] * 3,
        set(),
    )


@pytest.mark.parametrize(
    ("file", "content"), [("specimens.csv", b"\x00\x01\x02" * 50), ("campaign.toml", b"synthetic = maybe")]
)
def test_an_unreadable_sheet_leaves_its_last_results_marked_stale(cubes, file, content):
    cubes.write(f"c/{file}", content)
    assert cubes.run().errors == 1
    assert cubes.values("SELECT stale FROM specimen_results UNION ALL SELECT stale FROM frames") == [True] * 5
    cubes.write("c/specimens.csv", CUBES + ROWS)
    cubes.write("c/campaign.toml", "")
    cubes.run()
    assert (cubes.values("SELECT stale FROM specimen_results"), cubes.rows("FROM specimen_results_history")) == (
        [False] * 3,
        [],
    )


def test_the_same_bytes_under_two_specimens_are_flagged(cubes):
    cubes.write("d/copy.csv", crushing(20))
    cubes.write("d/specimens.csv", CUBES + "Z,mortar,compression,,50,50,50,,copy.csv\n")
    cubes.run()
    assert cubes.by("SELECT subject, code FROM problems") == {"A": "duplicate_file", "Z": "duplicate_file"}


def test_an_upgrade_recomputes_even_what_has_left_the_inbox(cubes, monkeypatch):
    shutil.rmtree(cubes.raw / "c")
    for module in (due, update, inbox_state):
        monkeypatch.setattr(module, "program_version", lambda: "9.0")
    assert recomputed(cubes) >= {"A", "B", "C", "g", "h", "G", "H"}
    assert cubes.values("SELECT replaced_because FROM specimen_results_history")[0].endswith("to 9.0")
    assert cubes.run().computed == 0


def test_a_large_file_is_archived_beside_the_run_and_only_once(cubes, monkeypatch):
    monkeypatch.setattr(intake, "_LARGE_BYTES", 100)
    monkeypatch.setattr(archive, "_PIECE_BYTES", 64)
    content = cubes.write("c/a.csv", crushing(22.5)).read_bytes()
    assert recomputed(cubes) == {"A", "g", "G"}
    (row,) = cubes.rows("SELECT strength_mpa, file_sha256 FROM specimen_results WHERE specimen_id = 'A'")
    assert row == {"strength_mpa": pytest.approx(9), "file_sha256": hashlib.sha256(content).hexdigest()}
    assert archive.Archive(cubes.store.archive).read(row["file_sha256"]) == content
    cubes.write("c/notes.txt", "poured on Monday")
    monkeypatch.setattr(intake, "hash_of_large", lambda path: pytest.fail(f"{path} was read again"))
    assert cubes.run().computed == 0


def test_rebuild_needs_the_archive_alone(cubes, call):
    before = current(cubes)
    shutil.rmtree(cubes.raw)
    shutil.rmtree(cubes.store.samples)
    cubes.store.database.write_bytes(b"damaged" * 1000)
    assert "strutlab rebuild" in call("status", "--out", cubes.out)[2]
    assert call("rebuild", "--out", cubes.out, "--no-reports")[0] == 0
    assert current(cubes) == before


def test_a_file_that_is_still_being_written_waits(cubes):
    cubes.write("c/specimens.csv", CUBES + ROWS + "D,mortar,compression,h,50,50,50,,d.csv\n")
    cubes.write("c/d.csv", crushing(26)).touch()
    assert (cubes.run(settle_s=50).errors, cubes.codes()) == (0, {"still_being_written"})
    cubes.run()
    assert (cubes.values("SELECT n FROM group_results WHERE group_id = 'h'"), cubes.codes()) == ([2], set())


def test_a_copied_sheet_does_not_swallow_a_cleared_campaign(cubes):
    (cubes.raw / "c" / "a.csv").unlink()
    (cubes.raw / "c").rename(cubes.raw / "d")
    cubes.run()
    assert cubes.by("SELECT campaign, status FROM specimen_results WHERE specimen_id = 'A'") == {
        "c": "ok",
        "d": "rejected",
    }
    assert "duplicate_row" in cubes.codes()


def test_a_new_row_that_names_a_cleared_file_is_flagged(cubes, call):
    (cubes.raw / "c" / "a.csv").unlink()
    assert call("check", cubes.raw, "--out", cubes.out)[0] == 0
    cubes.write("c/specimens.csv", CUBES + ROWS.replace("A,", "NEW,"))
    cubes.run()
    assert cubes.codes() == {"archived_file"}


def test_a_stray_sheet_in_the_inbox_and_a_folder_made_by_mistake_do_no_harm(cubes):
    cubes.write("specimens.csv", CUBES)
    cubes.write("mistake/photo.jpg", "x")
    cubes.write("c/a.csv", crushing(21))
    assert recomputed(cubes) >= {"A"}
    shutil.rmtree(cubes.raw / "mistake")
    cubes.run()
    assert (cubes.values("SELECT campaign FROM campaigns"), cubes.codes(), cubes.run().computed) == (["c"], set(), 0)


def test_what_an_interrupted_run_archived_is_processed_after_the_inbox_is_cleared(cubes, monkeypatch):
    cubes.write("c/a.csv", crushing(25))
    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Updater, "update", lambda *_: signal.default_int_handler(signal.SIGINT, None))
        cubes.run()
    shutil.rmtree(cubes.raw / "c")
    cubes.run()
    assert cubes.values("SELECT strength_mpa FROM specimen_results WHERE specimen_id = 'A'") == [10]


def test_a_lost_archive_is_filled_again_from_the_inbox(cubes, call):
    before = current(cubes)
    shutil.rmtree(cubes.store.archive)
    cubes.run()
    assert (call("rebuild", "--out", cubes.out, "--no-reports")[0], current(cubes)) == (0, before)


def test_rebuild_mends_a_database_that_is_damaged_inside(cubes, call):
    before, data = current(cubes), bytearray(cubes.store.database.read_bytes())
    data[len(data) // 2 :: 16384] = bytes(value ^ 255 for value in data[len(data) // 2 :: 16384])
    cubes.store.database.write_bytes(data)
    assert (call("rebuild", "--out", cubes.out, "--no-reports")[0], current(cubes)) == (0, before)


class Changes(RuleBasedStateMachine):
    """Any sequence of changes, with runs between them, ends where one run from scratch does."""

    def __init__(self):
        super().__init__()
        self.lab = Lab(Path(tempfile.mkdtemp()))
        self.specimens, self.frames = {}, {}
        self.lab.write("b/if.csv", push(BARE_KN, WALL_KN, end=3))
        self.lab.write("a/bf.csv", push(BARE_KN, end=3))
        self.set_specimen("A", 100, "g")
        self.set_frame("IF", 90)
        self.lab.run()

    def save(self):
        self.lab.write("b/specimens.csv", sheet(*self.specimens.values()) if self.specimens else CUBES)
        self.lab.write("b/frames.csv", sheet(*self.frames.values()) if self.frames else "frame_id,kind\n")

    @rule(name=st.sampled_from("ABC"), width=st.sampled_from([5, 100, 110]), group=st.sampled_from("gh"))
    def set_specimen(self, name, width, group):
        self.lab.write(f"b/{name}.csv", crushing(50))
        self.specimens[name] = {
            "specimen_id": name,
            "material": "masonry",
            "test": "compression",
            "group": group,
            "length_mm": 100,
            "width_mm": width,
            "height_mm": 200,
            "file": f"{name}.csv",
        }
        self.save()

    @rule(name=st.sampled_from(["IF", "P", "Q"]), peak=st.sampled_from([70, 90]))
    def set_frame(self, name, peak):
        test = {"file": "if.csv", "bare_frame_id": "a/BF"} if name == "IF" else {"peak_load_kn": peak, "series": name}
        self.frames[name] = {
            "frame_id": name,
            "kind": "infilled",
            **PANEL,
            "wall_thickness_mm": peak,
            "masonry_group": "g",
            **test,
        }
        self.save()

    @rule(name=st.sampled_from(["A", "B", "IF", "P"]))
    def remove_row(self, name):
        (self.specimens if name in "AB" else self.frames).pop(name, None)
        self.save()

    @rule(peak=st.sampled_from([40, 60]), moved=st.booleans())
    def replace_or_move_file(self, peak, moved):
        for row in list(self.specimens.values())[:1]:
            if moved:
                (self.lab.raw / "b" / row["file"]).unlink()
                row["file"] = f"moved/{row['file']}"
            self.lab.write(f"b/{row['file']}", crushing(peak))
        self.save()

    @rule(synthetic=st.sampled_from(["true", "false"]), height=st.sampled_from([750, 900]))
    def set_bare_frame(self, synthetic, height):
        self.lab.write(
            "a/frames.csv",
            sheet({"frame_id": "BF", "kind": "bare", "file": "bf.csv", **PANEL, "clear_height_mm": height}),
        )
        self.lab.write("b/campaign.toml", f"synthetic = {synthetic}")

    @rule()
    def spoil_and_mend_a_sheet(self):
        self.lab.write("b/specimens.csv", "nonsense")
        self.lab.run()
        self.save()

    @rule()
    def run(self):
        self.lab.run()

    def teardown(self):
        self.lab.run()
        scratch = Lab(self.lab.root)
        scratch.store = Store(self.lab.root / "scratch")
        scratch.run()
        try:
            assert current(self.lab) == current(scratch)
        finally:
            shutil.rmtree(self.lab.root)


TestChanges = Changes.TestCase
TestChanges.settings = settings(max_examples=5, stateful_step_count=12, suppress_health_check=list(HealthCheck))
