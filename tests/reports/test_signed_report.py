"""The test report, printed by a real browser."""

import io
import shutil
import subprocess

import pytest
from matplotlib.image import imsave

from tests.lab import Lab, sheet

NUMBER = '7/"A"</style><b>\\1'
PRINTED_WIDTH_PX = 672
SIZES = {"en3": 3, "en12": 12, "id12": 12, "id300": 300}


def cubes(count, corrected_kn=0):
    """Synthetic. The second group is young, the third too weak, and the fourth has an fc'."""
    return sheet(
        *(
            {
                "specimen_id": f"KB-{n + 1}",
                "material": "concrete",
                "test": "compression",
                "group": f"Kolom lantai {n // 3 + 1}",
                "length_mm": 150.2,
                "width_mm": 149.8,
                "height_mm": 150.5,
                "mass_g": 8000 + count + n,
                "cast_date": "2024-03-01",
                "test_date": "2024-03-08" if n // 3 == 1 else "2024-03-29",
                "max_load_kn": {1: 400, 2: 500}.get(n // 3, 600) + n % 3 * 12.5 + corrected_kn * (n == 0),
                "specified": "fc' 20" if n // 3 == 3 else "K-250",
                "exclude": "honeycombed" if n == 10 else "",
            }
            for n in range(count)
        )
    )


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    lab, logo = Lab(tmp_path_factory.mktemp("signed")), io.BytesIO()
    imsave(logo, [[n] * 200 for n in range(200)])
    lab.write("logo.png", logo.getvalue())
    lab.write("lab.toml", 'name = "<b>Lab"\naddress = "Jl. Contoh 1"\ncontact = "0751"\nlogo = "logo.png"')
    for name, count in SIZES.items():
        lab.write(f"{name}/specimens.csv", cubes(count, corrected_kn=15))
        details = f"report_number = '{NUMBER}'\nclient = 'PT Contoh'\nclient_address = 'Padang'\nreceived = 2024-03-04"
        lab.write(f"{name}/campaign.toml", f'language = "{name[:2]}"\nsynthetic = true\n{details}')
    lab.write_frames("frames")
    lab.run()
    for name, count in SIZES.items():
        lab.write(f"{name}/specimens.csv", cubes(count))
    lab.write("frames/campaign.toml", "nonsense")
    lab.run(reports=True)
    return lab.store.reports


@pytest.fixture(scope="module")
def printed(reports, browser):
    """A campaign's printed pages, as text."""
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on the PATH")
    page = browser.new_page()

    def printed(name):
        page.goto((reports / name / "test-report.html").as_uri())
        for media, width in (("screen", 360), ("print", PRINTED_WIDTH_PX)):
            page.emulate_media(media=media)
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert (page.evaluate("document.images[0].naturalWidth"), page.locator("b, script").count()) == (200, 0)
        page.pdf(path=(pdf := reports / f"{name}.pdf"), prefer_css_page_size=True)
        text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, check=True).stdout.decode()
        return [" ".join(own.split()) for own in text.split("\f")[:-1]]

    return printed


@pytest.mark.parametrize(("name", "count"), [("en3", 1), ("en12", 1), ("id12", 1), ("id300", 7)])
def test_every_page_has_the_reports_number_and_its_own(printed, name, count):
    pages = printed(name)
    foot, mark = (
        ("Page {} of {}", "SYNTHETIC DATA") if name.startswith("en") else ("Halaman {} dari {}", "DATA SINTETIS")
    )
    assert len(pages) == count
    for number, page in enumerate(pages, 1):
        assert (foot.format(number, count) in page, NUMBER in page, page.startswith(mark)) == (True, True, True)


def test_a_dozen_cubes_have_all_that_is_signed_for(printed):
    (page,) = printed("en12")
    # 600 kN on 150.2 by 149.8 mm is 26.67 MPa, or 271.9 kgf/cm².
    wanted = (
        *("<b>Lab", "Jl. Contoh 1", "PT Contoh", "8012 2024-03-01 2024-03-29 28 600.0 26.7 272", "K-250 111.0 meets"),
        *("Kolom lantai 3: The mean is under", "Decision rule", "KB-11: honeycombed", "only to the items tested"),
        *("Revision 2 replaces revision 1", "Peak load (kN) 615 → 600", "Tested by", "Approved by"),
    )
    assert [words for words in wanted if words not in page] == []
    assert "8012 01-03-2024 29-03-2024 28 600,0 26,7 272" in printed("id12")[0]


def test_frames_are_reported_and_errors_and_stale_results_are_said_on_top(printed, reports):
    (page,) = printed("frames")
    assert page.startswith("OPEN ERRORS · STALE RESULTS Not ready to sign")
    assert ("push 40.0 20.0" in page, "Decision rule" in page) == (True, False)
    assert 'href="frames/test-report.html"' in (reports / "index.html").read_text("utf-8")
