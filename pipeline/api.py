"""The Python interface. Tables in and out are DataFrames whose columns are named as in the store's views."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from pipeline.curves.arrays import Curve
from pipeline.curves.lateral_test import DIRECTIONS, reduce_lateral_test
from pipeline.events import Event, Notice, listening
from pipeline.inbox.single_files import reading, settings_near
from pipeline.ingest.logger.excerpt import pick_record
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.to_signals import frame_signals, specimen_signals
from pipeline.language import terminal_wording
from pipeline.notes import Refusal, StrutlabError
from pipeline.results.curve_rows import curves_by_direction, point_rows
from pipeline.results.fit import fit_outcome
from pipeline.results.outcome import Outcome
from pipeline.results.wall import MUST_MATCH, Tested, wall_outcome
from pipeline.runs import run as running
from pipeline.runs.due import RunOptions
from pipeline.runs.prediction import COLUMNS, predict_sheet
from pipeline.runs.problem_list import describe_problem
from pipeline.store.folder import Store
from pipeline.store.query import user_query
from pipeline.struts.frame import Frame, StrutOptions
from pipeline.struts.names import BACKBONE
from pipeline.wording import Message, joined
from schemas.sheets import FRAMES

Location = str | PathLike[str]


@contextmanager
def _errors_worded() -> Iterator[None]:
    """An error's string stays English, for scripts. A traceback shows the terminal's language below it."""
    try:
        yield
    except StrutlabError as error:
        worded = terminal_wording()(error.text)
        if worded not in (str(error), *getattr(error, "__notes__", ())):
            error.add_note(worded)
        raise


@_errors_worded()
def read_record(
    file: Location,
    *,
    record: int | None = None,
    load_channel: str | None = None,
    displacement_channel: str | None = None,
) -> pd.DataFrame:
    """A logger file's `load_kn`, with `time_s` and `displacement_mm` where it has them: cleaned, and not yet zeroed.

    A campaign.toml beside or above the file applies. `record` counts from 1.
    """
    settings = settings_near(Path(file)).logger
    load_channel = load_channel or settings.load_channel
    with reading(Path(file)) as data:
        found = pick_record(read_logger(data, settings), record)
        try:
            both = frame_signals(found, load_channel, displacement_channel or settings.displacement_channel)
            columns, notes = (
                {"time_s": both.time_s, "load_kn": both.load_n / 1e3, "displacement_mm": both.displacement_mm},
                both.notes,
            )
        except Refusal as refusal:
            if displacement_channel:
                raise
            alone = specimen_signals(found, load_channel, None)
            columns = {"time_s": alone.time_s, "load_kn": alone.load_n / 1e3}
            notes = (*alone.notes, refusal.note.but(text=Message("no_displacement.read_anyway", why=refusal.text)))
    _warn(note.text for note in notes if note.severity != "info")
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


@_errors_worded()
def envelope(record: pd.DataFrame) -> pd.DataFrame:
    """The envelope of a record's `displacement_mm` and `load_kn`: magnitudes, with their `direction`."""
    travel, load = _checked(record, "displacement_mm", "load_kn").to_numpy(float).T
    test = reduce_lateral_test(travel, 1e3 * load)
    _warn(note.text for note in test.notes if note.severity != "info")
    rows = [
        row
        for way, c in test.envelopes.items()
        for row in point_rows({"direction": way}, c.displacement_mm, None, load_kn=c.load_n)
    ]
    return pd.DataFrame(rows, columns=["direction", "displacement_mm", "load_kn"])


@_errors_worded()
def wall_alone(
    infilled: pd.DataFrame, bare: pd.DataFrame, *, drift_height_mm: float, bare_drift_height_mm: float | None = None
) -> pd.DataFrame:
    """The infilled frame's envelope less the bare frame's at equal drift. By default both have one drift height."""

    def tested(name: str, points: pd.DataFrame, height_mm: float) -> Tested:
        frame = dict.fromkeys(MUST_MATCH) | {
            "frame_id": name,
            "drift_height_mm": _in_range("drift_height_mm", height_mm),
        }
        return Tested(name, frame, _curves(points, "load_kn"))

    reference = tested("the bare frame", bare, bare_drift_height_mm or drift_height_mm)
    outcome = wall_outcome(tested("the infilled frame", infilled, drift_height_mm), [reference], [])
    return _table(
        outcome, "wall_curves", ["direction", "drift_pct", "displacement_mm", "infilled_kn", "bare_kn", "wall_kn"]
    )


