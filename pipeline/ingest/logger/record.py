"""What a logger file holds: records of named channels."""

from dataclasses import dataclass, replace

from pipeline.ingest.lines import Lines
from pipeline.ingest.signals import Array
from pipeline.ingest.units import Unit
from pipeline.notes import Note
from pipeline.wording import Message


@dataclass(frozen=True, eq=False)
class Channel:
    """`values` are as logged, in `unit`, and NaN where a cell held no number. `label` is the heading as written."""

    name: str
    unit: Unit | None
    values: Array
    label: str = ""
    notes: tuple[Note, ...] = ()
    made_from: tuple[str, ...] = ()

    @property
    def quantity(self) -> str | None:
        return self.unit.quantity if self.unit else None

    def scaled(self) -> Array:
        """In N, mm or s."""
        return self.values * (self.unit.factor if self.unit else 1.0)


@dataclass(frozen=True, eq=False)
class Record:
    """One test. `place` says where in the file it is. `before` and `after` are what the sheet cut off."""

    channels: tuple[Channel, ...]
    place: Message
    lines: Lines
    notes: tuple[Note, ...] = ()
    before: "Record | None" = None
    after: "Record | None" = None

    @property
    def file(self) -> str | None:
        return self.lines.files[0].name

    @property
    def clock(self) -> Channel | None:
        # Dates in days and timestamps are coarser than a channel of seconds, and one of milliseconds may wrap.
        return min(
            self.of("time"),
            key=lambda c: (c.unit.factor != 1, c.unit.symbol == "timestamp") if c.unit else (),
            default=None,
        )

    @property
    def rows(self) -> int:
        return len(self.channels[0].values)

    def of(self, quantity: str | None) -> list[Channel]:
        return [channel for channel in self.channels if channel.quantity == quantity]

    def noting(self, *notes: Note) -> "Record":
        return replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class LoggerFile:
    """`findings` are the sentences that `strutlab inspect` prints about the format."""

    format: str
    records: tuple[Record, ...]
    findings: tuple[Message, ...]
