"""A column of numbers that grows as a block is read."""

import numpy as np

from pipeline.ingest.signals import Array


class GrowingColumn:
    """Each part is copied in at once, so that the reader can use its memory again: fresh memory is slow to get.

    Room that is never filled takes none.
    """

    def __init__(self, empty_rows: int) -> None:
        self._room, self._rows = np.full(empty_rows, np.nan), empty_rows

    @property
    def values(self) -> Array:
        """A view, which must not be kept."""
        return self._room[: self._rows]

    def extend(self, parts: list[Array], expected_rows: int) -> None:
        """`expected_rows` is a guess at the final length, and may be wrong either way."""
        rows = self._rows + sum(map(len, parts))
        if rows > len(self._room):
            room = np.empty(max(2 * rows, expected_rows))
            room[: self._rows] = self.values
            self._room = room
        np.concatenate(parts, out=self._room[self._rows : rows])
        self._rows = rows

    def finished(self) -> Array:
        """With NaN for all that is no finite number. The column is left empty."""
        values, rows = self._room, self._rows
        self._room, self._rows = np.empty(0), 0
        values.resize(rows, refcheck=False)
        values[np.isinf(values)] = np.nan
        return values
