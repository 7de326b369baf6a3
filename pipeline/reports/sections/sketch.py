"""A frame's elevation to scale, with its sizes and its strut."""

import base64
import math
from typing import NamedTuple

from pipeline.reports.page import Figure, template
from pipeline.reports.precision import as_read
from pipeline.wording import Wording
from schemas.declare import Row

# In the drawing's own pixels. The margins hold the dimension lines, which stand a gap from the frame.
_WIDTH, _TALLEST, _MARGIN, _GAP = 480, 250, 55, 22
# A label is about 30 pixels long, and so does not fit on a shorter line.
_SHORT_LINE = 30


class _Label(NamedTuple):
    x: float
    y: float
    text: str | None
    turn: float = 0


def _box(x: float, y: float, width: float, height: float) -> dict[str, float]:
    return {"x": round(x, 1), "y": round(y, 1), "width": round(width, 1), "height": round(height, 1)}


def _line(*ends: float) -> dict[str, float]:
    return {name: round(end, 1) for name, end in zip(("x1", "y1", "x2", "y2"), ends, strict=True)}


def sketch(frame: Row, strut_width_mm: float | None, w: Wording) -> Figure | None:
    """A member whose depth is not known is left out."""
    length_mm, height_mm = frame["clear_length_mm"], frame["clear_height_mm"]
    if not (length_mm and height_mm):
        return None
    has_frame, has_wall = frame["kind"] != "wall", frame["kind"] != "bare"
    column_mm, beam_mm = (has_frame * (frame[name] or 0.0) for name in ("column_depth_mm", "beam_depth_mm"))
    scale = min((_WIDTH - 2 * _MARGIN) / (length_mm + 2 * column_mm), _TALLEST / (height_mm + beam_mm))
    length, height, column, beam = (scale * size for size in (length_mm, height_mm, column_mm, beam_mm))
    left, top = (_WIDTH - length) / 2, _GAP + beam
    right, bottom = left + length, top + height
    under, beside = bottom + _GAP + 4, left - column - _GAP
    dimensions, labels = [], []
    for start, end, size in (
        (left - column, left, column_mm),
        (left, right, length_mm),
        (right, right + column, column_mm),
    ):
        if size:
            dimensions.append(_line(start, under, end, under))
            labels.append(
                _Label((start + end) / 2, under + (18 if end - start < _SHORT_LINE else -6), as_read(size, w))
            )
    for start, end, size in ((top - beam, top, beam_mm), (top, bottom, height_mm)):
        if size:
            dimensions.append(_line(beside, start, beside, end))
            labels.append(_Label(beside - 8, (start + end) / 2, as_read(size, w), -90))
    caption = [w("{frame_id}: elevation to scale, in mm.", frame_id=frame["frame_id"])]
    if has_wall and frame["wall_thickness_mm"]:
        caption.append(w("The wall is {thickness} mm thick.", thickness=as_read(frame["wall_thickness_mm"], w)))
    strut = opening = None
    if strut_width_mm:
        strut = _line(left, top, right, bottom) | {"stroke-width": round(scale * strut_width_mm, 1)}
        angle = math.degrees(math.atan2(height, length))
        labels.append(_Label(left + length / 2, top + height / 2 + 4, f"w = {w.value(strut_width_mm)}", angle))
        caption.append(w("The band is the recommended strut, at {angle:.1f}°.", angle=angle))
    if has_wall and frame["opening_width_mm"] and frame["opening_height_mm"]:
        sizes = frame["opening_width_mm"], frame["opening_height_mm"]
        across, up = (scale * size for size in sizes)
        opening = _box(left + (length - across) / 2, top + (height - up) / 2, across, up)
        size = " × ".join(str(as_read(size, w)) for size in sizes)
        caption.append(w("The opening, {size}, is drawn in the middle: its place is not recorded.", size=size))
    drawn = template("sketch.svg").render(
        width=_WIDTH,
        height=round(under + _GAP),
        panel=_box(left, top, length, height),
        outline=has_frame and _box(left - column, top - beam, length + 2 * column, height + beam),
        ground=_line(left - column - 10, bottom, right + column + 10, bottom),
        has_wall=has_wall,
        strut=strut,
        opening=opening,
        dimensions=dimensions,
        labels=labels,
    )
    return Figure(" ".join(caption), "data:image/svg+xml;base64," + base64.b64encode(drawn.encode()).decode())
