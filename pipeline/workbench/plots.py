"""The reports' figures as Plotly's data, and long records thinned for the screen so that no peak is lost."""

import html

import numpy as np

from pipeline.curves.arrays import Array, Indices, extremes_of_blocks
from pipeline.reports.figures import Figures
from pipeline.reports.page import Figure
from pipeline.reports.plot import COLOURS, Plot, Series, StressField
from schemas.declare import Row

# About one for each pixel across. Each gives its lowest and its highest reading.
_BLOCKS = 1000
_DASHES = ("solid", "dash", "solid", "dot", "dashdot", "longdash")
_MARKS = {
    "points": ("square-open", 10),
    "corners": ("circle-open", 8),
    "dots": ("circle", 5),
    "cross": ("cross-thin-open", 16),
}
Box = tuple[float, float, float, float]


class Collected(Figures):
    """Takes the figures that a report's section would draw."""

    def __init__(self) -> None:
        self.plots: list[Row] = []

    def add(self, subject: str, kind: str, caption: str, plot: Plot | StressField) -> Figure:
        if isinstance(plot, Plot):
            self.plots.append(as_plotly(kind, caption, plot))
        return Figure(caption, "")


def as_plotly(kind: str, caption: str, plot: Plot) -> Row:
    traces, named = [], set()
    for series in plot.series:
        traces.append(as_trace(series) | {"showlegend": bool(series.label) and series.label not in named})
        named.add(series.label)
    return {
        "kind": kind,
        "caption": caption,
        "x": as_label(plot.x_label),
        "y": as_label(plot.y_label),
        "traces": traces,
    }


def as_label(text: str) -> str:
    """Plotly reads some HTML in its labels."""
    return html.escape(text, quote=False)


def as_trace(series: Series) -> Row:
    colour = {"trace": "#8a8a8a", "guide": "black"}.get(series.kind, COLOURS[series.style % len(COLOURS)])
    width = {"line": 2.5, "trace": 1}.get(series.kind, 1.5)
    line = {"color": colour, "width": width, "dash": _DASHES[series.style % len(_DASHES)], "simplify": False}
    trace = {"x": numbers(series.x), "y": numbers(series.y), "mode": "lines", "line": line, "meta": series.kind}
    trace |= {"name": as_label(series.label), "legendgroup": as_label(series.label)}
    if series.kind == "band":
        outline = {"x": numbers([*series.x, *series.x[::-1]]), "y": numbers([*series.y, *series.high[::-1]])}
        return trace | outline | {"fill": "toself", "fillcolor": f"{colour}30", "line": {"width": 0}}
    if series.kind in _MARKS:
        symbol, size = _MARKS[series.kind]
        trace["marker"] = {"color": colour, "symbol": symbol, "size": size}
        trace["mode"] = "lines+markers" if series.kind == "corners" else "markers"
    return trace


def numbers(values: object) -> list[float | None]:
    """A gap is None, which JSON can carry."""
    array = np.asarray(values, float)
    return list(np.where(np.isfinite(array), array.astype(object), None))  # type: ignore[call-overload]


def along(values: Array, start: int, stop: int) -> Indices:
    """The places to draw of a channel between two samples."""
    part = values[start:stop]
    if np.isnan(part).any():
        places = np.flatnonzero(~np.isnan(part))
        return start + places[extremes_of_blocks(part[places], _BLOCKS)]
    return start + extremes_of_blocks(part, _BLOCKS)


def within(x: Array, y: Array, box: Box | None, first: int = 0) -> Row:
    """The part of a curve that the `box` shows, with a gap wherever it leaves. `first` numbers its first sample."""
    is_shown = np.isfinite(x) & np.isfinite(y)
    if box:
        is_hidden = np.zeros(len(x) - 1, bool)
        # A step is hidden if both its ends lie beyond the same edge.
        for beyond in (x < box[0], x > box[1], y < box[2], y > box[3]):
            is_hidden |= beyond[1:] & beyond[:-1]
        is_shown &= ~(np.append(is_hidden, True) & np.append(True, is_hidden))
    starts, stops = np.flatnonzero(np.diff(is_shown, prepend=False, append=False)).reshape(-1, 2).T
    shown = (x, y) if is_shown.all() else (x[is_shown], y[is_shown])
    shown_stops = np.cumsum(stops - starts)
    # Each visit to the box keeps its ends, unless the visits are only noise at its edge.
    ends = [shown_stops[:-1] - 1, shown_stops[:-1]] if len(stops) <= _BLOCKS else []
    kept = np.unique(np.concatenate([*(extremes_of_blocks(values, _BLOCKS) for values in shown), *ends]))
    visits = np.searchsorted(shown_stops, kept, "right")
    places, gaps = kept + (stops - shown_stops)[visits], 1 + np.flatnonzero(np.diff(visits))
    columns = {"x": x[places], "y": y[places], "customdata": (first + places).astype(float)}
    drawn: Row = {name: numbers(np.insert(values, gaps, np.nan)) for name, values in columns.items()}
    return drawn | {"count": len(shown[0])}
