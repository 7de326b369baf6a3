"""The evidence of the material tests."""

from collections import defaultdict

import numpy as np

from pipeline.curves.arrays import extremes_of_blocks
from pipeline.reports.figures import Figures
from pipeline.reports.names import strength_heading
from pipeline.reports.page import Block, Column, Section, Text, table
from pipeline.reports.plot import Plot, Series
from pipeline.reports.precision import fixed, places_read, significant
from pipeline.reports.sections.trends import against_age
from pipeline.rounding import LOAD_DIGITS, SIZE_DIGITS
from pipeline.store.campaign_data import CampaignData, column
from pipeline.wording import Wording
from schemas.declare import Row

_MOST_CURVES, _MOST_FIGURES = 8, 24
# A signed report should list its specimens. More than these, some twenty pages, are folded by group.
_LONG = 500


def modulus_cell(value: float | None, row: Row, w: Wording) -> str | None:
    if value is None:
        return None
    return w.value(significant(value)) + (f" ({w('apparent')})" if row["modulus_is_apparent"] else "")


def materials(data: CampaignData, figures: Figures, w: Wording) -> Section:
    specimens = data.rows("specimen_results")
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in specimens:
        groups[row["group_id"] or ""].append(row)
    tables = _specimen_tables(specimens, w)
    if len(specimens) > _LONG:
        tables = [
            Section(f"{name or w('No group')} ({len(rows)})", _specimen_tables(rows, w), folded=True)
            for name, rows in groups.items()
        ]
        tables.insert(0, Text(w("Open a group for its specimens. Only the open ones are printed."), "note"))
    plotted = {
        name: own for name, rows in groups.items() if (own := [row for row in rows if row["file"] and row["area_mm2"]])
    }
    drawn = [_curves(data, figures, name, rows, w) for name, rows in list(plotted.items())[:_MOST_FIGURES]]
    drawn += [
        _triplets(figures, group, groups[group["group_id"]], w)
        for group in data.rows("group_results")
        if group["friction"]
    ][:_MOST_FIGURES]
    more = w("Only the first {count} groups are drawn. The samples view has every curve.", count=_MOST_FIGURES)
    return Section(
        w("Material tests"),
        [
            _group_table(data.rows("group_results"), w),
            *tables,
            Text(
                w("report.materials.moduli"),
                "note",
            )
            if any(row["modulus_is_apparent"] or row["estimated_modulus_mpa"] for row in specimens)
            else None,
            *against_age(data, figures, w),
            *drawn,
            Text(more, "note") if len(plotted) > _MOST_FIGURES else None,
        ],
    )


def _group_table(groups: list[Row], w: Wording) -> Block | None:
    return table(
        w,
        w("Groups"),
        groups,
        Column("Group", "group_id"),
        Column("n", "n"),
        Column("Age (days)", "age_days", places=0),
        Column(strength_heading(*(row["test"] for row in groups)), "mean_strength_mpa"),
        Column("Characteristic (MPa)", "characteristic_strength_mpa"),
        Column("Corrected (MPa)", "mean_corrected_strength_mpa"),
        Column("Density (kg/m³)", lambda row: significant(row["mean_density_kg_m3"])),
        Column("Modulus (MPa)", lambda row: modulus_cell(row["mean_modulus_mpa"], row, w), numeric=True),
        Column("Estimated modulus (MPa)", lambda row: significant(row["estimated_modulus_mpa"])),
    )


def _specimen_tables(specimens: list[Row], w: Wording) -> list[Block | None]:
    """What was tested and what came of it: side by side they would not fit on A4."""
    groups: dict[str | None, list[Row]] = defaultdict(list)
    for row in specimens:
        groups[row["group_id"]].append(row)

    def readings(heading: str, name: str, digits: int) -> Column:
        places = {group: places_read((row[name] for row in rows), digits) for group, rows in groups.items()}
        return Column(heading, lambda row: fixed(row[name], places[row["group_id"]], w), numeric=True)

    tested = table(
        w,
        w("Specimens"),
        specimens,
        Column("Specimen", "specimen_id"),
        Column("Group", "group_id"),
        Column("Sizes (mm)", lambda row: _sizes(row, w), numeric=True),
        readings("Span (mm)", "span_mm", SIZE_DIGITS),
        readings("Mass (g)", "mass_g", SIZE_DIGITS),
        Column("Cast on", "cast_date"),
        Column("Test date", "test_date"),
        Column("Due on", "due_date"),
        Column("Age (days)", "age_days"),
    )
    results = table(
        w,
        w("Each specimen's results"),
        specimens,
        Column("Specimen", "specimen_id"),
        Column("Status", "status", own=True),
        Column("Area (mm²)", lambda row: significant(row["area_mm2"], 4), 3),
        readings("Peak load (kN)", "peak_load_kn", LOAD_DIGITS),
        Column(strength_heading(*(row["test"] for row in specimens)), "strength_mpa"),
        Column("Corrected (MPa)", "corrected_strength_mpa"),
        Column("Yield (MPa)", lambda row: row["yield_mpa"] or row["upper_yield_mpa"]),
        Column("Density (kg/m³)", lambda row: significant(row["density_kg_m3"])),
        Column("Modulus (MPa)", lambda row: modulus_cell(row["modulus_mpa"], row, w), numeric=True),
        Column("Strain at peak (%)", lambda row: row["strain_at_peak"] and 100 * row["strain_at_peak"], 2),
    )
    return [tested, results]


