"""The tables of a test report, from its printed results."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pipeline.materials.verdict import DECISION_RULE
from pipeline.reports.signed.words import heading, is_number, kind_of_test, written
from pipeline.wording import Wording

Values = dict[str, str]
Named = list[tuple[str, Values]]

_MODULI = ("modulus_mpa", "apparent_modulus_mpa")
_SPECIMEN_FIELDS = (
    *("group_id", "size_mm", "span_mm", "area_mm2", "mass_g", "cast_date", "test_date", "age_days"),
    *("precompression_mpa", "peak_load_kn", "yield_mpa", "strength_mpa", "strength_kgf_cm2", *_MODULI),
)
_GROUP_FIELDS = (
    *("n", "age_days", "yield_mpa", "mean_mpa", "mean_kgf_cm2", "cov_pct", "corrected_mpa", "k_grade_kgf_cm2"),
    *("cohesion_mpa", "friction", *_MODULI, "specified", "achieved_pct", "verdict"),
)
_LATERAL_FIELDS = ("lateral_kn", "displacement_mm", "drift_pct", "stiffness_kn_mm", "ductility")
_FRAME_FIELDS = ("kind", "panel_mm", "direction", *_LATERAL_FIELDS)
# Readings of one instrument, and the digits that are kept of them.
_ALIGNED = {"mass_g": 5, "peak_load_kn": 4}


@dataclass(frozen=True)
class Table:
    """`styles` are the columns' classes in the template."""

    caption: str
    headings: list[str]
    styles: list[str]
    rows: list[list[str]]
    notes: Sequence[str] = ()


def material_tables(specimens: Named, groups: Named, w: Wording) -> list[Table]:
    """For each material and kind of test, its specimens and then their means."""
    sound = Counter(own.get("group_id") for _, own in specimens if own["status"] == "ok" and "strength_mpa" in own)
    # Of any other group nothing is known yet.
    groups = [(name, own) for name, own in groups if own["n"] != "0" or "specified" in own or sound[name]]
    specimens_of, groups_of = _by_kind(specimens, w), _by_kind(groups, w)
    found = []
    for kind in specimens_of | groups_of:
        if rows := specimens_of.get(kind):
            caption, states = kind or w("test_report.specimens"), [_state(values, w) for _, values in rows]
            found.append(_table(caption, w("test_report.specimen"), _aligned(rows), _SPECIMEN_FIELDS, states, w))
        if rows := groups_of.get(kind):
            caption = w("test_report.means_of", kind=kind) if kind else w("test_report.means")
            means = _table(caption, w("test_report.group"), rows, _GROUP_FIELDS, [], w)
            found.append(replace(means, notes=_group_notes(rows, sound, w)))
    return found


def _by_kind(rows: Named, w: Wording) -> dict[str, Named]:
    kinds: dict[str, Named] = defaultdict(list)
    for name, values in rows:
        kinds[kind_of_test(values, w)].append((name, values))
    return kinds


def _group_notes(groups: Named, sound: Counter[str | None], w: Wording) -> list[str]:
    """`sound` counts each group's specimens that have a strength and are not excluded."""
    names: dict[str, list[str]] = defaultdict(list)
    for name, values in groups:
        if "verdict_reason" in values:
            names[written("verdict_reason", values["verdict_reason"], w)].append(name)
        if values.get("material") == "mortar" and (left_out := sound[name] - int(values["n"])) > 0:
            names[w("test_report.dropped", count=left_out)].append(name)
    notes = [f"{', '.join(own)}: {sentence}" for sentence, own in names.items()]
    return [*notes, w(DECISION_RULE)] if any("specified" in values for _, values in groups) else notes


def frame_tables(frames: Named, w: Wording) -> list[Table]:
    rows: Named = []
    for name, values in frames:
        directions = [
            {"direction": way}
            | {field: values[key] for field in _LATERAL_FIELDS if (key := f"{way}.{field}") in values}
            for way in ("push", "pull")
            if f"{way}.lateral_kn" in values
        ]
        rows += [(name, values | own) for own in directions or [{}]]

    def remark(values: Values) -> str:
        parts = [_state(values, w), written("source", values["source"], w) if "source" in values else ""]
        return "; ".join(filter(None, parts)) or ("" if "direction" in values else w("test_report.no_result"))

    remarks = [remark(values) for _, values in rows]
    return [_table(w("test_report.lateral"), w("test_report.frame"), rows, _FRAME_FIELDS, remarks, w)] if rows else []


def _state(values: Values, w: Wording) -> str:
    if "due_date" in values and values["status"] == "waiting":
        return w("test_report.due_on", day=written("due_date", values["due_date"], w))
    return "" if values["status"] == "ok" else written("status", values["status"], w)


def _aligned(rows: Named) -> Named:
    """Where one reading is 612.5, another's 600 was 600.0. A fifth digit would claim more than was kept."""
    padded = [(name, dict(values)) for name, values in rows]
    for field, digits in _ALIGNED.items():
        having = [values for _, values in padded if field in values]
        most = max((len(values[field].partition(".")[2]) for values in having), default=0)
        for values in having:
            whole, _, decimals = values[field].partition(".")
            values[field] = f"{whole}.{decimals.ljust(min(most, digits - len(whole)), '0')}".rstrip(".")
    return padded


def _table(caption: str, first: str, rows: Named, fields: tuple[str, ...], remarks: list[str], w: Wording) -> Table:
    """Without its empty columns."""
    kept = [field for field in fields if any(field in values for _, values in rows)]
    test = rows[0][1].get("test")
    headings = [first, *(heading(field, w, test) for field in kept)]
    styles = ["name", *("number" if is_number(field) else field for field in kept)]
    cells = [[name, *(written(field, values.get(field), w) for field in kept)] for name, values in rows]
    if any(remarks):
        headings, styles = [*headings, w("test_report.remark")], [*styles, "remark"]
        cells = [[*row, remark] for row, remark in zip(cells, remarks, strict=True)]
    return Table(caption, headings, styles, cells)
