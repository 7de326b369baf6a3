"""One row's record: what the program decided, over its samples, and the choices that overrule it."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from pipeline.inbox.campaign import Entry
from pipeline.inbox.choices import COLUMNS
from pipeline.inbox.source import Source
from pipeline.ingest.logger.record import Record, address
from pipeline.ingest.logger.to_signals import frame_signals
from pipeline.ingest.signals import FrameSignals
from pipeline.notes import Refusal, StrutlabError
from pipeline.reports.plot import Plot, Series
from pipeline.reports.sections import lateral, struts
from pipeline.store.campaign_data import CampaignData
from pipeline.store.samples import read_samples
from pipeline.workbench import plots
from pipeline.workbench.bench import Bench
from schemas.declare import Row
from schemas.sheets import FRAMES, SHEETS

# A smaller file is read again within a second, so its raw channels are shown unasked.
_QUICK_BYTES = 2**25
_MOST_CHANNELS = 16
_STAGES = {"frames": "lateral_test", "specimens": "specimen"}
_END_MARKS = {"first_line": "start", "last_line": "end"}
_samples = lru_cache(maxsize=1)(read_samples)


class _Data(CampaignData):
    """Keeps the last samples, since every zoom needs them again."""

    def samples(self, stage: str, subject: str) -> dict[str, np.ndarray]:
        path: Path | None = self._sample_files.get((stage, subject))
        return _samples(path) if path else {}


class RecordView:
    def __init__(self, bench: Bench, campaign: str, sheet: str, subject: str) -> None:
        self.bench, self.w, self.name, self.sheet, self.subject = bench, bench.w, campaign, sheet, subject
        self.campaign = bench.campaign(campaign)
        ids = {own.name: own.id for own in SHEETS}
        entries = self.campaign.entries.get(sheet, []) if self.campaign else []
        entry: Entry | None = next((e for e in entries if e.row.values[ids[sheet]] == subject), None)
        if not (self.campaign and entry and entry.source):
            raise StrutlabError("bench.no_record", name=subject)
        self.entry, self.source = entry, entry.source
        self.size = sum(self.campaign.manifest.files[file.name].size for file in entry.source.files)

    def page(self) -> Row:
        with self.bench.database() as database:
            data = _Data(database, self.name)
            problems = [row for row in data.rows("problems") if row["subject"] == self.subject]
            figures = self._frame_plots(data) if self.sheet == FRAMES.name else self._specimen_plots(data)
            results = data.of("frame_results", {"frame_id": self.subject}) if self.sheet == FRAMES.name else []
            marks = data.of("record_marks", {"frame_id": self.subject}) if results else []
        decided = dict(results[0]) if results else {}
        decided |= {name: m["line"] for m in marks for name, mark in _END_MARKS.items() if m["mark"] == mark}
        values = self.entry.row.values
        fields = [
            {"column": column, "value": values[name], "decided": decided.get(name)}
            | {"is_typed": values[name] is not None and name not in self.entry.chosen}
            for name, column in COLUMNS[self.sheet].items()
        ]
        page = {"name": self.name, "sheet": self.sheet, "subject": self.subject, "file": self.source.file}
        is_quick = self.size <= _QUICK_BYTES or not figures
        return page | {"problems": problems, "plots": figures, "fields": fields, "is_quick": is_quick}

    def _frame_plots(self, data: CampaignData) -> list[Row]:
        figures = plots.Collected()
        for frame in (row for row in data.rows("frames") if row["frame_id"] == self.subject):
            for section in (lateral.record_figure, lateral.wall_figure, struts.fit_section):
                section(data, figures, frame, self.w)
        for plot in (plot for plot in figures.plots if plot["kind"] == "record"):
            plot["traces"] += map(self._peak, data.of("frame_results", {"frame_id": self.subject}))
        return [plot for plot in figures.plots if plot["kind"] != "residuals"]

    def _peak(self, row: Row) -> Row:
        sign, label = (
            -1 if row["direction"] == "pull" else 1,
            f"{self.w('Peak')}: {self.w.value(row['peak_load_kn'])} kN",
        )
        x, y = (sign * np.array([row[name]], float) for name in ("displacement_at_peak_mm", "peak_load_kn"))
        return plots.as_trace(Series(x, y, label, 2, "corners"))

    def _specimen_plots(self, data: CampaignData) -> list[Row]:
        row = next((row for row in data.rows("specimen_results") if row["specimen_id"] == self.subject), None)
        if not row or "stress_mpa" not in (samples := data.samples("specimen", self.subject)):
            return []
        (x, stress), w = _axes(samples), self.w
        peak = int(stress.argmax())
        series = [
            Series([], [], w("Record"), kind="trace"),
            Series([x[peak]], [stress[peak]], f"{w('Peak')}: {w.value(float(stress[peak]))} MPa", 1, "points"),
        ]
        if "strain" in samples and row["modulus_mpa"]:
            read, whole = np.array([row["modulus_from_mpa"], row["modulus_to_mpa"]]), np.array([0, stress[peak]])
            series.append(
                Series(
                    100 * whole / row["modulus_mpa"],
                    whole,
                    f"{w('Modulus line')}: {w.value(row['modulus_mpa'])} MPa",
                    kind="guide",
                )
            )
            series.append(Series(100 * read / row["modulus_mpa"], read, w("Range of the modulus"), 0, "corners"))
        plot = Plot(w("Strain (%)") if "strain" in samples else w("Sample"), w("Stress (MPa)"), series)
        return [plots.as_plotly("record", "", plot)]

    def trace(self, box: plots.Box | None) -> Row:
        """The samples that were analysed, as far as the box shows them."""
        with self.bench.database() as database:
            data = _Data(database, self.name)
            samples = data.samples(_STAGES[self.sheet], self.subject)
            marks = data.of("record_marks", {"frame_id": self.subject}) if self.sheet == FRAMES.name else []
        if not samples:
            return {"x": [], "y": [], "customdata": [], "count": 0}
        start, stop = [mark["sample"] for mark in marks if mark["mark"] in _END_MARKS.values()] or [1, None]
        x, y = (values[start - 1 : stop] for values in _axes(samples))
        return plots.within(x, y, box, start)

    def channels(self, low: float | None, high: float | None) -> Row:
        """The file's channels as logged, by row, whatever first_line and last_line say."""
        record = self._whole()
        start, stop = max(0, int(low or 0) - 2), min(record.rows, int(record.rows if high is None else high) + 1)
        found = []
        for index, channel in enumerate(record.channels):
            name, unit = address(record, channel), channel.unit.symbol if channel.unit else None
            own: Row = {"name": name, "unit": unit, "label": plots.as_label(f"{name} ({unit or '?'})")}
            own["quantity"] = channel.quantity if channel.unit and channel.unit.is_physical else None
            if index < _MOST_CHANNELS and channel is not record.clock and start < stop:
                places = plots.along(channel.values, start, stop)
                own |= {"x": (places + 1).tolist(), "y": plots.numbers(channel.values[places])}
                own["customdata"] = record.lines.lines(places).tolist()
            found.append(own)
        return {"channels": found, "count": stop - start}

    def reading(self, sample: int) -> Row:
        """A sample of the analysed record as the file has it, which is how the sheet's columns count."""
        values = self.entry.row.values
        names = ("load_channel", "displacement_channel", "base_slip_channel")
        channels = tuple(values[name] or getattr(self.source.settings, name) for name in names)
        signals = _signals(
            self.source, (values["record"], values["first_line"], values["last_line"], self.subject), channels
        )
        index = min(max(sample, 1), len(signals.load_n)) - 1
        logged = {"load_zero_kn": signals.load_n[index] / 1e3, "displacement_zero_mm": signals.displacement_mm[index]}
        return dict.fromkeys(_END_MARKS, signals.line(index)) | {name: float(f"{v:.6g}") for name, v in logged.items()}

    def _whole(self) -> Record:
        # Where the file holds several records and none is chosen, its first shows what the channels are.
        with suppress(Refusal):
            return _record(self.source, self.entry.row.values["record"], None, None, self.subject)
        return _record(self.source, 1, None, None, self.subject)


def _axes(samples: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    if "displacement_mm" in samples:
        return samples["displacement_mm"], samples["load_kn"]
    stress = samples["stress_mpa"]
    return 100 * samples["strain"] if "strain" in samples else np.arange(1.0, len(stress) + 1), stress


@lru_cache(maxsize=1)
def _record(source: Source, *which: int | str | None) -> Record:
    return source.record(*which)  # type: ignore[arg-type]


@lru_cache(maxsize=1)
def _signals(source: Source, which: tuple, channels: tuple) -> FrameSignals:
    # A record of drift needs a height to be read, and any height gives the same lines.
    return frame_signals(_record(source, *which), channels[0], channels[1], channels[2], 1.0)
