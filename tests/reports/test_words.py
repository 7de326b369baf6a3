"""Nothing on a page is a code name, and nothing on an Indonesian page is English."""

import ast
import re
from pathlib import Path

import pytest

from pipeline import reports
from pipeline.materials.strength import METHODS
from pipeline.reports import names
from pipeline.reports.calibration_page import calibration_page
from pipeline.reports.campaign_page import campaign_page
from pipeline.reports.page import Figure, Section, Table, Text
from pipeline.reports.plot import Plot
from pipeline.reports.remarks import FORMS, remark
from pipeline.results.frame import GROUP_COLUMNS
from pipeline.store.campaign_data import CampaignData
from pipeline.store.reading import read_database
from pipeline.struts.models import MODELS
from pipeline.wording import Wording, translations
from schemas.sheets import SPELLINGS
from schemas.tables.materials import GROUP_RESULTS, SPECIMEN_RESULTS
from tests.lab import PANEL, sheet

ALIKE = {"n", "α", "Bias", "Data", "Drift (%)", "Model", "Modulus (MPa)", "Pushover", "SHA-256", "Status", "V / Vn"}
ALIKE |= {"Δ / Δu", "Diameter (mm)", "mortar", "rDisp", "rForce", "gK1", "gD1", "TMS 402", "ASTM E2126", "ASCE 41"}
ALIKE |= {"Chen (2003)", "Holmes (1961)", "Mainstone (1971)"}
CODE_NAME = re.compile(r"\b[a-z0-9]+_[a-z0-9_]+\b|\b(?:asce41|tms402|maidiawati|chen|holmes|mainstone|bertoldi)\b")
ENGLISH = re.compile(r"\b(?:the|and|of|is|for|needs?|with|wall|frame|strength|load|outside|default)\b", re.I)
NOT_IN_THE_GLOSSARY = re.compile("kampanye|kekuatan|sumbangan|sisaan|spesimen|amplop|buku kerja", re.I)


def untranslated(texts):
    return set(texts) - translations("id").keys() - ALIKE


def test_every_sentence_and_heading_in_the_source_has_its_indonesian():
    folder = Path(reports.__file__).parent
    texts = {
        node.value
        for path in folder.rglob("*.py")
        for call in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("w", "Column", "readings") and call.args
        for node in (call.args[0], getattr(call.args[0], "body", None), getattr(call.args[0], "orelse", None))
        if isinstance(node, ast.Constant)
    }
    texts |= set(re.findall(r'\bw\("([^"]+)"', (folder / "page.html").read_text("utf-8")))
    assert untranslated(texts) == set()


def test_every_code_has_a_name_in_both_languages():
    choices = [choice for view in (SPECIMEN_RESULTS, GROUP_RESULTS) for c in view.columns for choice in c.choices]
    choices += [choice for column in ("material", "test", "kind", "unit_type") for choice in SPELLINGS[column]]
    quantities = [quantity for *_, gives in GROUP_COLUMNS.values() for quantity in gives]
    shown = [names.named(code, Wording("en")) for code in (*choices, *quantities, *MODELS, *names.NAMES)]
    assert list(filter(CODE_NAME.search, shown)) == []
    assert untranslated([*shown, *FORMS, *map(names.strength_heading, METHODS)]) == set()


def test_the_reports_keep_to_the_glossary():
    sources = "".join(path.read_text("utf-8") for path in Path(reports.__file__).parent.rglob("*.py"))
    used = {text for key, text in translations("id").items() if f'"{key}"' in sources}
    assert [text for text in used if NOT_IN_THE_GLOSSARY.search(text)] == []


@pytest.mark.parametrize(
    ("stored", "english", "indonesian"),
    [
        ("needs fm_mpa, bed_joint_mm", "needs masonry strength fm, bed joint", "fm, tebal siar datar"),
        ("h/t is 37.5, outside the calibrated 5.2 to 2.5e+03", "5.2 to 2500", "h/t = 37,5, di luar"),
        (
            "no softening branch; times 0.550 for the opening",
            "times 0.550",
            "pascapuncak; dikalikan faktor bukaan 0,550",
        ),
        ("no α from 0.05 to 3 gives the measured strength", "0.05 to 3", "antara 0,05 dan 3"),
        ("The analysis stopped converging at 12.25 mm.", "at 12.25 mm.", "simpangan 12,25 mm."),
        ("0.55 min(fj, 20), fb = 4.5", "min(fj, 20), fb = 4.5", "0,55 min(fj; 20); fb = 4,5"),
        ("of another {release}", "of another {release}", "of another {release}"),
    ],
)
def test_a_stored_remark_is_worded_with_its_numbers(stored, english, indonesian):
    assert english in remark(stored, Wording("en"))
    assert indonesian in remark(stored, Wording("id"))


class Legends:
    """Takes the place of the figures' folder, and gives a figure's own words as its caption."""

    def add(self, subject, kind, caption, plot):
        words = [plot.x_label, plot.y_label, *(own.label for own in plot.series)] if isinstance(plot, Plot) else []
        return Figure(" | ".join([caption, *words]), "")


def words(blocks):
    for block in filter(None, blocks):
        if isinstance(block, Section):
            yield from (block.title, *words(block.blocks))
        elif isinstance(block, Table):
            # A problem names the column to mend, as the sheet spells it; files are the user's.
            rows = [] if {"File", "Berkas"} & set(block.headings) else block.rows
            yield from (block.caption, *block.headings, *(cell for row in rows for cell in row))
        elif isinstance(block, Text | Figure):
            yield block.text if isinstance(block, Text) else block.caption


def test_pages_have_no_code_names_and_indonesian_ones_no_english(lab, example):
    lab.write_frames()
    odd = [
        {"opening_width_mm": 300, "opening_height_mm": 250, "unit_type": "hollow_clay"},
        {"clear_length_mm": 4000, "fm_mpa": 60, "shear_strength_mpa": 0.3},
        {"axial_load_kn": 900, "unit_strength_mpa": 5, "mortar_strength_mpa": 6},
        {"column_depth_mm": "", "column_bars": "", "fc_mpa": ""},
        {"wall_thickness_mm": ""},
    ]
    common = {"kind": "infilled", **PANEL, "wall_thickness_mm": 70}
    lab.write("odd/frames.csv", sheet(*({"frame_id": n, **common, **own} for n, own in enumerate(odd))))
    lab.run()
    for language in ("en", "id"):
        w, found = Wording(language), []
        for store, campaign in ((lab.store, "c"), (lab.store, "odd"), (example.store, "example")):
            with read_database(store) as database:
                found += words(campaign_page(CampaignData(database, campaign), Legends(), w).blocks)
                found += words(calibration_page(database, Legends(), w).blocks)
        assert {text for text in found if CODE_NAME.search(text)} == set()
        assert w("Paulay and Priestley (1992)") in found
    assert {text for text in found if ENGLISH.search(text)} == set()
