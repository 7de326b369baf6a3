"""What one computation hands to the store."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pipeline.curves.arrays import Array
from pipeline.notes import Note
from schemas.declare import Row


@dataclass
class Outcome:
    """Rows by table name; a column left out is empty. `samples` are columns of the samples table."""

    tables: dict[str, list[Row]] = field(default_factory=dict)
    samples: dict[str, Array] = field(default_factory=dict)

    def add(self, table: str, *rows: Row) -> None:
        self.tables.setdefault(table, []).extend(rows)

    def tell(self, notes: Iterable[Note], file: str | None = None) -> "Outcome":
        """Without a file, a note is about the result's sheet row, wherever that row moves."""
        for note in dict.fromkeys(notes):
            self.add("problems", problem_row(note, file))
        return self

    def excuse(self) -> None:
        """For an excluded test: the lab has dealt with it, so its faults are no longer a call to act."""
        for problem in self.tables.get("problems", []):
            problem["severity"] = "error" if problem["code"] == "duplicate_id" else "info"


def only_problems(problems: list[Note]) -> Outcome:
    return Outcome().tell(problems)


def problem_row(note: Note, file: str | None = None) -> Row:
    place = {"file": note.file or file, "line": note.line}
    return place | {
        "severity": note.severity,
        "code": note.code,
        "message": note.message,
        "wording": note.text.to_json(),
    }


def kilo(value: float | None) -> float | None:
    return None if value is None else value / 1e3


def percent(share: float | None) -> float | None:
    return None if share is None else 100 * share
