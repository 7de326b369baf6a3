"""Strength over time, and against age. Only like is drawn with like: one material, test, mix and shape."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import Any

from pipeline.reports.figures import Figures
from pipeline.reports.names import capital, named, strength_heading
from pipeline.reports.page import Block, Text
from pipeline.reports.plot import Plot, Series
from pipeline.store.campaign_data import CampaignData
from pipeline.store.reading import Database
from pipeline.wording import Wording
from schemas.declare import Row

# More cannot be told apart by colour and marker.
_MOST_SERIES = 7
_RESULTS = """
    SELECT campaign, group_id, s.material, s.test, s.age_days, s.test_date, s.strength_mpa, g.specified,
        s.diameter_mm IS NOT NULL AS is_round
    FROM specimen_results s LEFT JOIN group_results g USING (campaign, group_id)
    WHERE s.status = 'ok' AND s.strength_mpa IS NOT NULL AND (campaign = $1 OR $1::VARCHAR IS NULL AND NOT s.synthetic)
    ORDER BY ALL
"""


def without_age(group: str, age_days: int | None) -> str:
    """`A 7 hari` and `A-28d` are both of mix A, if tested at those ages. A bare number counts only at the end."""
    age = rf"(?<![\d.,:])0?{age_days}"
    stated = rf"(?:umur|age)\W*{age}(?:\W?(?:hari|days?))?\b|{age}\W?(?:hari|hr|h|days?|d)\b|(?<=[-_ ]){age}$"
    return " ".join(re.sub(stated, "", group, flags=re.IGNORECASE).replace("()", "").split()).strip(" -_,/")


def _by(rows: Iterable[Row], key: Callable[[Row], Any]) -> dict[Any, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[key(row)].append(row)
    return found


def _results(database: Database, campaign: str | None) -> dict[tuple[str, str], list[Row]]:
    """By material and test: of one campaign, or else of all the real ones."""
    rows = database.rows(_RESULTS, campaign)
    rows = [row | {"mix": without_age(row["group_id"] or "", row["age_days"])} for row in rows]
    return _by(rows, lambda row: (row["material"], row["test"]))


def _mean(rows: list[Row]) -> float:
    return fmean(row["strength_mpa"] for row in rows)


def _shape(row: Row, rows: list[Row], w: Wording) -> str | None:
    if all(other["is_round"] == row["is_round"] for other in rows):
        return None
    return w("cylinders") if row["is_round"] else w("cubes or prisms")


def _figure(
    figures: Figures, first: Row, kind: str, x_label: str, caption: str, series: list[Series], count: int, w: Wording
) -> Block:
    material, test = first["material"], first["test"]
    if count > _MOST_SERIES:
        caption += " " + w("Of {count} series, the {shown} largest are drawn.", count=count, shown=_MOST_SERIES)
    plot = Plot(x_label, w(strength_heading(test)), series)
    return figures.add(f"{material}-{test}", kind, f"{capital(named(material, w))}, {named(test, w)}: {caption}", plot)


def _largest(sets: Iterable[list[Row]]) -> list[list[Row]]:
    return sorted(sets, key=len, reverse=True)[:_MOST_SERIES]


def _label(style: int, *parts: str | None) -> str:
    """Numbered, since two mixes may share a name, or lose their difference when a long name is cut."""
    return f"({style + 1}) " + ", ".join(dict.fromkeys(filter(None, parts)))


def against_age(data: CampaignData, figures: Figures, w: Wording) -> list[Block]:
    """Only for mixes that were tested at several ages."""
    if len({row["age_days"] for row in data.rows("specimen_results")}) < 2:
        return []
    blocks = []
    for rows in _results(data.database, data.name).values():
        aged = [row for row in rows if row["age_days"] is not None and row["group_id"]]
        found = _by(aged, lambda row: (row["mix"], row["specified"], row["is_round"])).values()
        mixes = [own for own in found if len({row["age_days"] for row in own}) > 1]
        series = []
        for style, own in enumerate(_largest(mixes)):
            first, ages = own[0], dict(sorted(_by(own, lambda row: row["age_days"]).items()))
            label = _label(style, first["mix"] or first["specified"] or first["group_id"], _shape(first, aged, w))
            series.append(Series(list(ages), [_mean(at) for at in ages.values()], label, style, "corners"))
            series.append(Series([r["age_days"] for r in own], [r["strength_mpa"] for r in own], "", style, "dots"))
        if mixes:
            caption = w("report.trends.against_age")
            blocks.append(_figure(figures, rows[0], "against-age", w("Age (days)"), caption, series, len(mixes), w))
    return blocks


def over_time(database: Database, figures: Figures, w: Wording) -> list[Block]:
    """A mix is known across groups and campaigns by its specified strength, or else by its groups' name."""
    blocks: list[Block] = []
    for rows in _results(database, None).values():
        dated = [row for row in rows if row["test_date"]]
        if len({row["test_date"] for row in dated}) < 2:
            continue
        sets = _by(dated, lambda row: (row["specified"] or row["mix"], row["age_days"], row["is_round"])).values()
        series = []
        for style, own in enumerate(_largest(sets)):
            first = own[0]
            age = w("age not known") if first["age_days"] is None else w("{age} days", age=first["age_days"])
            label = _label(style, age, first["specified"] or first["mix"], _shape(first, dated, w))
            days = _by(own, lambda row: (row["test_date"], row["campaign"], row["group_id"]))
            series.append(
                Series([day for day, *_ in days], [_mean(on) for on in days.values()], label, style, "points")
            )
        caption = w("report.trends.over_time")
        blocks.append(_figure(figures, rows[0], "over-time", w("Test date"), caption, series, len(sets), w))
    return blocks or [Text(w("No real material has been tested on two dates yet."))]
