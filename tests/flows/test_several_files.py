"""A sheet's row that names several files, or a part of one."""

import os

import pytest

from tests.lab import BARE_KN, CUBES, PANEL, crushing, push, sheet


def halves(text, at):
    header, *rows = text.splitlines(keepends=True)
    return header + "".join(rows[:at]), header + "".join(rows[at:])


def cube(lab, file):
    lab.write("c/specimens.csv", f"{CUBES}A,mortar,compression,,50,50,50,,{file}\n")
    lab.run()
    return lab.rows("FROM specimen_results")[0]


def test_every_file_is_used_named_and_watched(lab):
    first, second = halves(crushing(30), 20)
    lab.write("c/a.csv", first)
    lab.write("c/b.csv", second)
    result = cube(lab, "a.csv | B.csv")
    hashes = lab.by("SELECT file, file_sha256 FROM files WHERE is_used")
    assert (result["file"], result["file_sha256"]) == ("a.csv|b.csv", f"{hashes['a.csv']}|{hashes['b.csv']}")
    assert (result["peak_load_kn"], lab.codes()) == (30, set())
    lab.write("c/b.csv", second.replace("30.00000", "30.50000"))
    assert cube(lab, "a.csv | B.csv")["peak_load_kn"] == 30.5
    lab.write("c/b.csv", "nothing")
    assert cube(lab, "a.csv|b.csv")["status"] == "rejected"
    assert lab.by("SELECT code, file FROM problems WHERE severity = 'error'") == {"no_samples": "b.csv"}


@pytest.mark.parametrize(
    ("file", "code"),
    [("a.csv|a.csv", "same_file_twice"), ("a.csv|copy.csv", "same_file_twice"), ("a.csv|b.csv", "missing_file")],
)
def test_a_file_named_twice_or_missing_rejects_the_row(lab, file, code):
    lab.write("c/a.csv", crushing(30))
    lab.write("c/copy.csv", crushing(30))
    assert (cube(lab, file)["status"], lab.codes()) == ("rejected", {code})


@pytest.mark.skipif(os.name == "nt", reason="Windows allows no | in a name")
def test_a_file_with_a_bar_in_its_name_is_one_file(lab):
    lab.write("c/a|b.csv", crushing(30))
    assert cube(lab, "a|b.csv")["peak_load_kn"] == 30


def test_the_sheets_lines_cut_the_record(lab):
    lab.write("c/f.csv", push(BARE_KN, end=40))
    frame = {"kind": "bare", "file": "f.csv", **PANEL, "Nol Beban (kN)": 0}
    rows = [
        {"frame_id": "whole", **frame},
        {"frame_id": "to 10 mm", **frame, "Baris Awal": 1, "Baris Akhir": 42},
        {"frame_id": "swapped", **frame, "Baris Awal": 42, "Baris Akhir": 2, "Nol Simpangan (cm)": -0.2},
    ]
    lab.write("c/frames.csv", sheet(*rows))
    lab.run()
    assert lab.by("SELECT frame_id, peak_load_kn FROM frame_results") == {"whole": 40, "to 10 mm": 32}
    assert lab.values("SELECT displacement_zero_mm FROM frames WHERE status = 'rejected'") == [-2]
    assert lab.codes() & {"conflict", "duplicate_file"} == {"conflict"}
