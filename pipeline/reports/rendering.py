"""A matplotlib figure as SVG and PNG: rendered once for each."""

import io
import zlib
from functools import lru_cache

from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

_PNG_DPI = 220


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
    svg, png = io.BytesIO(), io.BytesIO()
    canvas = figure.canvas
    assert isinstance(canvas, _Canvas)
    canvas.draw()
    # Runs of one colour are all that is worth looking for in a plot, and the default search takes twice as long.
    pixels = Image.frombuffer("RGBA", canvas.get_width_height(physical=True), canvas.buffer_rgba()).convert("RGB")
    pixels.save(png, "png", dpi=(_PNG_DPI, _PNG_DPI), compress_type=zlib.Z_RLE)
    # With any engine, even the one called "none", savefig would first draw the figure once more for nothing.
    figure.set_layout_engine(None)
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None, "Type": None, "Format": None})
    return svg.getvalue(), png.getvalue()