@_errors_worded()
def fit(
    wall: pd.DataFrame,
    *,
    clear_height_mm: float | None = None,
    clear_length_mm: float | None = None,
    wall_thickness_mm: float | None = None,
    em_mpa: float | None = None,
) -> pd.DataFrame:
    """The backbone fitted to a wall-alone curve, one row a parameter.

    The strut's width needs the panel and its modulus.
    """
    sizes = {
        "clear_height_mm": clear_height_mm,
        "clear_length_mm": clear_length_mm,
        "wall_thickness_mm": wall_thickness_mm,
    }
    height, length, thickness = (_in_range(name, value) for name, value in sizes.items())
    frame = Frame(height, length, thickness, em_mpa=_in_range("em_mpa", em_mpa))
    outcome = fit_outcome("", frame, _curves(wall, "wall_kn"), StrutOptions())
    outcome.tables["strut_fits"] = [row for row in outcome.tables.get("strut_fits", []) if row["model"] == BACKBONE]
    return _table(outcome, "strut_fits", ["direction", "parameter", "value", "low", "high", "unit", "status", "reason"])


@_errors_worded()
def predict(sheet: Location, *, out: Location = "outputs", siblings: bool = False) -> pd.DataFrame:
    """As `strutlab predict`: each model's strut and peak load for a frames sheet. The store is used if there is one."""
    w = terminal_wording()
    found = predict_sheet(Path(sheet), Store(Path(out)), w, siblings)
    _warn(describe_problem(problem, w) for problem in found.problems)
    return pd.DataFrame(found.rows, columns=list(COLUMNS))


@_errors_worded()
def run(raw: Location = "raw_data", *, out: Location = "outputs", reports: bool = True) -> pd.DataFrame:
    """As `strutlab run --direct`, in this process alone. Returns the store's open errors and warnings."""
    events: list[Event] = []
    with listening(events.append):
        running.run(RunOptions(Path(raw), Store(Path(out).resolve()), reports))
    _warn(Message("Note: {text}", text=event.text) for event in events if isinstance(event, Notice))
    return query("SELECT campaign, file, line, severity, code, message FROM problems WHERE severity != 'info'", out=out)


@_errors_worded()
def query(sql: str, *, out: Location = "outputs") -> pd.DataFrame:
    """As `strutlab sql`. The store is closed again at once, so that a notebook never holds up a run."""
    with user_query(Store(Path(out)), sql) as cursor:
        return cursor.df()


def _warn(messages: Iterable[str | Message]) -> None:
    for message in messages:
        # Past this function, its caller and `_errors_worded`, to the user's own line.
        warnings.warn(terminal_wording()(message) if isinstance(message, Message) else message, stacklevel=4)


def _checked(table: pd.DataFrame, *numbers: str) -> pd.DataFrame:
    if not isinstance(table, pd.DataFrame) or not set(numbers) <= set(table):
        raise StrutlabError("api.no_table", columns=joined(numbers))
    columns = table[list(numbers)].apply(pd.to_numeric, errors="coerce")
    if len(columns) < 3 or not np.isfinite(columns.to_numpy(float)).all():
        raise StrutlabError("api.too_few_rows", columns=joined(numbers))
    return columns


def _curves(table: pd.DataFrame, load: str) -> dict[str, Curve]:
    points = _checked(table, "displacement_mm", load)
    if "direction" not in table or not set(table["direction"]) <= DIRECTIONS.keys():
        raise StrutlabError("api.no_direction")
    curves = curves_by_direction(points.assign(direction=table["direction"]).to_dict("records"), load)
    if any(curve.displacement_mm[0] != 0 or (np.diff(curve.displacement_mm) <= 0).any() for curve in curves.values()):
        raise StrutlabError("api.not_a_curve")
    return curves


def _table(outcome: Outcome, name: str, columns: list[str]) -> pd.DataFrame:
    w = terminal_wording()
    _warn(w.problem(problem) for problem in outcome.tables.get("problems", []) if problem["severity"] != "info")
    return pd.DataFrame(outcome.tables.get(name, []), columns=columns)


def _in_range(name: str, value: float | None) -> float | None:
    """As the frames sheet would have it."""
    column = next(column for column in FRAMES.columns if column.name == name)
    if value is not None and not (column.minimum or 0) <= value <= (column.maximum or np.inf):
        raise StrutlabError("api.out_of_range", name=name, value=str(value), low=column.minimum, high=column.maximum)
    return value
