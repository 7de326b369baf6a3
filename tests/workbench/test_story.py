"""A technician's day, in Chromium. The records are synthetic."""

import os
import tomllib
import zipfile
from pathlib import Path

import httpx
import numpy as np
import pytest
from playwright.sync_api import expect

from pipeline.wording import Wording
from tests.ingest.workbooks import workbook
from tests.lab import BARE_KN, WALL_KN, along, log, push
from tests.workbench.opened import PATIENCE_S, opened, settled

w = Wording("id")
FORM = """
DATA PENGUJIAN PORTAL
Kode|Jenis|Berkas|Portal kosong|Tinggi bersih (mm)|Panjang bersih (mm)|Tebal dinding (mm)|fm (MPa)|Em (MPa)|\
column_depth_mm|column_width_mm|beam_depth_mm|beam_width_mm|column_bars|fc (MPa)|fy (MPa)
BF|kosong|bf.csv||750|875||||125|125|150|150|4D10|20|390
IF|berdinding|if.csv|BF|750|875|70|4.6|1518|125|125|150|150|4D10|20|390
"""
GESTURE_MS = 20_000
TRAVEL = np.linspace(0, 30, 121)
LOAD = along(BARE_KN, TRAVEL) + along(WALL_KN, TRAVEL)
FILES = {
    "Uji portal.xlsx": workbook(FORM),
    "bf.csv": push(BARE_KN, end=40).encode(),
    "if.csv": log(**{"load_kN": LOAD, "LVDT A (mm)": TRAVEL / 2, "LVDT B (mm)": TRAVEL}).encode(),
}


