"""The tests on which models are scored, so that the scores and their figures cannot disagree."""

from pipeline.store.reading import Database
from schemas.declare import Row

# Of frame and wall together where the frame's strength is known, else of the wall alone.
_SCORED = """
    SELECT campaign, frame_id, p.series, model, low_kn, high_kn, fm_mpa, clear_height_mm / clear_length_mm AS aspect,
        coalesce(predicted_peak_kn, predicted_wall_kn) AS predicted_kn,
        CASE WHEN predicted_peak_kn IS NULL THEN measured_wall_kn ELSE measured_peak_kn END AS measured_kn
    FROM peak_predictions p JOIN frames f USING (campaign, frame_id)
    WHERE NOT f.synthetic AND f.status = 'ok' AND predicted_kn > 0 AND measured_kn > 0 AND (
        f.kind = 'bare'
        OR (coalesce(opening_width_mm, 0) = 0 AND fm_mpa > 0 AND coalesce(estimated, '') NOT LIKE '%fm_mpa%')
    )
    ORDER BY ALL
"""


def scored_predictions(database: Database) -> list[Row]:
    """Real, not excluded, and bare or with a solid wall of measured strength."""
    return database.rows(_SCORED)
