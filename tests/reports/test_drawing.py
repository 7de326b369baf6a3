"""Figures: nothing cut off or overlapping, and the same files however many processes draw them."""

import io
import multiprocessing
from datetime import date
from itertools import combinations

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

from pipeline.events import Progress, listening
from pipeline.reports import drawing
from pipeline.reports.plot import Plot, Series
from pipeline.reports.rendering import as_png
from pipeline.reports.site import draw_reports
from pipeline.wording import Wording
from tests.lab import CUBES, crushing

X = np.linspace(-20, 20, 50)
MODELS = [Series(X, 900 * np.sin(X + n), f"{n} Paulay dan Priestley (1992), terkalibrasi", n) for n in range(24)]
PLOTS = {
    "long legend": Plot("Perpindahan (mm)", "Beban lateral yang dipikul dinding (kN)", MODELS, drift_height_mm=2000),
    "log": Plot("Terukur (kN)", "Prediksi (kN)", [Series([12, 700], [0.02, 1000], "Uji", 0, "points")], log="xy"),
    "dates": Plot("Tanggal uji", "MPa", [Series([date(2024, 1, 1), date(2024, 7, 1)], [20.5, 22], kind="points")]),
    "numbers at the ends": Plot("Sampel", "MPa", [Series([0, 200_000], [0, 1])], x_limit=100_000, height_in=2.6),
    "one point": Plot("Umur (hari)", "MPa", [Series([28], [20], kind="points")]),
}


def laid_out(plot, monkeypatch):
    """The figure, and the boxes of its texts outside the legend."""

    def measure(figure):
        figure.canvas.draw()
        return figure, [(own.get_text(), own.get_window_extent()) for own in figure.axes[0].texts]

    monkeypatch.setattr(drawing, "render", measure)
    return drawing.draw(plot, Wording("id"))


def test_another_reader_finds_a_pngs_very_pixels_and_size():
    pixels = np.random.default_rng(0).integers(0, 256, (7, 5, 4), np.uint8)
    Image.open(io.BytesIO(as_png(pixels, 220))).verify()
    read = Image.open(io.BytesIO(as_png(pixels, 220)))
    assert (np.asarray(read).tolist(), read.info["dpi"]) == (pixels[..., :3].tolist(), pytest.approx((220, 220), 1e-3))


@pytest.mark.parametrize("name", PLOTS)
def test_no_text_is_cut_off_or_overlaps(name, monkeypatch):
    figure, texts = laid_out(PLOTS[name], monkeypatch)
    assert {PLOTS[name].x_label, PLOTS[name].y_label} < {text for text, _ in texts}
    boxes = [box for _, box in texts] + [
        own.get_window_extent() for legend in figure.legends for own in legend.findobj(Text) if own.get_text()
    ]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(one.overlaps(other) for one, other in combinations([*boxes, figure.axes[0].bbox], 2))


def test_numbers_stand_at_their_values(monkeypatch):
    plot = Plot("mm", "kN", [Series([0, 30], [100, 900])], drift_height_mm=2000)
    figure, texts = laid_out(plot, monkeypatch)
    at = {text: figure.axes[0].transData.inverted().transform((box.min + box.max) / 2) for text, box in texts}
    assert at["25"][0] == pytest.approx(25, abs=0.1)
    assert at["1,2"][0] == pytest.approx(24, abs=0.1)
    assert at["500"][1] == pytest.approx(500, abs=10)


def test_a_figure_keeps_nothing_of_the_one_before():
    first = drawing.draw(PLOTS["dates"], Wording("en"))
    drawing.draw(PLOTS["log"], Wording("id"))
    assert drawing.draw(PLOTS["dates"], Wording("en")) == first
    assert Image.open(io.BytesIO(first[1])).size == (1100, 770)


@pytest.mark.parametrize(("groups", "others"), [(1, 0), (6, 1)])
@pytest.mark.slow
def test_workers_draw_the_same_files_and_only_for_many_figures(lab, groups, others):
    for campaign in range(4):
        rows = "".join(f"S{n},mortar,compression,g{n},50,50,50,,{n}.csv\n" for n in range(groups))
        lab.write(f"c{campaign}/specimens.csv", CUBES + rows)
        for n in range(groups):
            lab.write(f"c{campaign}/{n}.csv", crushing(20 + groups * campaign + n))
    lab.run()

    def drawn(workers):
        events, started, before = [], set(), set(multiprocessing.active_children())
        with listening(events.append), listening(lambda _: started.update(multiprocessing.active_children())):
            draw_reports(lab.store, redraw=True, workers=workers)
        assert events == [Progress(done, 5) for done in range(1, 6)]
        return started - before, {path: path.read_bytes() for path in lab.store.reports.rglob("*.*")}

    (started, shared), (none, alone) = drawn(2), drawn(1)
    assert (len(started), len(none)) == (others, 0)
    assert shared == alone
    assert sum(path.suffix == ".png" for path in shared) == 4 * groups
    assert not any(process in multiprocessing.active_children() for process in started)
