"""What a run tells while it works. The terminal, Prefect's log and any other listener each show it in their own way."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from pipeline.wording import Message


class Event:
    """A listener passes over the kinds that it does not show."""


@dataclass(frozen=True)
class Status(Event):
    """What is being done now."""

    text: Message


@dataclass(frozen=True)
class Progress(Event):
    """How far a long step is."""

    done: int
    total: int


@dataclass(frozen=True)
class Notice(Event):
    """What a person should know of this run. Unlike a problem, it is not stored."""

    text: Message


Listener = Callable[[Event], None]
_LISTENERS: ContextVar[tuple[Listener, ...]] = ContextVar("listeners", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _LISTENERS.set((*_LISTENERS.get(), listener))
    try:
        yield
    finally:
        _LISTENERS.reset(token)


def emit(event: Event) -> None:
    for listener in _LISTENERS.get():
        listener(event)
