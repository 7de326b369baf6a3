"""Every kind of result, each after those that it is made from. This list drives the run, its progress and its tasks."""

from pipeline.results import (
    analysis,
    calibrated_strut,
    campaign,
    duplicate,
    fit,
    frame,
    group,
    hysteresis,
    lateral_test,
    peak_check,
    published_strut,
    revision,
    scores,
    siblings,
    specimen,
    wall,
)

KINDS = (
    campaign.KIND,
    specimen.KIND,
    group.KIND,
    frame.KIND,
    lateral_test.KIND,
    peak_check.KIND,
    duplicate.KIND,
    wall.KIND,
    published_strut.KIND,
    fit.KIND,
    hysteresis.KIND,
    calibrated_strut.KIND,
    siblings.KIND,
    scores.KIND,
    analysis.KIND,
    revision.KIND,
)
