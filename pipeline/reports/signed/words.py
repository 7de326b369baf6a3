"""The name of each printed value, and how it is written in a language."""

from pipeline.materials.verdict import REASONS
from pipeline.wording import NOTHING, Wording

HEADINGS = {
    "group_id": "test_report.group",
    "material": "test_report.material",
    "test": "test_report.test",
    "kind": "test_report.kind",
    "status": "test_report.status",
    "exclude": "test_report.exclude",
    "source": "test_report.source",
    "size_mm": "test_report.size_mm",
    "panel_mm": "test_report.panel_mm",
    "span_mm": "test_report.span_mm",
    "area_mm2": "test_report.area_mm2",
    "mass_g": "test_report.mass_g",
    "cast_date": "test_report.cast_date",
    "test_date": "test_report.test_date",
    "due_date": "test_report.due_date",
    "n": "test_report.n",
    "age_days": "test_report.age_days",
    "precompression_mpa": "test_report.precompression_mpa",
    "peak_load_kn": "test_report.peak_load_kn",
    "yield_mpa": "test_report.yield_mpa",
    "strength_mpa": "test_report.strength_mpa",
    "strength_kgf_cm2": "test_report.strength_kgf_cm2",
    "mean_mpa": "test_report.mean_mpa",
    "mean_kgf_cm2": "test_report.mean_kgf_cm2",
    "cov_pct": "test_report.cov_pct",
    "corrected_mpa": "test_report.corrected_mpa",
    "k_grade_kgf_cm2": "test_report.k_grade_kgf_cm2",
    "cohesion_mpa": "test_report.cohesion_mpa",
    "friction": "test_report.friction",
    "modulus_mpa": "test_report.modulus_mpa",
    "apparent_modulus_mpa": "test_report.apparent_modulus_mpa",
    "specified": "test_report.specified",
    "achieved_pct": "test_report.achieved_pct",
    "verdict": "test_report.verdict",
    "verdict_reason": "test_report.verdict_reason",
    "direction": "test_report.direction",
    "lateral_kn": "test_report.lateral_kn",
    "displacement_mm": "test_report.displacement_mm",
    "drift_pct": "test_report.drift_pct",
    "stiffness_kn_mm": "test_report.stiffness_kn_mm",
    "ductility": "test_report.ductility",
}
_IN_COMPRESSION = {"strength_mpa": "test_report.compressive_mpa", "strength_kgf_cm2": "test_report.compressive_kgf_cm2"}
_CODES = {
    "material": {"aac": "test_report.aac"},
    "test": {
        "compression": "test_report.compression",
        "tension": "test_report.tension",
        "shear": "test_report.shear",
        "diagonal": "test_report.diagonal",
        "splitting": "test_report.splitting",
        "flexure_3_point": "test_report.flexure_3_point",
        "flexure_4_point": "test_report.flexure_4_point",
        "modulus": "test_report.modulus",
    },
    "status": {
        "ok": "test_report.ok",
        "waiting": "test_report.waiting",
        "not_failed": "test_report.not_failed",
        "rejected": "test_report.rejected",
    },
    "verdict": {
        "meets": "test_report.meets",
        "below": "test_report.below",
        "on_track": "test_report.on_track",
        "behind": "test_report.behind",
    },
    "verdict_reason": {code: reason.key for code, reason in REASONS.items()},
    "source": {"typed": "test_report.typed"},
    "kind": {},
    "direction": {},
}
_AS_TYPED = ("group_id", "exclude", "specified")
_DATES = ("cast_date", "test_date", "due_date")


def is_number(field: str) -> bool:
    return field not in (*_CODES, *_AS_TYPED, *_DATES, "size_mm", "panel_mm")


def heading(field: str, w: Wording, test: str | None = None) -> str:
    """A frame's value has its direction before a dot. A field of another release keeps its own name."""
    direction, _, name = field.rpartition(".")
    keys = HEADINGS | _IN_COMPRESSION if test == "compression" else HEADINGS
    text = w(keys[name]) if name in keys else name
    return f"{text}, {w(direction)}" if direction else text


def written(field: str, value: str | None, w: Wording) -> str:
    if value is None:
        return NOTHING
    if field in _CODES:
        return w(_CODES[field].get(value, value))
    if field in _DATES:
        return day(value, w)
    return value if field in _AS_TYPED else w.decimals(value)


def day(iso: str, w: Wording) -> str:
    year, month, day_of_month = iso.split("-")
    return w("test_report.day", year=year, month=month, day=day_of_month)


def kind_of_test(values: dict[str, str], w: Wording) -> str:
    text = ", ".join(written(field, values[field], w) for field in ("material", "test") if field in values)
    return text[:1].upper() + text[1:]
