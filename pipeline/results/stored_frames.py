"""The store's frames with what their tests measured, as the jobs that reach across campaigns need them."""

from pipeline.engine.jobs import Key
from pipeline.inbox.settings import read_settings
from pipeline.results.frame import as_frame
from pipeline.store.ledger import Origin
from pipeline.store.reading import Database
from pipeline.struts.calibration import MeasuredPeak, is_usable
from pipeline.struts.frame import StrutOptions
from schemas.declare import Row

_FRAMES = """
    SELECT * FROM frames
    LEFT JOIN (SELECT campaign, frame_id, avg(peak_load_kn) AS measured_peak_kn FROM frame_results GROUP BY ALL)
        USING (campaign, frame_id)
    LEFT JOIN (SELECT campaign, frame_id, avg(peak_load_kn) AS measured_wall_kn FROM wall_results GROUP BY ALL)
        USING (campaign, frame_id)
    ORDER BY campaign, frame_id
"""


def stored_frames(database: Database) -> dict[Key, Row]:
    return {(row["campaign"], row["frame_id"]): row for row in database.rows(_FRAMES)}


def sound_frames(database: Database) -> dict[Key, Row]:
    return {key: row for key, row in stored_frames(database).items() if row["status"] != "rejected"}


def strut_options(database: Database) -> dict[str, StrutOptions]:
    """By campaign, from its stored settings."""
    rows = database.rows("SELECT campaign, settings FROM campaigns WHERE campaign IN (SELECT campaign FROM frames)")
    return {row["campaign"]: read_settings((row["settings"] or "").encode()).struts for row in rows}


def measured_peaks(frames: dict[Key, Row]) -> list[MeasuredPeak]:
    """The real tests that the calibrated model may learn from."""
    tested = [
        row
        for row in frames.values()
        if row["kind"] == "infilled" and row["status"] == "ok" and row["measured_peak_kn"]
    ]
    peaks = [
        MeasuredPeak(row["series"], as_frame(row), 1e3 * row["measured_peak_kn"])
        for row in tested
        if not row["synthetic"]
    ]
    return [peak for peak in peaks if is_usable(peak.frame)]


def origin_of(row: Row) -> Origin:
    return Origin(**{name: row[name] for name in Origin._fields if name != "reading"})
