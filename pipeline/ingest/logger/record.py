"""What a logger file holds: records of named channels."""

import re
from dataclasses import dataclass, replace

import numpy as np

from pipeline.ingest.lines import Lines, chain
from pipeline.ingest.signals import Array
from pipeline.ingest.units import Unit, split_label
from pipeline.ingest.vocabulary import fold
from pipeline.notes import Note
from pipeline.wording import Message

LEAST_SAMPLES = 3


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
    """One test. `place` says where in the file it is. `before` and `after` are what the sheet cut off.

    `name` is the specimen's, where a column of the file gives it.
    """

    channels: tuple[Channel, ...]
    place: Message
    lines: Lines
    notes: tuple[Note, ...] = ()
    before: "Record | None" = None
    after: "Record | None" = None
    name: str | None = None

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


def matching(record: Record, wanted: str) -> list[Channel]:
    """The channels that a user means by `wanted`, with or without its unit."""
    if (counted := re.fullmatch(r"(.+) #([1-9]\d*)", wanted.strip())) and not any(
        wanted.strip() in (c.name, c.label) for c in record.channels
    ):
        return matching(record, counted[1])[int(counted[2]) - 1 : int(counted[2])]
    name, unit = split_label(wanted)
    tests = (
        lambda c: wanted.strip() in (c.name, c.label),
        lambda c: fold(wanted) in (fold(c.name), fold(c.label), fold(f"{c.name} {c.unit.symbol if c.unit else ''}")),
        lambda c: fold(name) == fold(c.name) and unit is not None and unit.quantity == c.quantity and unit.is_physical,
    )
    return next((found for test in tests if (found := list(filter(test, record.channels)))), [])


def address(record: Record, channel: Channel) -> str:
    """What a user must write to get this channel and no other. Namesakes are counted: `Load #2`."""
    for name in filter(None, (channel.name, channel.label)):
        if matching(record, name) == [channel]:
            return name
    return f"{channel.name} #{matching(record, channel.name).index(channel) + 1}"


def cut(record: Record, start: int, stop: int) -> Record:
    channels = tuple(replace(c, values=c.values[start:stop]) for c in record.channels)
    return replace(record, channels=channels, lines=record.lines.cut(start, stop))


def join(parts: list[Record]) -> Record:
    if len(parts) == 1:
        return parts[0]
    channels = tuple(
        replace(same[0], values=np.concatenate([c.values for c in same]), notes=sum((c.notes for c in same), ()))
        for same in zip(*(part.channels for part in parts), strict=True)
    )
    lines = chain([part.lines for part in parts], [part.rows for part in parts], same_file=True)
    return replace(parts[0], channels=channels, lines=lines, notes=sum((part.notes for part in parts), ()))


def same_channels(first: Record, second: Record) -> bool:
    return [(c.name, c.unit) for c in first.channels] == [(c.name, c.unit) for c in second.channels]
