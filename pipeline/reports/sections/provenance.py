"""How the results were made: methods, exclusions and file hashes."""

from pipeline.reports.page import Column, Section, Text, table
from pipeline.reports.sections.answer import problem_table
from pipeline.store.campaign_data import CampaignData
from pipeline.wording import Wording

_LONG = 60
_MODULUS_METHODS = {
    "astm_c469": "Chord from 50 microstrain to 40 % of the peak (ASTM C469)",
    "astm_c1314": "Chord from 5 to 33 % of the peak (ASTM C1314)",
    "en_12390_13": "Secant on the last loading ramp (EN 12390-13)",
    "linear_fit": "Line fitted from 10 to 45 % of the peak",
}


def provenance(data: CampaignData, w: Wording) -> Section:
    specimens, frames = data.rows("specimen_results"), data.rows("frames")
    methods = dict.fromkeys(
        (
            row["material"],
            row["test"],
            row["strength_method"],
            row["correction_factor"] and row["correction_method"].partition(",")[0],
            _MODULUS_METHODS.get((row["modulus_method"] or "").removeprefix("apparent_")),
        )
        for row in specimens
        if row["strength_method"] or row["modulus_method"]
    )
    headings = ("Material", "Test", "Strength", "Shape correction", "Modulus")
    left_out = [
        row | {"name": row.get("specimen_id") or row["frame_id"]} for row in (*specimens, *frames) if row["exclude"]
    ]
    remarks = [row for row in data.rows("problems") if row["severity"] == "info"]
    files = [row for row in data.rows("files") if row["is_used"]]
    return Section(
        w("Methods and sources"),
        [
            table(
                w,
                "",
                [dict(zip(headings, method, strict=True)) for method in methods],
                *(Column(name, name, own=True) for name in headings),
            ),
            Text(w("report.methods.middle_third")) if any(r["test"] == "flexure_4_point" for r in specimens) else None,
            Text(w("report.methods.envelope")) if data.rows("envelopes") else None,
            Text(w("report.methods.sources")),
            Section(w("Exclusions"), [table(w, "", left_out, Column("Specimen", "name"), Column("Reason", "exclude"))]),
            Section(w("Remarks"), [problem_table(remarks, w)], folded=len(remarks) > _LONG),
            Section(
                w("Files"),
                [table(w, "", files, Column("File", "file"), Column("SHA-256", "file_sha256"))],
                folded=len(files) > _LONG,
            ),
        ],
    )
