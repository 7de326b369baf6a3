"""How every stage speaks to the user: a note beside a result, or a refusal instead of one."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, Self

from pipeline.wording import Message

Severity = Literal["error", "warning", "info"]


@dataclass(init=False, unsafe_hash=True)
class Note:
    """One row of `problems`. The caller knows the file, unless a test has several; `line` is a line of that file."""

    severity: Severity
    code: str
    text: Message
    line: int | None
    file: str | None

    def __init__(self, severity: Severity, key: str, /, **values: Any) -> None:
        """`key` is the code, and after a dot the variant of its wording in the catalogue."""
        self.severity, self.code, self.text = severity, key.partition(".")[0], Message(key, **values)
        self.line = self.file = None

    @property
    def message(self) -> str:
        return str(self.text)

    def at(self, line: int | None = None, file: str | None = None) -> Self:
        return self.but(line=line or self.line, file=file or self.file)

    def but(self, **changes: Any) -> Self:
        """A copy with another severity, text or place."""
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed


class StrutlabError(Exception):
    """The work could not be done. The message says why, and what to do."""

    def __init__(self, key: str = "", /, **values: Any) -> None:
        super().__init__(key)
        self.text = Message(key, **values)

    def __str__(self) -> str:
        return str(self.text)


class Refusal(StrutlabError):
    """An input that cannot support a result."""

    def __init__(self, key: str, /, **values: Any) -> None:
        super().__init__(key, **values)
        self.note = Note("error", key, **values)

    @classmethod
    def of(cls, note: Note) -> "Refusal":
        refusal = cls(note.code)
        refusal.note, refusal.text = note.but(severity="error"), note.text
        return refusal

    def at(self, line: int | None = None, file: str | None = None) -> "Refusal":
        return Refusal.of(self.note.at(line, file))


def refuse_first_error(notes: Iterable[Note]) -> None:
    """For a fault that was only noted, once the input that has it is to be used."""
    for note in notes:
        if note.severity == "error":
            raise Refusal.of(note)


def explained(error: Exception) -> Message:
    """Why the work stopped, for a person."""
    if isinstance(error, StrutlabError):
        return error.text
    if isinstance(error, OSError):
        file = error.filename2 or error.filename or Message("A file")
        return Message("file_unusable", file=file, reason=error.strerror or str(error))
    return Message("no_memory") if isinstance(error, MemoryError) else Message("unforeseen", reason=repr(error)[:200])
