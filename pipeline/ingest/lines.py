"""Where each sample stands in its file, so that a message can point at it and a sheet can name it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.notes import Note
from pipeline.wording import Message

Whole = NDArray[np.int64]


@dataclass(frozen=True)
class File:
    """`length` is its last line. A TDMS file has no lines, and its samples are counted instead."""

    name: str | None = None
    has_lines: bool = True
    length: int = 0

    def place(self, number: int) -> Message:
        return Message("logger.line", number=number) if self.has_lines else Message("logger.sample", number=number)

    def at(self, note: Note, number: int) -> Note:
        return note.at(number if self.has_lines else None, self.name)


class Tally(Note):
    """A note that counts faulty lines, and can count them again within a part of the file."""

    lines: Whole
    source: File

    def within(self, first: float, last: float) -> Note | None:
        lines = self.lines[(first <= self.lines) & (self.lines <= last)]
        return tally(self, lines, self.source) if len(lines) else None


def tally(note: Note, lines: Sequence[int] | Whole, file: File | None = None) -> Note:
    """The note at the first of the lines, with the values `count` and `first` added."""
    file, first = file or File(), int(lines[0])
    values = note.text.values | {"count": len(lines), "first": file.place(first)}
    counted = Tally(note.severity, note.text.key, **values)
    return file.at(counted.but(file=note.file, lines=np.asarray(lines), source=file), first)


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
        return cls.of_runs([0], [1], File(has_lines=False, length=count))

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

    def place(self, row: int) -> Message:
        file = self.file(row)
        place = file.place(self.line(row))
        return Message("logger.place_in_file", place=place, file=file.name) if len(self.files) > 1 else place

    def at(self, row: int, note: Note) -> Note:
        return self.file(row).at(note, self.line(row))

    def tallies(self, note: Note, faulty: NDArray[np.bool_]) -> list[Note]:
        """The note for each file that has faulty rows."""
        if not faulty.any():
            return []
        parts = zip((0, *self.joins), np.split(faulty, self.joins), strict=True)
        return [
            tally(note, self.lines(row + np.flatnonzero(part)), self.file(row)) for row, part in parts if part.any()
        ]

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
