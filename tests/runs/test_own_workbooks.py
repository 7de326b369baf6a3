"""A lab's own workbooks in a campaign: finding them, naming their columns, and inspecting them."""

import json
import re
import subprocess

from pipeline.store.reading import read_database
from tests.ingest.workbooks import workbook
from tests.lab import COMMAND

HEAD = "Uji tekan mortar\nKode|Sisi (mm)|Beban Maks (kN)"


def after_run(lab):
    lab.run()
    with read_database(lab.store) as database:
        rows = database.rows("FROM specimen_results")
        problems = database.rows("FROM problems WHERE severity <> 'info'")
    return {row["specimen_id"]: row["strength_mpa"] for row in rows}, {p["code"]: p["message"] for p in problems}


def test_workbooks_under_their_own_names_and_a_revision(lab):
    lab.write("a/Juli.xlsx", workbook(f"{HEAD}\nA|50|25"))
    lab.write("a/Agustus.xlsx", workbook(f"{HEAD}\nB|50|50"))
    lab.write("a/Piket.xlsx", workbook("No|Nama|Tanggal\n1|Budi|2024-08-20"))
    assert after_run(lab) == ({"A": 10, "B": 20}, {})
    lab.write("a/Juli revisi.xlsx", workbook(f"{HEAD}\nA|50|30"))
    strengths, problems = after_run(lab)
    assert strengths == {"A": 10, "B": 20}
    assert "Juli revisi.xlsx" in problems["sheet_not_read"]
    (lab.raw / "a/Juli.xlsx").unlink()
    assert after_run(lab) == ({"A": 12, "B": 20}, {})
    lab.write("a/Agustus.xlsx", b"PK\x03\x04 broken")
    strengths, problems = after_run(lab)
    assert (strengths, set(problems)) == ({"A": 12, "B": 20}, {"bad_workbook", "stale_results"})


def test_following_the_advice_on_an_unread_column(lab):
    lab.write("a/benda_uji.xlsx", workbook("Uji tekan mortar\nKode|Sisi (mm)|Hsl (N)|Faktor\nA|50|25000|1.1"))
    lab.write("a/campaign.toml", '[columns]\nHsl = "Beban Maks"\n')
    strengths, problems = after_run(lab)
    assert strengths == {"A": 10}
    advice = re.search(r'write (".*" = "ignore")', problems["unread_column"])[1]
    lab.write("a/campaign.toml", f'[columns]\nHsl = "max_load_kn"\n{advice}\n')
    assert after_run(lab) == ({"A": 10}, {})


def test_inspect_shows_what_was_read_and_passed_over(lab):
    lab.write("a/Data.xlsx", workbook(f"{HEAD}|Operator\nA|50|25|Budi\nRata-rata||25"))

    def inspect(form):
        command = [*COMMAND, "inspect", str(lab.raw / "a/Data.xlsx"), "--format", form]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    (sheet,) = json.loads(inspect("json"))["sheets"]
    parts = {part["text"]: (part["read_as"], part["unit"], part["why"]) for part in sheet["parts"]}
    assert parts["Uji tekan mortar"] == ("material, test", None, None)
    assert parts["Beban Maks (kN)"] == ("max_load_kn", "kN", None)
    assert parts["Operator"] == (None, None, "it changes no result")
    assert all("it sums up other rows" in inspect(form) for form in ("csv", "table"))
