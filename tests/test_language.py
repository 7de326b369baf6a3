"""The terminal in Indonesian."""

import csv
import io
import subprocess
import sys
from datetime import date, timedelta

import pytest

import pipeline
from pipeline.inbox.settings import read_settings
from pipeline.language import choose_language
from pipeline.notes import Note
from pipeline.results.outcome import problem_row
from pipeline.wording import Message, Wording, joined

WINDOWS_INDONESIAN, WINDOWS_ENGLISH, WINDOWS_MALAY = 0x0421, 0x0409, 0x043E
HEADER = "specimen_id,material,test,length_mm,width_mm,max_load_kn\n"
FAULTY = HEADER + "A,concrete,compression,150,150,banyak\nB,concrete,compression,150,150,500\n"


@pytest.mark.parametrize(
    ("environment", "windows", "language"),
    [
        ({}, None, "en"),
        ({"STRUTLAB_LANGUAGE": "id", "LC_ALL": "C"}, None, "id"),
        ({"STRUTLAB_LANGUAGE": '"ID" '}, None, "id"),
        ({"STRUTLAB_LANGUAGE": "en", "LANG": "id_ID.UTF-8"}, WINDOWS_INDONESIAN, "en"),
        ({"STRUTLAB_LANGUAGE": "fr", "LANG": "id_ID.UTF-8"}, None, "id"),
        ({"STRUTLAB_LANGUAGE": "", "LC_ALL": "", "LANG": "id_ID"}, None, "id"),
        ({"LC_ALL": "en_GB.UTF-8", "LC_MESSAGES": "id_ID", "LANG": "id_ID"}, None, "en"),
        ({"LC_MESSAGES": "id_ID", "LANG": "en_US"}, None, "id"),
        ({"LC_NUMERIC": "id_ID", "LANG": "en_IN"}, None, "en"),
        ({"LANGUAGE": "jv:id:en", "LANG": "en_US"}, None, "id"),
        ({"LANGUAGE": "id", "LC_ALL": "C.UTF-8"}, None, "en"),
        ({"LANG": "de_DE"}, WINDOWS_INDONESIAN, "en"),
        ({}, WINDOWS_INDONESIAN, "id"),
        ({}, WINDOWS_ENGLISH, "en"),
        ({}, WINDOWS_MALAY, "en"),
    ],
)
def test_the_choice_of_language(environment, windows, language):
    assert choose_language(environment, lambda: windows) == language


def test_an_unknown_language_is_told(call, monkeypatch, tmp_path):
    monkeypatch.setenv("STRUTLAB_LANGUAGE", "klingon")
    code, _, said = call("init", tmp_path / "a")
    assert (code, "klingon" in said) == (0, True)


def test_a_problem_is_worded_where_its_wording_is_known():
    row, w = problem_row(Note("error", "mixed_group", kinds=joined(["concrete", "steel"]))), Wording("id")
    assert w.problem(row).startswith("Kelompok ini mencampur beton dan baja,")
    assert Wording("en").problem(row) == row["message"]
    assert w.problem(row | {"subject": "G", "message": f"G: {row['message']}"}) == f"G: {w.problem(row)}"
    for unknown in (None, "not JSON", Message("later_key", a=1).to_json(), Message("mixed_group", other=1).to_json()):
        assert row["message"] in w.problem(row | {"wording": unknown})


def test_a_run_speaks_indonesian_and_stores_english(lab, call, indonesian):
    lab.write("c/specimens.csv", FAULTY)
    code, out, said = call("run", lab.raw, "--out", lab.out, "--direct", "--no-reports")
    assert (code, said.splitlines()[0]) == (1, "Mengarsipkan berkas baru")
    for text in (out, call("status", "--out", lab.out)[1], call("check", lab.raw, "--out", lab.out)[1]):
        assert "c/specimens.csv, baris 2: A: max_load_kn berisi banyak, bukan angka." in text
    assert "which is no number" in pipeline.query("FROM problems", out=lab.out)["message"].item()


