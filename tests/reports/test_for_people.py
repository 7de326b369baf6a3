"""Sizes, digits, verdicts, trends and the sketch, and the exports that people open. All data is synthetic."""

import base64
import re
import zipfile
from collections import defaultdict
from datetime import date
from xml.etree import ElementTree

import pandas as pd
import pytest

from pipeline.reports.page import Column, table
from pipeline.reports.precision import achieved_pct, places_read
from pipeline.reports.sections.sketch import sketch
from pipeline.reports.sections.trends import against_age, over_time, without_age
from pipeline.rounding import measured
from pipeline.store.campaign_data import CampaignData
from pipeline.store.reading import read_database
from pipeline.wording import Wording
from tests.lab import PANEL, sheet


@pytest.fixture
def cubes(lab):
    """Of 22,500 mm², so that 450 kN is 20 MPa. K-250 is 24.5 MPa."""
    common = {"material": "concrete", "test": "compression", "length_mm": 150, "width_mm": 150, "height_mm": 150}
    groups = (("A 7 hari", "03-03", "03-10", 405), ("A 28 hari", "03-03", "03-31", 450), ("=B", "04-01", "04-29", 675))
    rows = [
        {"specimen_id": f"K{load + more}", **common, "group": group, "max_load_kn": load + more, "specified": "K-250"}
        | {"cast_date": f"2025-{cast}", "test_date": f"2025-{tested}"}
        for group, cast, tested, load in groups
        for more in (-9, 9)
    ]
    lab.write("c/specimens.csv", sheet(*rows))
    lab.write("c/campaign.toml", 'language = "id"')
    return lab


def test_the_report_gives_sizes_dates_and_verdicts_with_their_rule(cubes):
    cubes.run(reports=True)
    html = (cubes.store.reports / "c" / "report.html").read_text("utf-8")
    text = " ".join(re.sub("<[^>]*>", " ", html).split())
    assert "K441 A 28 hari 150 × 150 × 150 2025-03-03 2025-03-31 28" in text
    assert "K441 sah 22500 441 19,6" in text
    assert "A 28 hari 2 28 K-250 81,5 tidak memenuhi Kuat tekan rata-rata di bawah" in text
    assert "1 dari 3 kelompok tidak memenuhi" in text
    assert "Aturan keputusan" in text


def test_digits():
    assert [places_read(loads, 4) for loads in ([450.0, 500.0], [450.0, 512.5], [22.3719], [None])] == [0, 1, 2, 0]
    assert [achieved_pct(share) for share in (99.96, 100.0, 101.3)] == [99.9, 100.0, 101.3]


@pytest.mark.parametrize(
    ("group", "age", "mix"),
    [
        ("K-250 7 hari", 7, "K-250"),
        ("A-28d", 28, "A"),
        ("B (umur 14 hari)", 14, "B"),
        ("N_07", 7, "N"),
        ("mortar 1:3", 3, "mortar 1:3"),
        ("Mix 17", 7, "Mix 17"),
        ("Mix 7", 28, "Mix 7"),
        ("Mix 7", None, "Mix 7"),
    ],
)
def test_a_mix_is_its_group_without_the_age(group, age, mix):
    assert without_age(group, age) == mix


class Plots:
    def add(self, subject, kind, caption, plot):
        return {own.label[4:]: (own.x, pytest.approx(own.y)) for own in plot.series if own.label}


def test_ages_are_kept_apart_over_time_and_joined_within_a_mix(cubes):
    cubes.run()
    with read_database(cubes.store) as database:
        assert against_age(CampaignData(database, "c"), Plots(), Wording("en")) == [{"A": ([7, 28], [18, 20])}]
        assert over_time(database, Plots(), Wording("en")) == [
            {
                "7 days, K-250": ([date(2025, 3, 10)], [18]),
                "28 days, K-250": ([date(2025, 4, 29), date(2025, 3, 31)], [30, 20]),
            }
        ]


def test_the_sketch_is_to_scale():
    frame = defaultdict(lambda: None, PANEL, frame_id="IF", kind="infilled")
    svg = ElementTree.fromstring(base64.b64decode(sketch(frame, 175.0, Wording("en")).source.partition(",")[2]))
    panel, strut = svg.find(".//{*}clipPath/{*}rect"), svg.find("{*}line[@clip-path]")
    scale = float(panel.get("width")) / 875
    assert [float(panel.get("height")), float(strut.get("stroke-width"))] == pytest.approx(
        [750 * scale, 175 * scale], abs=0.2
    )
    assert [text.text for text in svg.findall("{*}text")] == ["125", "875", "125", "150", "750", "w = 175"]
    assert sketch(frame | {"clear_length_mm": None}, None, Wording("en")) is None


def test_the_summary_is_for_people_and_is_written_only_when_named(cubes, call):
    cubes.run()
    path = cubes.out / "exports" / "summary" / "c.xlsx"
    assert call("export", "--out", cubes.out)[0] == 0
    assert not path.exists()
    assert call("export", "summary", "--out", cubes.out)[0] == 0
    tabs = pd.read_excel(path, None, engine="calamine")
    groups = tabs["Kelompok"].set_index("Kelompok")
    assert dict(groups["Kuat tekan (MPa)"]) == pytest.approx({"A 7 hari": 18, "A 28 hari": 20, "=B": 30})
    assert list(groups.loc["=B", ["Mutu rencana", "Capaian (%)", "Kesimpulan"]]) == ["K-250", 122.3, "memenuhi"]
    assert "Aturan keputusan" in tabs["Catatan"].iloc[0, 0]
    assert not any("_" in heading for tab in tabs.values() for heading in tab)
    with zipfile.ZipFile(path) as book:
        first = book.read("xl/worksheets/sheet1.xml")
        assert b'state="frozen"' in first
        assert b"<f>" not in first
        assert b'formatCode="0.0"' in book.read("xl/styles.xml")


def test_every_row_of_a_synthetic_summary_says_so(example, call, tmp_path):
    assert call("export", "summary", "--out", example.out, "--to", tmp_path)[0] == 0
    *tabs, _ = pd.read_excel(tmp_path / "summary" / "example.xlsx", None, engine="calamine").values()
    assert [set(tab["Data"]) for tab in tabs] == [{"synthetic"}] * 5


def test_a_csv_for_indonesian_excel_has_the_same_values(cubes, call):
    cubes.run()
    path = cubes.out / "exports" / "csv" / "specimen_results.csv"
    call("export", "csv", "--out", cubes.out)
    plain = pd.read_csv(path)
    call("export", "csv", "--decimal-comma", "--out", cubes.out)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert b";19,6;" in path.read_bytes()
    pd.testing.assert_frame_equal(pd.read_csv(path, sep=";", decimal=","), plain)


def test_both_reports_round_a_half_upwards():
    shown = table(Wording("en"), "", [{"x": 26.25}], Column("Mean", "x"), Column("Mean", "x", places=1))
    assert list(shown.rows[0]) == [measured(26.25)] * 2 == ["26.3"] * 2
