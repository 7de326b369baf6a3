"""Each group against the strength that was ordered, with the rule that decides."""

from pipeline.materials.verdict import REASONS
from pipeline.reports.page import Column, Section, Text, table
from pipeline.reports.precision import achieved_pct
from pipeline.wording import Wording
from schemas.declare import Row


def verdict_columns(w: Wording) -> list[Column]:
    def verdict(row: Row) -> str | None:
        return row["verdict"] or ("no verdict" if is_judged(row) else None)

    return [
        Column("Specified", lambda row: row["specified"] and w.decimals(row["specified"])),
        Column("Achieved (%)", lambda row: achieved_pct(row["achieved_pct"]), places=1),
        Column("Verdict", verdict, own=True),
        Column("Why", lambda row: row["verdict_reason"] and w(REASONS[row["verdict_reason"]])),
    ]


def is_judged(group: Row) -> bool:
    return bool(group["specified"] or group["verdict_reason"])


def verdict_section(groups: list[Row], w: Wording) -> Section:
    judged = list(filter(is_judged, groups))
    failed = sum(row["verdict"] in ("below", "behind") for row in judged)
    alert = w(
        "{failed} of {count} group(s) are below the specified strength, or behind it.", failed=failed, count=len(judged)
    )
    shown = table(
        w,
        "",
        judged,
        Column("Group", "group_id"),
        Column("n", "n"),
        Column("Age (days)", "age_days", places=0),
        *verdict_columns(w),
    )
    return Section(
        w("Against the specified strength"),
        [Text(alert, "banner") if failed else None, shown, shown and Text(w("decision_rule"), "note")],
    )
