"""A run's events on standard error: a bar on a terminal, and plain lines in a log."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from pipeline.cli.printing import say
from pipeline.events import Event, Notice, Progress, Status, listening
from pipeline.language import terminal_wording
from pipeline.wording import Message

if TYPE_CHECKING:
    import rich.progress

# Often enough to show a log's reader that the work goes on. A shorter step writes no count at all.
_LINE_EVERY_S = 5.0


class Display:
    """Without `steps` it leaves nothing behind but notices."""

    def __init__(self, steps: bool = True, clock: Callable[[], float] = time.monotonic) -> None:
        self._steps, self._clock = steps, clock
        self._has_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._bar: rich.progress.Progress | None = None
        self._first: tuple[float, int] | None = None
        self._said_at = clock()

    def __call__(self, event: Event) -> None:
        match event:
            case Status(text):
                self.close()
                self._said_at = self._clock()
                if self._steps:
                    say(text)
            case Notice(text):
                say(Message("Note: {text}", text=text))
            case Progress(done, total) if done >= total:
                self.close()
            case Progress(done, total):
                self._advance(done, total)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = self._first = None

    def _advance(self, done: int, total: int) -> None:
        now = self._clock()
        began, done_then = self._first = self._first or (now, done)
        text = Message("progress.count", done=done, total=total)
        if done > done_then:
            minutes, seconds = divmod(max(1, round((now - began) * (total - done) / (done - done_then))), 60)
            left = Message("{minutes} min {seconds} s", minutes=minutes, seconds=seconds) if minutes else None
            text = Message("progress.left", count=text, left=left or Message("{seconds} s", seconds=seconds))
        if self._has_terminal:
            self._bar = self._bar or _started_bar()
            self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=terminal_wording()(text))
        elif self._steps and now - self._said_at >= _LINE_EVERY_S:
            self._said_at = now
            say(Message("  {text}", text=text))


def _started_bar() -> "rich.progress.Progress":
    # Imported only now, so that --help and an idle run do not pay for it.
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    bar = Progress(
        TextColumn(" "),
        BarColumn(bar_width=30),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        redirect_stdout=False,
    )
    bar.add_task("")
    bar.start()
    return bar


@contextmanager
def showing(steps: bool = True) -> Iterator[None]:
    """However the work ends, the bar is taken down and the cursor comes back."""
    with closing(Display(steps)) as display, listening(display):
        yield