def look(page, name):
    """Nothing runs off the laptop's screen. STRUTLAB_SCREENS names a folder for pictures."""
    page.wait_for_load_state()
    # This waits out a page that loads again because a run has ended.
    expect(page.locator("html")).to_have_js_property("scrollWidth", 1366)
    if folder := os.environ.get("STRUTLAB_SCREENS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def pixel(plot, x, y):
    return plot.evaluate(
        """(plot, [x, y]) => {
            const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )


def come_to_rest(page):
    """The page loads again whenever a run ends, and a click at that very moment would be lost."""
    with httpx.Client(base_url=page.url.rpartition("/")[0], timeout=PATIENCE_S, trust_env=False) as client:
        state = settled(client)
    expect(page.locator("body")).to_have_attribute("data-version", state["everything"])
    page.wait_for_load_state()


def twice_if_need_be(gesture):
    """Plotly misses a gesture that comes while it draws, and a person would simply repeat it."""
    try:
        gesture()
    except AssertionError:
        gesture()


@pytest.fixture
def page(browser, lab):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(1000 * PATIENCE_S)
    expect.set_options(timeout=1000 * PATIENCE_S)
    with opened(lab, "id") as client:
        address = str(client.base_url)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
        page.goto(address)
        yield page
        page.close()
    assert faults == []


def test_from_a_new_campaign_to_its_strut(page, lab):
    expect(page.get_by_role("button", name=w("Try the example"))).to_be_visible()
    look(page, "1-empty")
    page.get_by_label(w("A new campaign's name")).fill("Uji 1")
    page.keyboard.press("Enter")
    expect(page.locator("#drop")).to_be_visible()
    settings = lab.raw / "Uji 1" / "campaign.toml"
    settings.write_text(f"# Catatan saya\n{settings.read_text('utf-8')}", "utf-8")
    come_to_rest(page)
    page.locator("#drop input").set_input_files(
        [{"name": name, "mimeType": "application/octet-stream", "buffer": content} for name, content in FILES.items()]
    )

    expect(page.locator(".said", has_text="LVDT A")).to_be_visible()
    expect(page.locator(".sheet mark")).to_have_text("if.csv")
    come_to_rest(page)
    look(page, "2-problem")
    assert lab.codes() == {"ambiguous_displacement"}
    page.get_by_role("link", name=w("Open the record")).click()
    page.locator("#displacement_channel").select_option("LVDT B")
    look(page, "3-channels")
    page.get_by_role("button", name=w("Save and process")).click()

    plot = page.locator(".plot").first
    expect(plot).to_have_attribute("data-samples", "121")

    def zoom():
        page.mouse.move(*pixel(plot, -0.2, 60))
        page.mouse.down()
        page.mouse.move(*pixel(plot, 1.4, -2), steps=4)
        page.mouse.up()
        expect(plot).to_have_attribute("data-samples", "7", timeout=GESTURE_MS)

    def pick():
        plot.scroll_into_view_if_needed()
        page.mouse.move(*pixel(plot, TRAVEL[3], LOAD[3]))
        page.mouse.move(*pixel(plot, TRAVEL[1], LOAD[1]), steps=3)
        page.mouse.click(*pixel(plot, TRAVEL[1], LOAD[1]), delay=100)
        expect(page.locator("#displacement_zero_mm")).to_have_value("0,25", timeout=GESTURE_MS)

    twice_if_need_be(zoom)
    page.locator("[data-pick=displacement_zero_mm]").click()
    twice_if_need_be(pick)
    look(page, "4-zoomed")
    with page.expect_navigation():
        page.get_by_role("button", name=w("Save and process")).click()

    expect(plot).to_have_attribute("data-samples", "121")
    expect(page.locator(".plot .legendtext", has_text=w("Wall alone")).first).to_be_visible()
    look(page, "5-record")
    assert lab.values("SELECT displacement_zero_mm FROM frame_results WHERE frame_id = 'IF'") == [0.25]
    assert lab.values("SELECT displacement_zero_mm FROM frame_results_history WHERE frame_id = 'IF'") == [0]
    # At 6 mm the two frames carry 94 kN, and the bare one has 23.5 kN at the 5.75 mm that this now is.
    assert lab.values("SELECT max(wall_kn) FROM wall_curves") == [pytest.approx(70.5, abs=0.1)]
    text = settings.read_text("utf-8")
    assert text.startswith("# Catatan saya\n")
    assert tomllib.loads(text)["frames"] == {"IF": {"displacement_channel": "LVDT B", "displacement_zero_mm": 0.25}}
    assert {name: (settings.parent / name).read_bytes() for name in FILES} == FILES

    page.get_by_role("link", name="Uji 1").click()
    expect(page.locator("#drop")).to_be_visible()
    come_to_rest(page)
    look(page, "6-results")
    with page.expect_download() as download:
        page.get_by_role("button", name=w("Download the strut")).click()
    with zipfile.ZipFile(download.value.path()) as packed:
        assert {"IF.fitted.s2k", "IF.fitted.strut.py"} <= set(packed.namelist())
    page.get_by_role("link", name=w("Campaigns"), exact=True).click()
    look(page, "7-home")


@pytest.mark.slow
def test_a_prediction_and_a_query(page, lab):
    page.get_by_role("link", name=w("Predict")).click()
    typed = {"clear_height_mm": 2800, "clear_length_mm": 3600, "wall_thickness_mm": 110, "fm_mpa": "3,5"}
    typed |= {"column_depth_mm": 300, "column_width_mm": 300, "beam_depth_mm": 400, "beam_width_mm": 250}
    typed |= {"column_bars": "8D16", "fc_mpa": 21, "fy_mpa": 400}
    for name, value in typed.items():
        page.locator(f"#{name}").fill(str(value))
    page.keyboard.press("Enter")
    expect(page.locator(".plot .legendtext").first).to_be_visible()
    expect(page.get_by_role("cell", name="Paulay")).to_be_visible()
    # Holmes: a third of the 4,561 mm diagonal, 110 mm thick, at 3.5 MPa, and its horizontal part.
    expect(page.get_by_role("row", name="Holmes")).to_contain_text("462")
    look(page, "8-predict")
    with page.expect_download() as download:
        page.get_by_role("button", name=w("Download the strut")).click()
    with zipfile.ZipFile(download.value.path()) as packed:
        assert "Dinding.calibrated.s2k" in packed.namelist()

    page.get_by_role("link", name=w("Campaigns"), exact=True).click()
    page.get_by_role("button", name=w("Try the example")).click()
    expect(page.get_by_role("cell", name="mortar 1:4")).to_be_visible()
    look(page, "9-example")
    page.get_by_role("link", name="C-1", exact=True).click()
    expect(page.locator(".plot .legendtext", has_text=w("Modulus line"))).to_be_visible()
    expect(page.locator("#channels svg").first).to_be_visible()
    look(page, "10-specimen")
    page.get_by_role("link", name="SQL").click()
    page.get_by_role("link", name=w("The groups with the most scatter")).click()
    expect(page.get_by_role("cell", name="mortar 1:4")).to_be_visible()
    look(page, "11-sql")
