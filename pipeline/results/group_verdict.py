"""The columns of group_results that compare a group with its specified strength."""

from pipeline.materials.specified import parse_specified
from pipeline.materials.verdict import REASONS, Judgement, judge
from pipeline.notes import Note
from pipeline.results.outcome import percent
from schemas.declare import Row


def verdict_columns(group: Row, specimens: list[Row], lacks_member: bool) -> tuple[Row, list[Note]]:
    """`group` is its row so far; a mixed one has no test. `lacks_member`: one has no row, or no file yet."""
    counted = [row for row in specimens if row["status"] != "excluded"]
    grades = {row["specified"]: parse_specified(row["specified"]) for row in counted or specimens if row["specified"]}
    if not grades:
        return {}, []
    names = sorted({grade.name if grade else text for text, grade in grades.items()})
    grade = next(iter(grades.values()))
    notes = []
    if "test" not in group:
        judgement = Judgement(reason="mixed_group")
    elif (group["material"], group["test"]) != ("concrete", "compression"):
        judgement = Judgement(reason="not_concrete_compression")
    elif grade is None or None in grades.values():
        judgement = Judgement(reason="specified_unreadable")
        notes.append(Note("warning", "no_verdict.unreadable", texts=[text for text in grades if not grades[text]]))
    elif len(names) > 1:
        judgement = Judgement(reason="specified_differs")
        notes.append(Note("warning", "no_verdict.differs", grades=names))
    else:
        judgement = _judge_members(grade.cylinder_mpa, counted, lacks_member)
        if judgement.reason and not judgement.verdict and judgement.reason != "not_tested":
            notes.append(Note("info", "no_verdict.because", reason=REASONS[judgement.reason]))
    return {
        "specified": " | ".join(names),
        "achieved_pct": percent(judgement.achieved),
        "verdict": judgement.verdict,
        "verdict_reason": judgement.reason,
    }, notes


def _judge_members(specified_mpa: float, counted: list[Row], lacks_member: bool) -> Judgement:
    due = [row for row in counted if row["status"] != "waiting" and row["test"] != "modulus"]
    tested = [row for row in due if row["status"] == "ok" and row["strength_mpa"]]
    if not tested:
        return Judgement(reason="missing_result" if due else "not_tested")
    cylinders_mpa = [row["corrected_strength_mpa"] for row in tested]
    if None in cylinders_mpa:
        return Judgement(reason="no_shape_factor")
    is_complete = len(tested) == len(due) and not lacks_member
    return judge(specified_mpa, cylinders_mpa, [row["age_days"] for row in tested], is_complete)
