"""A report's figures on disk: as SVG and PNG for a thesis, and drawn again only when their data changes."""

import base64
import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pipeline.reports.page import Figure
from pipeline.reports.plot import Plot, StressField, digest
from pipeline.reports.state import drawing_code
from pipeline.store.folder import marked_name, replacing, safe_name
from pipeline.store.held_files import remove
from pipeline.wording import Wording


@dataclass(frozen=True)
class Undrawn:
    name: str
    plot: Plot | StressField
    figure: Figure


class Figures:
    """Each of `undrawn` must be drawn and given to `keep` before the page is written."""

    def __init__(self, folder: Path, w: Wording, redraw: bool) -> None:
        self.folder, self.w, self.redraw = folder, w, redraw
        self.undrawn: list[Undrawn] = []
        self._drawn: dict[str, str] = {}
        self._before: dict[str, str] = {}
        with suppress(OSError, ValueError):
            self._before = json.loads((folder / "drawn.json").read_bytes())

    def add(self, subject: str, kind: str, caption: str, plot: Plot | StressField) -> Figure:
        name = self._name(subject, kind)
        state = self._drawn[name] = digest(plot, self.w.language, drawing_code())
        paths = self._paths(name)
        if self.redraw or self._before.get(name) != state or not all(path.exists() for path in paths):
            self.undrawn.append(Undrawn(name, plot, Figure(caption, "")))
            return self.undrawn[-1].figure
        return Figure(caption, _embedded(paths[0].read_bytes()))

    def keep(self, undrawn: Undrawn, svg: bytes, png: bytes) -> None:
        # Forgotten first, so that an interrupted run cannot leave a new drawing under an old digest.
        remove(self.folder / "drawn.json")
        for path, content in zip(self._paths(undrawn.name), (svg, png), strict=True):
            with replacing(path, durable=False) as file:
                file.write(content)
        undrawn.figure.source = _embedded(svg)

    def close(self) -> None:
        """Remove the figures that the report no longer has."""
        for name in self._before.keys() - self._drawn.keys():
            for path in self._paths(name):
                remove(path)
        with replacing(self.folder / "drawn.json", durable=False) as file:
            file.write(json.dumps(self._drawn).encode())

    def _name(self, subject: str, kind: str) -> str:
        """Names that differ only in case are one file on Windows."""
        name = f"{safe_name(subject)}.{kind}"
        if any(other != name and other.lower() == name.lower() for other in self._drawn):
            return f"{marked_name(subject)}.{kind}"
        # Removed now, since removing it at the end would take the new drawing with it.
        for earlier in [other for other in self._before if other != name and other.lower() == name.lower()]:
            del self._before[earlier]
            for path in self._paths(earlier):
                remove(path)
        return name

    def _paths(self, name: str) -> list[Path]:
        return [self.folder / f"{name}.{ending}" for ending in ("svg", "png")]


def _embedded(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
