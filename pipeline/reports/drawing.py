"""Draws a plot in the one style that all figures have."""

import warnings
from datetime import date
from typing import Any

import matplotlib
import numpy as np
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from pipeline.reports.layout import Scale, in_view, lay_out
from pipeline.reports.plot import COLOURS, Plot, Series, StressField
from pipeline.reports.rendering import new_figure, render
from pipeline.wording import Wording

_DASHES = (
    (),
    (5, 2),
    (),
    (1.2, 1.5),
    (6, 1.5, 1.2, 1.5),
    (2.8, 1.5),
    (9, 2),
    (5, 1.5, 1.2, 1.5, 1.2, 1.5),
    (1, 3),
    (12, 2, 3, 2),
    (3, 3),
)
_MARKERS = "os^DvPX<>"
_WIDTH_IN, _LONGEST_LABEL = 5.0, 30
_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "svg.fonttype": "none",
    "svg.hashsalt": "strutlab",
    "text.parse_math": False,  # An id may hold a $.
    "text.hinting": "no_hinting",  # It is for screens' coarse pixels, and slow.
    "text.usetex": False,
    "axes.titley": 1.0,  # There are no titles, but finding a place for one measures every label.
    "grid.color": "#e3e3e3",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "path.simplify_threshold": 0.25,
}


def draw(plot: Plot | StressField, w: Wording) -> tuple[bytes, bytes]:
    """As SVG and as PNG."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A glyph that the font lacks still shows in the SVG.
        figure = new_figure(_WIDTH_IN, plot.height_in)
        if isinstance(plot, Plot):
            _draw_plot(figure, plot, w)
        else:
            _draw_field(figure, plot, w)
        return render(figure)


def _draw_plot(figure: Figure, plot: Plot, w: Wording) -> None:
    axes = figure.subplots()
    handles = {series.label: _draw_series(axes, series) for series in plot.series}
    handles.pop("", None)
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label, **{f"{name}scale": "log" for name in plot.log})
    axes.set_xlim(*((0, plot.x_limit) if plot.x_limit else (None, None)))
    _number(axes.yaxis, w)
    if isinstance(next(iter(plot.series[0].x)), date):
        axes.xaxis.set_major_locator(dates.AutoDateLocator(minticks=2, maxticks=5))
        axes.xaxis.set_major_formatter(dates.DateFormatter("%Y-%m-%d"))
    else:
        _number(axes.xaxis, w)
    legend = None
    if handles:
        labels = [label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…" for label in handles]
        columns = max(2, min(4, 64 // (max(map(len, labels)) + 7)))
        legend = figure.legend(
            list(handles.values()),
            labels,
            loc="lower center",
            ncols=columns,
            handlelength=2.6,
            columnspacing=1.2,
        )
    lay_out(figure, axes, legend, _drift(axes, plot.drift_height_mm, w) if plot.drift_height_mm else None)


def _drift(axes: Axes, height_mm: float, w: Wording) -> Scale:
    low, high = (100 * x / height_mm for x in axes.get_xlim())
    drifts = in_view(ticker.AutoLocator().tick_values(low, high), (low, high))
    return Scale(w("Drift (%)"), [own * height_mm / 100 for own in drifts], [_worded(own, w) for own in drifts])


def _draw_field(figure: Figure, field: StressField, w: Wording) -> None:
    figure.set_layout_engine("constrained")
    axes = figure.subplots()
    (xs, across), (ys, up) = (np.unique(values, return_inverse=True) for values in (field.x, field.y))
    values, angles = np.full((2, len(ys), len(xs)), np.nan)
    values[up, across], angles[up, across] = field.values, np.radians(field.angles_deg)
    levels = ticker.MaxNLocator(8).tick_values(0, np.nanmax(values, initial=1e-6))
    # Cut short of its darkest, so that the black strokes show on all of it.
    colours = ListedColormap(matplotlib.colormaps["YlOrBr"](np.linspace(0.08, 0.72, 64)))
    solid = np.full_like(values, np.nan)
    solid[up, across] = 0.5
    axes.contourf(xs, ys, solid, levels=[0, 1], colors="#d0d0d0")
    bar = figure.colorbar(axes.contourf(xs, ys, values, levels=levels, cmap=colours), label=field.label)
    spacing = max(np.ptp(xs), np.ptp(ys)) / 14
    rows, columns = (np.unique(np.searchsorted(own, np.arange(spacing / 2, own[-1], spacing))) for own in (ys, xs))
    stroke = np.where(values > 0, angles, np.nan)[np.ix_(rows, columns)]
    heads: dict[str, Any] = {"headwidth": 0, "headlength": 0, "headaxislength": 0}
    axes.quiver(
        xs[columns],
        ys[rows],
        np.cos(stroke),
        np.sin(stroke),
        pivot="middle",
        units="xy",
        scale=1.4 / spacing,
        width=spacing / 18,
        **heads,
    )
    axes.set(xlabel="x (mm)", ylabel="y (mm)", aspect="equal")
    _number(bar.ax.yaxis, w)


def _number(axis: Axis, w: Wording) -> None:
    if axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high / low > 5 else (1, 1.5, 2, 3, 5, 7)))
        axis.set_minor_formatter(ticker.NullFormatter())
    axis.set_major_formatter(lambda value, _: _worded(value, w))


def _worded(value: float, w: Wording) -> str:
    return w.decimals(f"{round(value, 12) + 0:g}").replace("-", "−")


def _draw_series(axes: Axes, series: Series) -> Artist:
    colour = COLOURS[series.style % len(COLOURS)]
    if series.kind == "band":
        return axes.fill_between(series.x, series.y, series.high, color=colour, alpha=0.18, linewidth=0)
    line = {"color": colour, "dashes": _DASHES[series.style % len(_DASHES)]}
    marker = {"marker": _MARKERS[series.style % len(_MARKERS)], "markersize": 4.5, "markerfacecolor": "none"}
    looks: dict[str, dict] = {
        "line": {**line, "linewidth": 2.2 if series.style == 2 else 1.5},
        "thin": {**line, "linewidth": 1.1},
        "corners": {**line, **marker, "linewidth": 1.4},
        "points": {**marker, "color": colour, "linestyle": ""},
        "dots": {"color": colour, "linestyle": "", "marker": ".", "markersize": 3.5},
        "cross": {"color": colour, "linestyle": "", "marker": "+", "markersize": 11, "zorder": 3},
        "trace": {"color": "#a6a6a6", "linewidth": 0.5},
        "guide": {"color": "black", "linewidth": 0.7, "dashes": line["dashes"]},
    }
    return axes.plot(series.x, series.y, **looks[series.kind])[0]
