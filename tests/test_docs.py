"""The manual's examples run as written. Blocks marked `console` install or never end, and are left to other tests."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import pipeline
from pipeline.inbox.settings import read_lab_details, read_settings
from pipeline.structure import opensees
from schemas.dictionary import PAGES

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, pages=MANUAL):
    return [
        block for page in pages for block in re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]


@pytest.fixture
def folder(example, lab, monkeypatch):
    """As after the README's first command."""
    shutil.copytree(example.raw, lab.root / "raw_data")
    shutil.copytree(example.out, lab.root / "outputs")
    monkeypatch.chdir(lab.root)


@pytest.mark.parametrize("page", [page for page in MANUAL if blocks("sh", [page])], ids=lambda page: page.stem)
def test_commands(folder, call, page):
    if page.stem == "pushover" and not opensees.is_installed():
        pytest.skip("the opensees extra is not installed")
    for line in "".join(blocks("sh", [page])).splitlines():
        program, *arguments = shlex.split(line)
        # Prefect's start is slow, and has tests of its own.
        code, out, said = call(*arguments, *["--direct"] * (arguments[0] == "run"))
        assert (program, code, bool(out)) == ("strutlab", 0, True), (line, said)


def test_the_indonesian_page_s_sheet_gives_its_strengths_and_its_message(lab, call, indonesian):
    page = (ROOT / "docs/mulai.md").read_text("utf-8")
    lines = [line.strip("| ").replace(" | ", ";") for line in page.splitlines() if line.startswith(("| Kode", "| K-"))]
    lab.write("gedung-a/benda_uji.csv", "\n".join(lines) + "\n")
    lab.run()
    assert pipeline.query("FROM group_results", out=lab.out)["mean_strength_mpa"].item() == pytest.approx(26.5)
    lab.write("gedung-a/benda_uji.csv", "\n".join(lines).replace("607,5", "6o7") + "\n")
    _, said = call("check", lab.raw, "--out", lab.out)[1].splitlines()[0].split(".csv")
    assert said in page


def test_queries(example):
    found = [pipeline.query(query, out=example.out) for query in blocks("sql")]
    assert [
        query
        for query, rows in zip(blocks("sql"), found, strict=True)
        if rows.empty and not re.search("_history|model_scores", query)
    ] == []
    assert found[2]["em_over_fm"].item() == pytest.approx(330, rel=0.02)


def test_python_gives_what_a_run_gives(folder, example):
    names = {}
    for block in blocks("python"):
        exec(block, names)
    stored = example.by("SELECT parameter, value FROM strut_fits WHERE model = 'backbone'")
    assert names["strut"].set_index("parameter")["value"]["peak_load_kn"] == pytest.approx(stored["peak_load_kn"])
    assert (len(names["groups"]), names["problems"].empty, len(names["predicted"])) == (7, True, 11)


def test_settings():
    text, lab_file = blocks("toml")
    assert read_lab_details(lab_file.encode())["logo"] == "logo.png"
    assert len(read_settings(text.encode()).logger.rules) == 3


def test_generated_pages_are_current_and_links_lead_somewhere():
    assert {name: (ROOT / "docs" / name).read_text("utf-8") for name in PAGES} == {
        name: page() for name, page in PAGES.items()
    }
    links = [(page, link) for page in MANUAL for link in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8"))]
    assert [link for page, link in links if not leads_somewhere(page, link)] == []


def leads_somewhere(page, link):
    file, _, anchor = link.partition("#")
    target = page.parent / file if file else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
    return anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
