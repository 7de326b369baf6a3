"""How every stage speaks to the user: a note beside a result, or a refusal instead of one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "info"]


@dataclass(frozen=True)
class Note:
    """One row of `problems`. The caller knows the file, unless a test has several; `line` is a line of that file."""

    severity: Severity
    code: str
    message: str
    line: int | None = None
    file: str | None = None


class StrutlabError(Exception):
    """The work could not be done. The message says why, and what to do."""


class Refusal(StrutlabError):
    """An input that cannot support a result."""

    def __init__(self, code: str, message: str, line: int | None = None, file: str | None = None) -> None:
        super().__init__(code, message, line, file)
        self.note = Note("error", code, message, line, file)

    def about(self, file: str) -> "Refusal":
        return Refusal(self.note.code, self.note.message, self.note.line, file)

    def __str__(self) -> str:
        return self.note.message


def refuse_first_error(notes: Iterable[Note]) -> None:
    """For a fault that was only noted, once the input that has it is to be used."""
    for note in notes:
        if note.severity == "error":
            raise Refusal(note.code, note.message, note.line, note.file)
