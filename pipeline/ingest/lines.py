"""Where each sample stands in its file, so that a message can point at it and a sheet can name it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipeline.notes import Note, Severity

Whole = NDArray[np.int64]


@dataclass(frozen=True)
class File:
    """`length` is its last line. A TDMS file has no lines, so its `word` is "sample"."""

    name: str | None = None
    word: str = "line"
    length: int = 0


@dataclass(frozen=True)
class Tally(Note):
    """A note that counts faulty lines, and can count them again within a part of the file.

    `wording` is the message with {count} and {first} still open.
    """

    wording: str = ""
    word: str = "line"
    lines: ArrayLike = field(default=(), compare=False, repr=False)

    def within(self, first: float, last: float) -> Note | None:
        lines = np.asarray(self.lines)
        lines = lines[(first <= lines) & (lines <= last)]
        if not len(lines):
            return None
        return replace(tally(self.severity, self.code, self.wording, lines, self.word), file=self.file)


def tally(severity: Severity, code: str, wording: str, lines: Sequence[int] | Whole, word: str = "line") -> Tally:
    first = int(lines[0])
    message = wording.replace("{count}", str(len(lines))).replace("{first}", f"{word} {first}")
    return Tally(severity, code, message, first if word == "line" else None, wording=wording, word=word, lines=lines)


@dataclass(frozen=True, eq=False)
class Lines:
    """Runs of consecutive lines: run i starts at the row `rows[i]`, on the line `firsts[i]` of `files[owners[i]]`."""

    rows: Whole
    firsts: Whole
    owners: Whole
    files: tuple[File, ...] = (File(),)

    @classmethod
    def of_runs(cls, rows: Sequence[int], firsts: Sequence[int], file: File | None = None) -> "Lines":
        owners = np.zeros(len(rows), np.int64)
        return cls(np.array(rows, np.int64), np.array(firsts, np.int64), owners, (file or File(),))

    @classmethod
    def of_samples(cls, count: int = 0) -> "Lines":
        return cls.of_runs([0], [1], File(word="sample", length=count))

    def _run(self, row: int) -> int:
        return int(np.searchsorted(self.rows, row, "right")) - 1

    def line(self, row: int) -> int:
        run = self._run(row)
        return int(self.firsts[run] + row - self.rows[run])

    def lines(self, rows: Whole) -> Whole:
        runs = np.searchsorted(self.rows, rows, "right") - 1
        return np.asarray(self.firsts[runs] + rows - self.rows[runs])

    def file(self, row: int) -> File:
        return self.files[int(self.owners[self._run(row)])]

    def place(self, row: int) -> str:
        file = self.file(row)
        return f"{file.word} {self.line(row)}" + (f" of {file.name}" if len(self.files) > 1 else "")

    def note(self, severity: Severity, code: str, message: str, row: int) -> Note:
        file = self.file(row)
        return Note(severity, code, message, self.line(row) if file.word == "line" else None, file.name)

    def tallies(self, code: str, wording: str, faulty: NDArray[np.bool_]) -> list[Note]:
        """A warning for each file that has faulty rows."""
        parts = np.split(faulty, self.joins)
        notes: list[Note] = []
        for start, part in zip((0, *self.joins), parts, strict=True):
            if part.any():
                file, lines = self.file(start), self.lines(start + np.flatnonzero(part))
                notes.append(replace(tally("warning", code, wording, lines, file.word), file=file.name))
        return notes

    @property
    def joins(self) -> tuple[int, ...]:
        """The first row of each later file."""
        return tuple(int(row) for row in self.rows[1:][np.diff(self.owners) != 0])

    def cut(self, start: int, stop: int) -> "Lines":
        runs = slice(self._run(start), self._run(max(start, stop - 1)) + 1)
        rows, firsts = self.rows[runs] - start, self.firsts[runs].copy()
        rows[0], firsts[0] = 0, self.line(start)
        return Lines(rows, firsts, self.owners[runs], self.files)

    def keeping(self, kept: NDArray[np.bool_]) -> "Lines":
        """The lines of the rows that are kept."""
        after_a_gap = np.flatnonzero(kept[1:] & ~kept[:-1]) + 1
        rows = np.flatnonzero(kept)
        starts = np.unique(np.searchsorted(rows, np.concatenate([self.rows, after_a_gap])))
        starts = starts[starts < len(rows)]
        owners = self.owners[np.searchsorted(self.rows, rows[starts], "right") - 1]
        return Lines(starts, self.lines(rows[starts]), owners, self.files)


def chain(parts: Sequence[Lines], counts: Sequence[int], same_file: bool) -> Lines:
    """One part after the other. Each is of one file, and has its count of rows."""
    offsets = np.cumsum([0, *counts[:-1]])
    return Lines(
        np.concatenate([part.rows + offset for part, offset in zip(parts, offsets, strict=True)]),
        np.concatenate([part.firsts for part in parts]),
        np.concatenate([np.full(len(part.rows), 0 if same_file else index) for index, part in enumerate(parts)]),
        parts[0].files if same_file else tuple(part.files[0] for part in parts),
    )
