"""One untested frame from a form. It goes the way of a sheet's row, so that it meets the same checks."""

import csv
import tempfile
from pathlib import Path

from pipeline.reports.sections import struts, untested
from pipeline.runs.prediction import Predictions, predict_sheet
from pipeline.store.campaign_data import CampaignData
from pipeline.workbench.bench import Bench
from pipeline.workbench.plots import Collected
from schemas.declare import Row
from schemas.sheets import FRAMES
from schemas.tables import RESULT_TABLES
from schemas.tables.bookkeeping import PROVENANCE

GROUPS = {
    "The wall": "clear_height_mm clear_length_mm wall_thickness_mm fm_mpa mortar_strength_mpa unit_type",
    "The frame": "column_depth_mm column_width_mm beam_depth_mm beam_width_mm column_bars fc_mpa fy_mpa axial_load_kn",
    "More, if known": "series em_mpa shear_strength_mpa opening_width_mm opening_height_mm stirrup_diameter_mm "
    "stirrup_spacing_mm stirrup_fy_mpa unit_strength_mpa unit_length_mm unit_height_mm unit_width_mm bed_joint_mm "
    "head_joint_mm",
}
FIELDS = {
    title: [c for name in names.split() for c in FRAMES.columns if c.name == name] for title, names in GROUPS.items()
}


class Predicted(CampaignData):
    """The rows that a run would store for the frame."""

    def __init__(self, found: Predictions) -> None:
        self.name, self._by_frame, self._found = "", {}, found

    def rows(self, view: str) -> list[Row]:
        empty = dict.fromkeys([*RESULT_TABLES[view].names, *(column.name for column in PROVENANCE)])
        return [empty | row | {"campaign": "untested"} for row in self._found.tables.get(view, [])]


def predict(bench: Bench, form: dict[str, str]) -> Predictions:
    """With a series, its tested frames in the store count as siblings."""
    row = {"frame_id": bench.w("Wall"), "kind": "infilled"}
    row |= {column.name: form.get(column.name, "").strip() for columns in FIELDS.values() for column in columns}
    with tempfile.TemporaryDirectory() as scratch:
        sheet = Path(scratch) / "untested" / "frames.csv"
        sheet.parent.mkdir()
        with sheet.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([row, row.values()])
        with bench.reading:
            return predict_sheet(sheet, bench.store, bench.w, siblings=bool(row["series"]))


def prediction_page(bench: Bench, form: dict[str, str]) -> Row:
    page: Row = {"groups": FIELDS, "form": form}
    if not form:
        return page
    found, figures = predict(bench, form), Collected()
    data = Predicted(found)
    for frame in (row for row in data.rows("frames") if row["status"] == "ok"):
        page["blocks"] = [section(data, figures, frame, bench.w) for section in _SECTIONS]
        page["models"] = list(dict.fromkeys(row["model"] for row in data.rows("strut_backbones")))
    return page | {"problems": found.tables["problems"], "plots": figures.plots}


_SECTIONS = (untested.calibrated_section, struts.model_section)