def _sizes(row: Row, w: Wording) -> str | None:
    """Length, width and height, or diameter and height."""
    sizes = [row[name] for name in ("diameter_mm", "length_mm", "width_mm", "height_mm") if row[name]]
    places = places_read(sizes, SIZE_DIGITS)
    return "Ø" * bool(row["diameter_mm"]) + " × ".join(str(fixed(size, places, w)) for size in sizes) or None


def _curves(data: CampaignData, figures: Figures, group: str, rows: list[Row], w: Wording) -> Block | None:
    shown = [
        (row, data.samples("specimen", row["specimen_id"]))
        for row in ([r for r in rows if r["modulus_mpa"]] or rows)[:_MOST_CURVES]
    ]
    shown = [(row, samples) for row, samples in shown if "stress_mpa" in samples]
    if not shown:
        return None
    has_strain, series, reach = "strain" in shown[0][1], [], 0.0
    for style, (row, samples) in enumerate(shown):
        stress = samples["stress_mpa"]
        kept = extremes_of_blocks(stress, 250)
        if row["test"] == "modulus":
            # The gauges are often zeroed during the first ramp.
            kept = kept[kept >= np.argmax(stress >= 0.95 * stress.max())]
        # A gauge says nothing true once the specimen has broken.
        kept = (
            kept[kept <= np.flatnonzero(stress >= 0.5 * stress.max())[-1] + 1]
            if has_strain and row["strength_mpa"]
            else kept
        )
        x = 100 * samples["strain"][kept] if has_strain else kept + 1
        series.append(Series(x, stress[kept], row["specimen_id"], style + (style >= 2), "thin"))
        if has_strain:
            top = np.array(
                [0, min(stress.max(), 1.6 * row["modulus_to_mpa"]) if row["material"] != "steel" else stress.max()]
            )
            series.append(Series(100 * top / row["modulus_mpa"], top, w("Modulus line"), kind="guide"))
            reach = max(
                reach,
                100 * (2 * row["strain_at_peak"] if row["strain_at_peak"] else 8 * stress.max() / row["modulus_mpa"]),
            )
    # A bar's elastic line would vanish in its whole curve.
    limit = 1.0 if shown[0][0]["material"] == "steel" else reach
    extent = max(float(np.nanmax(own.x)) for own in series)
    plot = Plot(
        w("Strain (%)" if has_strain else "Sample"),
        w("Stress (MPa)"),
        series,
        x_limit=min(limit, 1.03 * extent) if has_strain else None,
    )
    caption = w("{group}: {shown} of {count} records.", group=group or w("No group"), shown=len(shown), count=len(rows))
    caption += " " + w("The strain is apparent.") if has_strain and shown[0][0]["modulus_is_apparent"] else ""
    caption += " " + w("Shown up to {limit} % strain.", limit=limit) if has_strain and limit < extent else ""
    return figures.add(group, "stress", caption, plot)


def _triplets(figures: Figures, group: Row, rows: list[Row], w: Wording) -> Block:
    rows = [row for row in rows if row["status"] == "ok" and row["strength_mpa"]]
    across = np.nan_to_num(column(rows, "precompression_mpa"))
    ends = np.array([0, across.max()])
    series = [
        Series(across, column(rows, "strength_mpa"), kind="points"),
        Series(ends, group["cohesion_mpa"] + group["friction"] * ends, kind="guide"),
    ]
    caption = w(
        "cohesion {cohesion} MPa, friction {friction}", cohesion=group["cohesion_mpa"], friction=group["friction"]
    )
    return figures.add(
        group["group_id"],
        "triplets",
        f"{group['group_id']}: {caption}.",
        Plot(w("Precompression (MPa)"), w("Shear strength (MPa)"), series),
    )
