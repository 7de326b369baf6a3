"""A plot's ticks, labels and margins, found in one pass.

matplotlib chooses the ticks and words them. Its own axes and constrained layout would then measure each label a dozen
times and build five artists a tick, which takes as long as all the rest of a figure. Lengths here are in points.
"""

from dataclasses import dataclass
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib import markers
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy

# matplotlib's own lengths, so that a stress field, which it lays out, looks the same.
_MARK, _MINOR_MARK, _TO_NUMBER, _TO_LABEL, _EDGE = 3.5, 2.0, 7.0, 4.0, 3.0
# The figure grows if a long legend would leave its curves less height than this.
_LOWEST_AXES = 110.0
_Side = Literal["left", "bottom", "top"]


@dataclass(frozen=True)
class Scale:
    """Numbers along an edge. `places` are in the data's units."""

    label: str
    places: list[float]
    numbers: list[str]


def lay_out(figure: Figure, axes: Axes, legend: Legend | None, top: Scale | None) -> None:
    width, height = 72 * figure.get_size_inches()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_visible(False)
    x_numbers, below = _edge(axes, "bottom", _scale(axes.xaxis))
    top_numbers, above = _edge(axes, "top", top) if top else ([], 0.0)
    bottom = below + _EDGE + (_box(legend).height + 2 * _EDGE if legend else 0)
    # Room for half of a number that stands at the very top.
    above = _EDGE + max(above, matplotlib.rcParams["font.size"] / 2)
    for_y_label = _box(axes.yaxis.label).height - 2 * (min(above, below) - _EDGE)
    height = max(height, np.ceil(bottom + max(_LOWEST_AXES, for_y_label) + above))
    figure.set_size_inches(width / 72, height / 72)

    def place(left: float, right: float) -> None:
        axes.set_position((left / width, bottom / height, (right - left) / width, (height - above - bottom) / height))

    place(0, width)  # How many ticks fit depends on the height.
    left = _EDGE + _edge(axes, "left", _scale(axes.yaxis))[1]
    place(left, width - _EDGE)
    overhang = max((_box(text).x1 - width + _EDGE for text in x_numbers[-1:] + top_numbers[-1:]), default=0)
    place(left, width - _EDGE - max(overhang, 0))


def in_view(places: Any, limits: tuple[float, float]) -> list[float]:
    low, high = sorted(limits)
    rounding = 1e-10 * (high - low)
    return [float(place) for place in places if low - rounding <= place <= high + rounding]


def _scale(axis: Axis) -> Scale:
    places = in_view(axis.get_majorticklocs(), axis.get_view_interval())
    return Scale(axis.get_label_text(), places, axis.get_major_formatter().format_ticks(places))


def _edge(axes: Axes, side: _Side, scale: Scale) -> tuple[list[Text], float]:
    """Draws a scale. Returns its numbers, and how far it reaches out from the axes."""
    _lines(axes, side, scale.places)
    numbers = [_text(axes, side, *own, _TO_NUMBER) for own in zip(scale.places, scale.numbers, strict=True)]

    def depth(text: Text) -> float:
        return float(_box(text).width if side == "left" else _box(text).height)

    # Numbers in a row are equally high, so the first will do.
    reach = _TO_NUMBER + max(map(depth, numbers if side == "left" else numbers[:1]), default=0) + _TO_LABEL
    return numbers, reach + depth(_text(axes, side, None, scale.label, reach))


def _lines(axes: Axes, side: _Side, places: list[float]) -> None:
    """The marks, and the grid."""
    is_left = side == "left"
    axis = axes.yaxis if is_left else axes.xaxis
    transform = axes.get_yaxis_transform() if is_left else axes.get_xaxis_transform()

    def add(along: Any, across: Any, **look: Any) -> None:
        x, y = (across, along) if is_left else (along, across)
        axes.add_artist(Line2D(x, y, transform=transform, zorder=0.5, **look))

    marker = {"left": markers.TICKLEFT, "bottom": markers.TICKDOWN, "top": markers.TICKUP}[side]
    marks = {"marker": marker, "color": "black", "linestyle": "", "clip_on": False}
    add(places, [float(side == "top")] * len(places), markersize=_MARK, markeredgewidth=0.8, **marks)
    if side == "top":
        return
    add(np.repeat(places, 3), [0, 1, np.nan] * len(places), color=matplotlib.rcParams["grid.color"], linewidth=0.8)
    if axis.get_scale() == "log":
        minor = in_view(axis.get_minorticklocs(), axis.get_view_interval())
        add(minor, [0] * len(minor), markersize=_MINOR_MARK, markeredgewidth=0.6, **marks)


def _text(axes: Axes, side: _Side, place: float | None, text: str, out: float) -> Text:
    """A number at its `place`, or without one the edge's label."""
    base = axes.get_yaxis_transform() if side == "left" else axes.get_xaxis_transform()
    base, along = (axes.transAxes, 0.5) if place is None else (base, place)
    look: dict[str, Any]
    if side == "left":
        at, shift = (0.0, along), (-out, 0.0)
        look = {"ha": "right", "va": "center_baseline"}
        if place is None:
            look = {"ha": "center", "va": "bottom", "rotation": 90, "rotation_mode": "anchor"}
    elif side == "top":
        at, shift, look = (along, 1.0), (0.0, out), {"ha": "center", "va": "bottom"}
    else:
        at, shift, look = (along, 0.0), (0.0, -out), {"ha": "center", "va": "top"}
    shifted = offset_copy(base, axes.get_figure(root=True), *shift, units="points")
    drawn = Text(*at, text, transform=shifted, clip_on=False, **look)
    axes.add_artist(drawn)
    return drawn


def _box(artist: Text | Legend) -> Bbox:
    figure = artist.get_figure(root=True)
    assert figure
    return Bbox(artist.get_window_extent().get_points() * 72 / figure.dpi)
