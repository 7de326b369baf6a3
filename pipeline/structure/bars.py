"""The areas of bars that are named as on a drawing."""

import math

from pipeline.ingest.sheets.checks import parse_bars


def bar_areas_mm2(bars: str) -> list[float]:
    """Each bar's area, the largest first."""
    return sorted((math.pi * size**2 / 4 for count, size in parse_bars(bars) or [] for _ in range(count)), reverse=True)
