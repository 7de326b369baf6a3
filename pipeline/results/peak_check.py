"""A frame's peak against what its sizes allow. A recorded peak is only warned of, since the record is evidence."""

from collections.abc import Iterator

from pipeline.engine.jobs import Job
from pipeline.notes import Note
from pipeline.results.frame import as_frame
from pipeline.results.outcome import only_problems
from pipeline.results.planning import Kind, Lab
from pipeline.results.stored_frames import origin_of
from pipeline.struts.peak_range import peak_range_n
from schemas.declare import Row

# A test that ends below this drift, with its load not yet fallen, may have been meant to stay elastic.
_ELASTIC_DRIFT_PCT = 0.5
_RECORDED = """
    SELECT * FROM frames JOIN (
        SELECT campaign, frame_id, max(peak_load_kn) AS recorded_kn, max(drift_at_peak_pct) AS recorded_drift_pct,
            bool_and(ductility_is_lower_bound) AS never_fell
        FROM frame_results WHERE method != 'typed' GROUP BY ALL
    ) USING (campaign, frame_id)
    WHERE campaign = ? AND status = 'ok' ORDER BY frame_id
"""


def jobs(lab: Lab) -> Iterator[Job]:
    for campaign in filter(lambda campaign: campaign.entries["frames"], lab.campaigns):
        for row in lab.database.rows(_RECORDED, campaign.name):
            if notes := _recorded_peak_notes(row):
                yield Job((campaign.name, row["frame_id"]), origin_of(row), only_problems, {"problems": notes})


KIND = Kind("peak_check", "Compare the peaks with the sizes", jobs)


def typed_peak_faults(frame: Row) -> list[Note]:
    """`frame` is a row of `frames`."""
    peak_kn, allowed = frame["peak_load_kn"], _allowed_kn(frame)
    if not (peak_kn and allowed) or allowed[0] <= peak_kn <= allowed[1]:
        return []
    return [Note("error", "implausible_peak.typed", peak_kn=peak_kn, low_kn=allowed[0], high_kn=allowed[1])]


def _recorded_peak_notes(row: Row) -> list[Note]:
    peak_kn, allowed = row["recorded_kn"], _allowed_kn(row)
    if not (peak_kn and allowed) or allowed[0] <= peak_kn <= allowed[1]:
        return []
    if peak_kn < allowed[0] and row["never_fell"] and (row["recorded_drift_pct"] or 0) < _ELASTIC_DRIFT_PCT:
        return []
    return [Note("warning", "implausible_peak.recorded", peak_kn=peak_kn, low_kn=allowed[0], high_kn=allowed[1])]


def _allowed_kn(frame: Row) -> tuple[float, float] | None:
    allowed = peak_range_n(as_frame(frame), frame["kind"], frame["drift_height_mm"])
    return allowed and (allowed[0] / 1e3, allowed[1] / 1e3)
