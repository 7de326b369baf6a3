"""The reports, in a real browser."""

import pytest

from pipeline.reports.sections.answer import problem_table
from pipeline.reports.site import draw_reports
from pipeline.wording import Message, Wording
from tests.lab import CUBES, PANEL, crushing, sheet

ODD = "<b>$x$"


def visit(browser, path):
    """The page's text, having checked it on a phone, on a desk and on A4."""
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on(
        "request",
        lambda request: (
            request.url in (path.as_uri(),) or request.url.startswith("data:") or faults.append(request.url)
        ),
    )
    page.goto(path.as_uri())
    for media, width in (("screen", 360), ("screen", 1280), ("print", 680)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, (path, media, width)
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert (faults, page.locator("b, script").count()) == ([], 0)
    return page.inner_text("body")


def test_the_example_opens_with_its_answer_and_is_labelled_synthetic(browser, example):
    path = example.store.reports / "example" / "report.html"
    text = visit(browser, path)
    assert (
        text.index("Synthetic data")
        < text.index("Recommended strut")
        < text.index("Material tests")
        < text.index("Step by step")
    )
    assert path.stat().st_size < 3e6


def test_users_text_stays_text_and_indonesian_has_decimal_commas(browser, lab):
    lab.write_frames(frame_id=ODD, peak_load_kn=94, series="{x}")
    lab.write("c/campaign.toml", 'title = "<script>alert(1)</script>"\nlanguage = "id"')
    lab.write("c/m.csv", crushing(21))
    lab.write(
        "c/specimens.csv",
        CUBES + f"{ODD},mortar,compression,{'long' * 40},50,50,50,,m.csv\nbad,mortar,compression,,5,50,50,20,\n",
    )
    lab.run(reports=True)
    text = visit(browser, lab.store.reports / "c" / "report.html")
    assert all(words in text for words in (f"Dinding {ODD} bekerja", "<script>alert(1)</script>", "8,40", "kesalahan"))
    assert any(
        "&lt;b&gt;$x$" in path.read_text("utf-8") for path in (lab.store.reports / "c" / "figures").glob("*.svg")
    )
    assert "Peringkat" in visit(browser, lab.store.reports / "calibration.html")
    assert "Daftar proyek" in visit(browser, lab.store.reports / "index.html")


@pytest.mark.slow
def test_a_large_campaign_stays_readable(browser, lab):
    lab.write(
        "c/specimens.csv",
        CUBES + "".join(f"M{n},mortar,compression,g{n // 25},50,50,50,{20 + n % 5},\n" for n in range(1000)),
    )
    lab.write(
        "c/frames.csv",
        sheet(
            *(
                {"frame_id": n, "kind": "infilled", **PANEL, "wall_thickness_mm": 70, "fm_mpa": 2 + n / 20}
                for n in range(100)
            )
        ),
    )
    lab.run(reports=True)
    path = lab.store.reports / "c" / "report.html"
    assert len(visit(browser, path).splitlines()) < 300
    assert path.stat().st_size < 3e6


@pytest.mark.slow
def test_only_what_changed_is_drawn_again(lab):
    for name in "ab":
        for group in "gh":
            lab.write(f"{name}/{group}.csv", crushing(20 + ord(name) % 2 + ord(group) % 2 / 3))
        lab.write(
            f"{name}/specimens.csv",
            CUBES + "G,mortar,compression,g,50,50,50,,g.csv\nH,mortar,compression,h,50,50,50,,h.csv\n",
        )
    lab.run()
    lab.run(reports=True)

    def stamps():
        return {
            path.relative_to(lab.store.reports).as_posix(): path.stat().st_mtime_ns
            for path in lab.store.reports.glob("[ab]/**/*.*")
            if path.suffix != ".json"
        }

    before = stamps()
    lab.write("a/h.csv", crushing(25))
    lab.run(reports=True)
    assert {name for name, stamp in stamps().items() if stamp != before[name]} == {
        "a/report.html",
        "a/test-report.html",
        "a/figures/h.stress.svg",
        "a/figures/h.stress.png",
    }
    draw_reports(lab.store, "id", redraw=True)
    assert "Ringkasan" in (lab.store.reports / "b" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("wording", "shown"),
    [
        (Message("seating_toe", stress_mpa=1.5).to_json(), "1,5"),
        (None, "1.5"),
        (Message("of_another_release", stress_mpa=1.5).to_json(), "1.5"),
        (Message("seating_toe", renamed=1.5).to_json(), "1.5"),
    ],
)
def test_a_problem_is_worded_anew_only_where_the_catalogue_knows_it(wording, shown):
    text = "The specimen was seating up to {} MPa; the modulus starts there."
    row = {"severity": "info", "code": "seating_toe", "message": text.format(1.5), "wording": wording}
    cell = problem_table([row], Wording("id")).rows[0][-1]
    assert f"{shown} MPa" in cell
    assert cell.startswith("Bagian awal kurva dilewati. (The specimen") == (shown == "1.5")
