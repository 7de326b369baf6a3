"""Choices in campaign.toml, thinning for the screen, and the pages' words."""

from pathlib import Path

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pipeline.inbox.editing import change_settings
from pipeline.wording import translations
from pipeline.workbench import plots, predicting, querying
from tests.test_catalogue import template_keys
from tests.test_docs import ROOT, blocks

ZEROS = "SELECT frame_id, load_zero_kn FROM frame_results"


def test_a_choice_fills_an_empty_cell_and_outlasts_a_rebuild(lab, call):
    lab.write_frames(load_zero_kn=0.5)
    lab.write(
        "c/campaign.toml", "[frames.BF]\nload_zero_kn = 0.25\n[frames.IF]\nload_zero_kn = 1\n[frames.Old]\nrecord = 2"
    )
    lab.run()
    assert lab.by(ZEROS) == {"BF": 0.25, "IF": 0.5}
    assert ['"Old"' in text for text in lab.values("SELECT message FROM problems WHERE code = 'unused_choice'")] == [
        True
    ]
    call("rebuild", "--out", lab.out, "--no-reports")
    assert lab.by(ZEROS) == {"BF": 0.25, "IF": 0.5}


def test_settings_keep_their_comments_and_a_choice_can_be_taken_back(tmp_path):
    path, mine = tmp_path / "campaign.toml", 'title = "Uji é"  # mine\n\n[logger]\n# also mine\ndecimal = ","\n'
    path.write_bytes(mine.encode("utf-8-sig"))
    change_settings(tmp_path, [(("frames", 'A "1".2', "first_line"), 7)], None)
    assert path.read_text("utf-8") == mine + '\n[frames."A \\"1\\".2"]\nfirst_line = 7\n'
    change_settings(tmp_path, [(("frames", 'A "1".2', "first_line"), None)], None)
    assert "first_line" not in path.read_text("utf-8")


@given(st.integers(0, 99_999), st.integers(0, 99))
def test_thinning_loses_no_peak_and_a_zoom_shows_each_sample(place, seed):
    x, y = np.arange(100_000.0), np.random.default_rng(seed).normal(size=100_000)
    y[place] = 9
    whole, near = plots.within(x, y, None), plots.within(x, y, (place - 5.5, place + 5.5, -10, 10))
    assert (max(whole["y"]), min(whole["y"]), len(whole["y"]) < 5000) == (9, y.min(), True)
    assert near["x"] == list(x[max(0, place - 6) : place + 7])
    assert place in plots.along(y, 0, len(y))


def test_a_zoom_draws_each_visit_apart_and_numbers_its_samples():
    x = np.array([0, 1, 5, 6, 7, 6, 1, 0, np.nan, 0.5])
    drawn = plots.within(x, np.zeros(10), (-1, 2, -1, 1), first=11)
    assert drawn["x"] == [0, 1, 5, None, 6, 1, 0, None, 0.5]
    assert (drawn["customdata"], drawn["count"]) == ([11, 12, 13, None, 16, 17, 18, None, 20], 7)
    assert plots.within(x[:8], np.zeros(8), (10, 11, -1, 1)) == {"x": [], "y": [], "customdata": [], "count": 0}


def test_the_page_offers_the_manual_s_queries():
    assert list(querying.examples().values()) == blocks("sql", [ROOT / "docs/sql.md"])


def test_every_word_of_the_pages_has_its_indonesian():
    keys = {key for path in Path(plots.__file__).parent.rglob("*.html") for key in template_keys(path)}
    assert {*keys, *querying.examples(), *predicting.GROUPS} - translations("id").keys() == set()
