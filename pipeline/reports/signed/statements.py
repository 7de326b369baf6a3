"""What a test report says in words: methods, exclusions, and what changed."""

import json
from collections import defaultdict

from pipeline.reports.signed.tables import Named
from pipeline.reports.signed.words import HEADINGS, heading, kind_of_test, written
from pipeline.wording import Wording
from schemas.declare import Row

# More would push a dozen cubes on to a second page. The view test_reports has them all.
_SHOWN_CHANGES, _SHOWN_NAMES = 4, 12
_PARTS = {"specimens": "test_report.specimen", "groups": "test_report.group", "frames": "test_report.frame"}
_FORMULAS = {
    "compression": "test_report.method.over_area",
    "tension": "test_report.method.over_area",
    "shear": "test_report.method.shear",
}
_MODULUS_METHODS = {
    "astm_c469": "test_report.method.astm_c469",
    "astm_c1314": "test_report.method.astm_c1314",
    "en_12390_13": "test_report.method.en_12390_13",
    "linear_fit": "test_report.method.linear_fit",
}


def methods(rows: list[Row], specimens: dict[str, dict[str, str]], has_frames: bool, w: Wording) -> list[str]:
    """`rows` are those of specimen_results, and `specimens` what is printed of them."""
    by_kind: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        for sentence in _method_of(row, w):
            by_kind[kind_of_test(specimens[row["specimen_id"]], w)][sentence] = None
    lines = [f"{kind}: {'; '.join(sentences)}." for kind, sentences in by_kind.items()]
    if any("apparent_modulus_mpa" in values for values in specimens.values()):
        lines.append(w("test_report.method.apparent"))
    if any(row["test"] == "flexure_4_point" for row in rows):
        lines.append(w("test_report.method.middle_third"))
    return [*lines, w("test_report.method.lateral")] if has_frames else lines


def _method_of(row: Row, w: Wording) -> list[str]:
    found = []
    if formula := row["strength_method"]:
        found.append(w(_FORMULAS[row["test"]]) if row["test"] in _FORMULAS else w.decimals(formula))
    if row["correction_factor"] not in (None, 1):
        found.append(w("test_report.method.shape", source=row["correction_method"].partition(",")[0]))
    if row["yield_mpa"] or row["upper_yield_mpa"]:
        found.append(w("test_report.method.yield"))
    if key := _MODULUS_METHODS.get((row["modulus_method"] or "").removeprefix("apparent_")):
        found.append(w(key))
    return found


def exclusions(tests: Named) -> list[str]:
    by_reason: dict[str, list[str]] = defaultdict(list)
    for name, values in tests:
        if "exclude" in values:
            by_reason[values["exclude"]].append(name)
    return [f"{', '.join(names)}: {reason}" for reason, names in by_reason.items()]


def changes(stored: str | None, w: Wording) -> list[str]:
    """`stored` is the column of test_reports. A changed verdict comes first, so that it is never among those cut."""
    found = json.loads(stored or "[]")
    changed = sorted((own for own in found if "values" in own), key=lambda own: "verdict" not in own["values"])
    lines = [f"{_subject(own, w)}: {_values(own['values'], w)}" for own in changed[:_SHOWN_CHANGES]]
    for change, key, among in (
        ("changed", "test_report.also_changed", changed[_SHOWN_CHANGES:]),
        ("added", "test_report.added", found),
        ("removed", "test_report.removed", found),
    ):
        if names := [own["name"] for own in among if own["change"] == change]:
            more = len(names) - _SHOWN_NAMES
            listed = w("test_report.and_more", names=names[:_SHOWN_NAMES], count=more) if more > 0 else names
            lines.append(w(key, names=listed))
    return lines


def _subject(change: Row, w: Wording) -> str:
    return f"{w(_PARTS[change['part']])} {change['name']}"


def _values(values: dict[str, list[str | None]], w: Wording) -> str:
    order = {field: place for place, field in enumerate(HEADINGS)}
    # A reason is a whole sentence, and the present one stands in the table.
    fields = [field for field in values if field != "verdict_reason"] or list(values)
    return "; ".join(
        f"{heading(field, w)} {' → '.join(written(field, value, w) for value in values[field])}"
        for field in sorted(fields, key=lambda field: order.get(field.rpartition(".")[2], len(order)))
    )