@pytest.mark.parametrize("form", ["csv", "json"])
def test_data_is_the_same_in_both_languages(lab, example, call, monkeypatch, form):
    lab.write("c/specimens.csv", FAULTY)
    lab.run()
    commands = [
        ("status", "--out", lab.out),
        ("sql", "--out", lab.out),
        ("check", lab.raw, "--out", lab.out),
        ("inspect", lab.raw / "c/specimens.csv"),
        ("inspect", example.raw / "example/logs/BF.csv"),
        ("predict", example.raw / "example/frames.csv", "--out", example.out),
    ]
    in_english = [call(*command, "--format", form)[:2] for command in commands]
    monkeypatch.setenv("STRUTLAB_LANGUAGE", "id")
    assert all(out for _, out in in_english)
    assert [call(*command, "--format", form)[:2] for command in commands] == in_english


def test_a_table_on_screen_has_decimal_commas_in_its_numbers_alone(example, call, indonesian):
    out = call("sql", "SELECT 4.125::DOUBLE AS a, 1.5 AS b, 'M1.5' AS c", "--out", example.out)[1]
    assert out.splitlines()[2].split() == ["4,125", "1,5", "M1.5"]


def test_init_follows_the_terminal_unless_told(call, tmp_path, indonesian):
    assert "sudah dibuat" in call("init", tmp_path / "a")[1]
    assert (tmp_path / "a/benda_uji.xlsx").exists()
    assert "bahasa laporan" in (tmp_path / "a/campaign.toml").read_text("utf-8")
    call("init", tmp_path / "b", "--language", "en")
    assert [read_settings((tmp_path / name / "campaign.toml").read_bytes()).language for name in "ab"] == ["id", "en"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--help"], ["cara pakai:", "opsi:", "tampilkan bantuan ini", "buat folder proyek baru"]),
        (["inspect"], ["kesalahan: argumen ini wajib diisi: FILE"]),
        (["run", "--workers", "x"], ["argumen --workers: x bukan bilangan bulat"]),
        (["jalan"], ["'jalan' tidak dikenal"]),
    ],
)
def test_argparse_speaks_indonesian(call, capsys, indonesian, arguments, words):
    with pytest.raises(SystemExit):
        call(*arguments)
    said = "".join(capsys.readouterr())
    assert [word for word in words if word not in said] == []


def test_help_reads_one_file_of_the_catalogue(indonesian):
    script = (
        "from pipeline import wording; from pipeline.cli.arguments import build_parser;"
        "build_parser().format_help(); print(wording._entries.cache_info().currsize)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "1"


def test_python_warns_and_fails_in_indonesian(tmp_path, indonesian):
    (tmp_path / "a.csv").write_text("Load (kN)\n" + "".join(f"{load}\n" for load in range(30)))
    with pytest.warns(UserWarning, match="displacement_mm tidak ada") as warned:
        pipeline.read_record(tmp_path / "a.csv")
    assert warned[0].filename == __file__
    with pytest.raises(pipeline.StrutlabError, match="There is no store") as raised:
        pipeline.query("FROM runs", out=tmp_path)
    assert raised.value.__notes__[0].startswith("Belum ada basis data")


def test_status_lists_what_is_due_this_week(lab, call, monkeypatch):
    today = date.today()
    rows = [f"K{ago},concrete,compression,{today - timedelta(ago)},28\n" for ago in (30, 25, 2)]
    lab.write("c/specimens.csv", "specimen_id,material,test,cast_date,age_days\n" + "".join(rows))
    lab.run()
    found = csv.DictReader(io.StringIO(call("status", "--out", lab.out, "--format", "csv")[1]))
    assert [(row["campaign"], row["message"]) for row in found if row["kind"] == "due"] == [
        ("c", f"K30 is overdue: it was due on {today - timedelta(2)}."),
        ("c", f"K25 is due on {today + timedelta(3)}."),
    ]
    monkeypatch.setenv("STRUTLAB_LANGUAGE", "id")
    assert f"c: K25 harus diuji pada {today + timedelta(3)}." in call("status", "--out", lab.out)[1]
