"""A test report's revision and digest, and the lab's details."""

import hashlib
import json
import re
import shutil
from pathlib import Path

import pytest

from pipeline.inbox.settings import read_lab_details, read_settings
from pipeline.notes import Refusal
from pipeline.rounding import as_read, measured
from pipeline.runs import due, update
from pipeline.store import inbox_state
from tests.lab import CUBES

A, B = "A,mortar,compression,g,50,50,50,20,\n", "B,mortar,compression,g,50,50,50,21,\n"
PNG = b"\x89PNG\r\n\x1a\n synthetic IEND"
DETAILS = "SELECT campaign, concat_ws('|', lab_name, lab_address, logo_type) FROM test_report_details"


def report(lab):
    (row,) = lab.rows("SELECT revision, results_digest, changes FROM test_reports")
    return row


@pytest.mark.parametrize(
    ("value", "result", "reading"),
    [
        (26.25, "26.3", "26.25"),
        (8.0, "8.00", "8"),
        (9.996, "10.0", "9.996"),
        (1234.5, "1235", "1235"),
        (0.0, "0", "0"),
    ],
)
def test_digits(value, result, reading):
    assert (measured(value), as_read(value, 4)) == (result, reading)


def test_the_revision_rises_only_with_a_printed_result(lab, monkeypatch):
    lab.write("c/specimens.csv", CUBES + A + B)
    lab.run()
    first = report(lab)
    (text,) = lab.values("SELECT printed_results FROM test_reports")
    assert first == {"revision": 1, "results_digest": hashlib.sha256(text.encode()).hexdigest()[:16], "changes": None}

    lab.write("c/specimens.csv", CUBES + B + "\n" + A.replace(",20,", ",20.00001,"))
    lab.write("c/campaign.toml", 'language = "id"\nclient = "X"')
    lab.run()
    assert report(lab) == first

    lab.write("c/specimens.csv", CUBES + A.replace(",20,", ",20.5,") + B)
    lab.run()
    second = report(lab)
    assert second["revision"] == 2
    assert json.loads(second["changes"])[0]["values"] == {
        "peak_load_kn": ["20", "20.5"],
        "strength_mpa": ["8.00", "8.20"],
    }

    (lab.raw / "c").rename(lab.raw / "d")
    lab.run()
    lab.run(raw=None, command="rebuild")
    for module in (due, update, inbox_state):
        monkeypatch.setattr(module, "program_version", lambda: "9.0")
    assert lab.run().computed
    assert report(lab) == second

    manual = (Path(__file__).parents[2] / "docs" / "test-report.md").read_text("utf-8")
    query = re.search(r"```sql\n(.*?)```", manual, re.DOTALL)[1]
    found = [lab.rows(query.replace("0123456789abcdef", own["results_digest"])) for own in (first, second)]
    assert [{(row["campaign"], row["revision"], row["is_current"]) for row in rows} for rows in found] == [
        {("c", 1, False)},
        {("c", 2, False), ("d", 2, True)},
    ]


def test_the_labs_details_are_typed_once_and_outlast_the_inbox(lab):
    lab.write("lab.toml", 'name = "Lab"\naddress = "Padang"\nlogo = "logo.png"')
    lab.write("Logo.PNG", PNG)
    lab.write("stray.png", PNG)
    lab.write("a/specimens.csv", CUBES + A)
    lab.write("b/specimens.csv", CUBES + B)
    lab.write("b/campaign.toml", 'lab = "Own"')
    lab.run()
    assert lab.by(DETAILS) == {"a": "Lab|Padang|image/png", "b": "Own|Padang|image/png"}
    idle = due.find_due(due.RunOptions(lab.raw, lab.store))
    assert (bool(idle), idle.loose_files) == (False, ["stray.png"])
    assert not due.find_due(due.RunOptions(lab.raw / "a", lab.store))

    lab.write("lab.toml", 'name = "Lab"\naddress = "Medan"\nlogo = "logo.png"')
    lab.write("b/campaign.toml", '[lab]\nlogo = ""')
    lab.run()
    wanted = {"a": "Lab|Medan|image/png", "b": "Lab|Medan"}
    assert (lab.by(DETAILS), lab.codes()) == (wanted, set())

    shutil.rmtree(lab.raw)
    lab.write("new/specimens.csv", CUBES + A.replace("A", "N"))
    lab.run()
    lab.store.database.unlink()
    lab.run(raw=None, command="rebuild")
    assert (lab.by(DETAILS), lab.codes()) == (wanted | {"new": wanted["a"]}, set())


def test_a_fault_in_the_labs_details_is_named_and_costs_no_result(lab):
    lab.write("c/specimens.csv", CUBES + A)
    lab.write("c/logo.svg", "<svg/>")
    lab.write("c/large.png", PNG + bytes(10**6))
    for content, said in (
        ('name = "Lab"\nlogo = "logo.svg"', "not a whole PNG or JPEG"),
        ('name = "Lab"\nlogo = "large.png"', "the limit is 1000 kB"),
        ('name = "Lab"\nlogo = "none.png"', "Put it beside lab.toml"),
        ('adress = "Padang"', "address? Its earlier version stands in"),
    ):
        lab.write("c/lab.toml", content)
        problems = lab.run(raw=lab.raw / "c").problems
        assert any(said in problem["message"] and problem["file"] == "lab.toml" for problem in problems), problems
        assert lab.by(DETAILS) == {"c": "Lab"}
    assert lab.rows("SELECT strength_mpa, stale FROM specimen_results") == [{"strength_mpa": 8, "stale": False}]


def test_a_campaigns_detail_in_the_wrong_place_is_sent_to_its_own():
    for read, text in ((read_lab_details, b'client = "X"'), (read_settings, b'[lab]\nclient = "X"')):
        with pytest.raises(Refusal, match="above its first"):
            read(text)
