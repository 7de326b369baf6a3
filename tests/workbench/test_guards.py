"""Who may use the workbench, what it accepts, and what it lives through."""

import hashlib
import io
import re
import tomllib

import httpx
import pandas as pd
import pytest

from pipeline.ingest import limits
from pipeline.notes import StrutlabError
from pipeline.store.archive import Archive
from pipeline.wording import Wording
from pipeline.workbench import querying
from pipeline.workbench.bench import Bench
from tests.lab import CUBES, Lab
from tests.workbench.opened import opened, settled

ODD = "<img src=x>"
PAGE = {"accept": "text/html"}


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    lab = Lab(tmp_path_factory.mktemp("served"))
    lab.write_frames(frame_id=ODD, load_zero_kn=0)
    lab.write("c/campaign.toml", f'title = "{ODD}"\n')
    lab.write(
        "c/specimens.csv", f"{CUBES}=A,mortar,compression,g,50,50,50,20,\nB,mortar,compression,g,50,{ODD},50,20,\n"
    )
    with opened(lab) as client:
        assert settled(client)["failure"] is None
        yield lab, client


def test_only_its_own_address_and_its_own_pages_are_answered(served):
    _, client = served
    root = client.base_url.copy_with(path="/")
    assert client.get("").status_code == 200
    assert [client.get(root.join(path)).status_code for path in ("", "state", "wrong/state", "é/")] == [403] * 4
    assert client.get("", headers={"host": "lab.example"}).status_code == 403
    assert [client.post("run", headers={"origin": own}).status_code for own in ("http://lab.example", "null")] == [
        403
    ] * 2
    assert client.get("new", params={"name": "by-a-link"}).status_code == 405
    assert client.get("reports/c/report.html").is_success
    assert client.get("reports/%2e%2e/lab.duckdb").status_code == 400


@pytest.mark.parametrize("name", ["../x.csv", "..\\x.csv", "/x.csv", "C:x.csv", "..", "", "CON.csv", "x.csv.", ".x"])
def test_a_name_cannot_leave_its_folder(served, name):
    lab, client = served
    before = set(lab.raw.rglob("*"))
    assert client.post("upload", params={"name": "c", "file": name}, content=b"1").status_code == 400
    assert client.post("upload", params={"name": name, "file": "x.csv"}, content=b"1").status_code == 400
    assert client.post("new", data={"name": name}).status_code == 400
    assert (set(lab.raw.rglob("*")), list(lab.root.glob("x.csv"))) == (before, [])


def test_an_upload_keeps_to_the_size_limit_though_it_announces_no_size(served):
    lab, client = served
    chunks = (bytes(2**20) for _ in range(limits.MAX_SHEET_BYTES // 2**20 + 1))
    try:
        assert client.post("upload", params={"name": "c", "file": "portal.csv"}, content=chunks).status_code == 400
    except httpx.TransportError:
        assert client.get("state").is_success
    assert [path for path in (lab.raw / "c").iterdir() if path.suffix == ".part" or path.stem == "portal"] == []


def test_replacing_asks_first_and_archives_the_old_file(served):
    lab, client = served
    params = {"name": "c", "file": "Notes.txt"}
    assert client.post("upload", params=params, content=b"old").status_code == 204
    assert client.post("upload", params=params | {"file": "NOTES.txt"}, content=b"new").status_code == 409
    assert client.post("upload", params=params | {"replace": ""}, content=b"new").status_code == 204
    assert (lab.raw / "c/Notes.txt").read_bytes() == b"new"
    assert Archive(lab.store.archive).read(hashlib.sha256(b"old").hexdigest()) == b"old"


def test_users_text_stays_text_and_the_cell_at_fault_is_marked(served):
    _, client = served
    record = {"name": "c", "sheet": "frames", "id": ODD}
    asked = [("", {}), ("campaign", {"name": "c"}), ("record", record), ("sql", {"sql": "FROM frames"})]
    asked += [("campaign", {"name": ODD}), ("predict", {"series": ODD}), ("sql", {"sql": ODD})]
    pages = [client.get(path, params=params, headers=PAGE).text for path, params in asked]
    assert [("&lt;img src=x&gt;" in page, ODD in page) for page in pages] == [(True, False)] * len(asked)
    assert re.findall("<mark>(.*?)</mark>", pages[1]) == ["&lt;img src=x&gt;"]
    assert pages[2].count("The sheet gives this, and wins.") == 1
    saved = client.get("sql", params={"sql": "SELECT min(specimen_id) AS a FROM specimen_results", "download": ""})
    assert saved.content.decode("utf-8-sig").split() == ["a", "'=A"]


def test_a_query_only_reads_and_is_cut_short(served, monkeypatch):
    lab, client = served
    for query in ("DROP VIEW frames", f"FROM read_text('{lab.raw}/c/frames.csv')", f"COPY frames TO '{lab.root}/x'"):
        assert 'pre class="banner"' in client.get("sql", params={"sql": query}).text
    assert "Only the first 500 rows" in client.get("sql", params={"sql": "FROM range(10000000)"}).text
    assert client.get("sql", params={"sql": "FROM range(100001)", "download": ""}).status_code == 400
    monkeypatch.setattr(querying, "LIMIT_S", 1)
    with pytest.raises(StrutlabError, match="was stopped"):
        querying.as_csv(Bench(lab.raw, lab.store, Wording("en")), "SELECT sum(hash(range)) FROM range(1e15::BIGINT)")


def test_a_wrong_choice_is_refused_and_a_right_one_is_written(served):
    lab, client = served
    params, path = {"name": "c", "sheet": "frames", "id": "BF"}, lab.raw / "c/campaign.toml"
    for wrong in ("12.000", "0", "-3", "many", "nan"):
        assert client.post("choose", params=params, data={"first_line": wrong}).status_code == 400
    assert "frames" not in tomllib.loads(path.read_text("utf-8"))
    assert client.post("choose", params=params, data={"last_line": "100", "heading:Hasil": "ignore"}).is_success
    assert tomllib.loads(path.read_text("utf-8"))["columns"] == {"Hasil": "ignore"}
    settled(client)
    assert max(client.get("record/trace", params=params).json()["x"]) == 24.5


def test_the_downloads_are_workbooks(served):
    _, client = served
    assert (
        "Specimens"
        in pd.ExcelFile(io.BytesIO(client.get("summary", params={"name": "c"}).content), "calamine").sheet_names
    )
    blank = pd.read_excel(io.BytesIO(client.get("blank", params={"sheet": "frames"}).content), engine="calamine")
    assert blank.columns[0] == "frame_id"


@pytest.mark.slow
def test_a_failed_run_shows_its_reason_and_the_next_one_works(lab):
    lab.write("c/specimens.csv", f"{CUBES}A,mortar,compression,g,50,50,50,20,\n")
    lab.out.write_text("a file where the store's folder should be")
    with opened(lab) as client:
        assert str(lab.out) in settled(client)["failure"]
        assert client.get("").is_success
        lab.out.unlink()
        assert settled(client)["failure"] is None
        lab.write("c/specimens.csv", f"{CUBES}A,mortar,compression,g,50,50,50,25,\n")
        lab.command("run", lab.raw, "--out", lab.out, "--direct", "--no-reports", "--wait-s", 120)
        assert "10.0" in client.get("campaign", params={"name": "c"}).text
