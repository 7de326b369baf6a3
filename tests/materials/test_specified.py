"""The ordered strength as labs write it, and the decision rule, on synthetic strengths."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.materials.specified import parse_specified
from pipeline.materials.verdict import judge

WAYS = {
    "fc' 25": "fc' 25|f'c 25|f’c = 25 MPa|FC-25|fc25|fc'25MPa|25 MPa|25Mpa|25 N/mm²|C25/30|fc' 25 (K-300)|fc: 25,0",
    "K-250": "K-250|K250|k 250|K.250|K – 250|Beton K-250 NFA|250 kg/cm²|K-250 slump 12±2|K-250 / fc' 20,75 MPa",
    "fc' 24.9": "fc' 24,9|24.9 MPa (28 hari)",
    "fc' 24.52": "fc' 250 kg/cm2",
}
DOUBTFUL = "25|250|B0|K-25|fc 250|K-250 MPa|K-250/300|K-250, K-275|fc 25-30|K-250 (fc 30)|fs 45|fcu 30 MPa|30 MPa kubus"


@pytest.mark.parametrize("name", WAYS)
def test_the_ways_to_write_a_grade(name):
    read = {text: (grade := parse_specified(text)) and grade.name for text in WAYS[name].split("|")}
    assert read == dict.fromkeys(read, name)


def test_a_doubtful_grade_is_not_guessed():
    assert [text for text in DOUBTFUL.split("|") if parse_specified(text)] == []


@pytest.mark.parametrize(
    ("specified", "strengths", "ages", "verdict", "reason", "achieved"),
    [
        (25, [21.5, 28.5], [28, 28], "meets", None, 1.0),
        (25, [21.4, 30.6], [35, 35], "below", "specimen_short", 1.04),
        (50, [45, 57], [28, 28], "meets", None, 1.02),
        (50, [44.9, 57.1], [28, 28], "below", "specimen_short", 1.02),
        (25, [24, 25], [28, 28], "below", "mean_short", 0.98),
        (20, [13, 15.6], [7, 7], "on_track", None, 1.1),
        (20, [7, 7.4], [3, 3], "behind", "mean_short", 0.9),
        (25, [30, 30], [27, 29], "on_track", None, 1.2),
        (25, [30, 30], [35, 36], None, "tested_late", 1.2),
        (25, [20, 20], [90, 90], "below", "mean_short", 0.8),
        (25, [30], [28], None, "single_specimen", 1.2),
        (25, [30, 30], [28, None], None, "age_unknown", None),
        (25, [30, 30], [7, 28], None, "mixed_ages", None),
        (25, [30, 30], [1, 1], None, "too_young", None),
    ],
)
def test_the_decision_rule_worked_by_hand(specified, strengths, ages, verdict, reason, achieved):
    found = judge(specified, strengths, ages)
    assert (found.verdict, found.reason, found.achieved) == (verdict, reason, pytest.approx(achieved))


@settings(derandomize=True)
@given(st.lists(st.integers(18, 40), min_size=1, max_size=5), st.integers(20, 40), st.booleans())
def test_meets_needs_every_condition(strengths, age, is_complete):
    is_enough = sum(strengths) >= 25 * len(strengths) and min(strengths) >= 21.5
    expected = is_enough and is_complete and len(strengths) > 1 and 28 <= age <= 35
    assert (judge(25, strengths, [age] * len(strengths), is_complete).verdict == "meets") == expected
