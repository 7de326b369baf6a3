"""Each group against the strength that was ordered, with the rule that decides."""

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
        Column("Why", lambda row: row["verdict_reason"] and w(f"verdict_reason.{row['verdict_reason']}")),
    ]


def is_judged(group: Row) -> bool:
    return bool(group["specified"] or group["verdict_reason"])


def verdict_section(groups: list[Row], w: Wording) -> Section:
    shown = table(
        w,
        "",
        filter(is_judged, groups),
        Column("Group", "group_id"),
        Column("n", "n"),
        Column("Age (days)", "age_days", places=0),
        *verdict_columns(w),
    )
    return Section(w("Against the specified strength"), [shown, shown and Text(w("decision_rule"), "note")])
