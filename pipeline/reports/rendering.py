"""A matplotlib figure as SVG and PNG: rendered once for each."""

import io
import struct
import zlib
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

_PNG_DPI = 220
# The PNG standard's signature, and its codes for a colour type and a filter.
_PNG_START, _RGB, _LESS_THE_ROW_ABOVE = b"\x89PNG\r\n\x1a\n", 2, 2


class _Canvas(FigureCanvasAgg):
    """matplotlib remembers a text's size for each renderer, so figures of one size share theirs."""

    def get_renderer(self) -> RendererAgg:
        return _renderer(*self.get_width_height(physical=True), self.figure.dpi)


@lru_cache(maxsize=4)
def _renderer(width: int, height: int, dpi: float) -> RendererAgg:
    return RendererAgg(width, height, dpi)


def new_figure(width_in: float, height_in: float) -> Figure:
    figure = Figure(figsize=(width_in, height_in), dpi=_PNG_DPI)
    _Canvas(figure)
    return figure


def render(figure: Figure) -> tuple[bytes, bytes]:
    canvas, svg = figure.canvas, io.BytesIO()
    assert isinstance(canvas, _Canvas)
    canvas.draw()
    png = as_png(np.asarray(canvas.buffer_rgba()), _PNG_DPI)
    # With any engine, even the one called "none", savefig would first draw the figure once more for nothing.
    figure.set_layout_engine(None)
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Type": None, "Format": None})
    return svg.getvalue(), png


def as_png(rgba: np.ndarray, dpi: int) -> bytes:
    """Without the alpha. Pillow tries five filters on each row, which takes three times as long for the same size."""
    height, width, _ = rgba.shape
    rows = np.empty((height, 1 + 3 * width), np.uint8)
    rows[:, 0] = _LESS_THE_ROW_ABOVE
    for colour in range(3):
        rows[0, 1 + colour :: 3] = rgba[0, :, colour]
        np.subtract(rgba[1:, :, colour], rgba[:-1, :, colour], out=rows[1:, 1 + colour :: 3])
    # Runs of one colour are all that is worth looking for in a plot.
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    per_metre = round(dpi / 0.0254)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, _RGB, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + packer.compress(rows.data) + packer.flush(),
        b"IEND",
    )
    return _PNG_START + b"".join(struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
