"""The concrete strength that was ordered, from the ways in which labs write it."""

import re
import unicodedata
from dataclasses import dataclass

from pipeline.materials import standards

# From lean concrete to the strongest that is ordered. Outside, K and fc' have been mixed up, or it is a name.
_CYLINDER_RANGE_MPA, _K_RANGE_KGF_CM2 = (5, 150), (50, 1500)
# Tables that set an fc' beside each K grade differ from PBI 1971's factor by up to a tenth.
_SAME_GRADE = 0.10

_GRADE = re.compile(
    r"(?<![\w.,])(?P<mark>k|f ?c|c(?=\s?\d\d ?/ ?\d\d))?[\s.:=_-]*(?P<number>\d+(?:[.,]\d{1,2})?)"
    r"(?(mark)(?P<cube> ?/ ?\d+)?)\s*\(?(?:(?P<mpa>mpa|n ?/ ?mm2)|(?P<kgf>kgf? ?/ ?cm2))?(?!\w)"
)
_SAID_BESIDE = re.compile(r"\b28[ -]?(?:hari|days?)\b|\bslump\W*\d[\d\s±+/-]*(?:cm|mm)?")
# Any other word may change the meaning, as fs, fcr and cube do.
_IDLE_WORDS = {
    *("beton", "mutu", "rencana", "concrete", "grade", "class", "kelas", "normal", "min", "setara", "atau", "or"),
    *("fa", "nfa", "ready", "site", "mix", "readymix", "umur", "at"),
}


@dataclass(frozen=True)
class Specified:
    """A K grade is of a 150 mm cube, in kgf/cm². Any other is of a cylinder, in MPa."""

    value: float
    is_k_grade: bool = False

    @property
    def cylinder_mpa(self) -> float:
        return self.value * standards.MPA_PER_KGF_CM2 * standards.CYLINDER_PER_CUBE if self.is_k_grade else self.value

    @property
    def name(self) -> str:
        return f"K-{self.value:g}" if self.is_k_grade else f"fc' {self.value:.4g}"


def parse_specified(text: str) -> Specified | None:
    """None where it leaves any doubt, as a bare number does. Of K-300 (fc' 25), the first is taken."""
    plain = unicodedata.normalize("NFKC", re.sub("['’‘′`´ʼ^]", "", text)).casefold()
    plain = _SAID_BESIDE.sub(" ", re.sub("[–—−]", "-", plain))
    grades = [_grade(found) for found in _GRADE.finditer(plain)]
    first = grades[0] if grades else None
    if first is None:
        return None
    own_shape = {"kubus", "cube"} if first.is_k_grade else {"silinder", "cylinder"}
    if not set(re.findall(r"\w+", _GRADE.sub(" ", plain))) <= _IDLE_WORDS | own_shape:
        return None
    return first if all(other and _is_restated(first, other) for other in grades[1:]) else None


def _grade(found: re.Match[str]) -> Specified | None:
    mark, value = found["mark"], float(found["number"].replace(",", "."))
    # Only the C25/30 of EN 206 has two numbers, of which the first is the cylinder's.
    if bool(found["cube"]) != (mark == "c") or not (mark or found["mpa"] or found["kgf"]):
        return None
    if mark == "k" or (found["kgf"] and not mark):
        low, high = _K_RANGE_KGF_CM2
        return Specified(value, is_k_grade=True) if low <= value <= high and not found["mpa"] else None
    value *= standards.MPA_PER_KGF_CM2 if found["kgf"] else 1
    low, high = _CYLINDER_RANGE_MPA
    return Specified(value) if low <= value <= high else None


def _is_restated(first: Specified, other: Specified) -> bool:
    is_near = abs(other.cylinder_mpa / first.cylinder_mpa - 1) <= _SAME_GRADE
    return other == first or (other.is_k_grade != first.is_k_grade and is_near)
