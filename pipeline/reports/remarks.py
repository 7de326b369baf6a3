"""Words the remarks, reasons and formulas that the store keeps as English text.

Scripts read that text, and older stores hold it, so it is recognised here by its form. Its numbers keep their digits.
"""

import re
from functools import cache

from pipeline.reports.names import QUANTITIES, named
from pipeline.wording import Wording

# Each is the key of its Indonesian.
FORMS = (
    "needs {inputs}",
    "the strength needs {inputs}",
    "{inputs} is {value}, outside the calibrated {low} to {high}",
    "h/l is {value}, outside the model's 0.5 to 2",
    "the mortar is taken as {value} MPa",
    "times {value} for the opening",
    "{inputs} serves for both sliding and diagonal cracking",
    "an upper bound: sliding and diagonal cracking need {inputs}",
    "has an axial load that would crush the column: check {inputs}",
    "the test gives only width times modulus: measure {inputs}",
    "the test gives only α times fm: measure {inputs}",
    "no α from {low} to {high} gives the measured strength",
    "default for {kind}",
    "The analysis stopped converging at {value} mm.",
    "The time limit of {value} s was reached.",
    "OpenSees ended with code {value}.",
)
_WORD_BLANKS = {"inputs": rf"(?:(?:{'|'.join(QUANTITIES)}|h/l|h/t)(?:, )?)+", "kind": r"[a-z_ ]+"}
_NUMBER = r"[-+\d.e]+"


@cache
def _pattern(form: str) -> re.Pattern[str]:
    def blank(found: re.Match[str]) -> str:
        return f"(?P<{found[1]}>{_WORD_BLANKS.get(found[1], _NUMBER)})"

    return re.compile(re.sub(r"\\{(\w+)\\}", blank, re.escape(form)))


def remark(text: str | None, w: Wording) -> str | None:
    return text and "; ".join(_part(part, w) for part in text.split("; "))


def remark_for_terminal(text: str | None, w: Wording) -> str:
    """In English it keeps the columns' names, which are what the user has to type."""
    return (text if w.language == "en" else remark(text, w)) or ""


def _part(text: str, w: Wording) -> str:
    for form in FORMS:
        if found := _pattern(form).fullmatch(text):
            return w(form, **{blank: _filling(blank, value, w) for blank, value in found.groupdict().items()})
    return formula(w(text), w) if w(text) == text else w(text)


def _filling(blank: str, text: str, w: Wording) -> list[str] | str:
    if blank not in _WORD_BLANKS:
        return w.decimals(f"{float(text):g}" if "e" in text else text)
    return [code if "/" in code else named(code, w) for code in text.split(", ")]


def formula(text: str, w: Wording) -> str:
    """Beside decimal commas, a formula's own commas become semicolons."""
    return w.decimals(text.replace(", ", "; ")) if w.language == "id" else text
