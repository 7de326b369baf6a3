"""Looks at the inbox every few seconds, and runs when it has changed: in a process whose crash ends no page."""

import json
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Self

from pipeline.children import child
from pipeline.inbox.folders import Listing, scan
from pipeline.notes import StrutlabError
from pipeline.store.folder import Store
from pipeline.wording import Message, Wording
from schemas.declare import Row

_LOOK_S = 2.0
# A slow network share is looked at for no more than this share of the time.
_BUSY_SHARE = 0.1
# The page asks for a run after its last file. This is for a page that was closed before that.
_HOLD_S = 15.0


class Watcher:
    def __init__(self, raw: Path, store: Store) -> None:
        self.raw, self.store = raw, store
        self._wanted, self._stopping = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._process: subprocess.Popen[bytes] | None = None
        self._step: Message | None = None
        self._failure: Message | None = None
        self._notices: list[Message] = []
        self._progress: list[int] | None = None
        self._runs = 0
        self._held_until = 0.0

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._wanted.set()
        if process := self._process:
            # The store is whole whenever a run is stopped.
            process.kill()
        self._thread.join(5)

    def run_now(self) -> None:
        self._step, self._held_until = self._step or Message("Look for changes"), 0.0
        self._wanted.set()

    def hold(self) -> None:
        """While files are being dropped: a run now would miss those that are still to come."""
        self._held_until = time.monotonic() + _HOLD_S

    def folders(self) -> dict[str, Path]:
        return {listing.campaign: listing.folder for listing in self._listings()}

    def state(self, w: Wording) -> Row:
        """`results` changes with the database, and `everything` with the reports too."""
        written = self.store.database.stat().st_mtime_ns if self.store.database.exists() else 0
        return {
            "step": self._step and w(self._step),
            "progress": self._progress,
            "failure": self._failure and w(self._failure),
            "notices": [w(notice) for notice in self._notices],
            "results": str(written),
            "everything": f"{written} {self._runs}",
        }

    def _listings(self) -> list[Listing]:
        return scan(self.raw, self.store.root, ())[0]

    def _watch(self) -> None:
        seen: list[str] | None = None
        pause_s = _LOOK_S
        # The first look waits too, so that the first page has the machine to itself.
        while (is_wanted := self._wanted.wait(pause_s)) or not self._stopping.is_set():
            if self._stopping.is_set():
                return
            if not is_wanted and time.monotonic() < self._held_until:
                continue
            self._wanted.clear()
            started = time.monotonic()
            try:
                now = [listing.digest for listing in self._listings()]
                pause_s = max(_LOOK_S, (time.monotonic() - started) / _BUSY_SHARE)
                if (is_wanted or now != seen) and (now or self.store.database.exists()):
                    self._run()
                seen = now
            except (StrutlabError, OSError) as error:
                self._failure, seen = Message("{text}", text=getattr(error, "text", str(error))), None
            self._step = self._step if self._wanted.is_set() else None

    def _run(self) -> None:
        self._step, self._failure, self._notices = Message("Look for changes"), None, []
        arguments = ("pipeline.workbench.worker", "run", str(self.store.root), str(self.raw))
        has_worked = False
        with child(*arguments, stdout=subprocess.PIPE) as self._process:
            for line in self._process.stdout or ():
                with suppress(ValueError):
                    has_worked |= self._hear(*json.loads(line))
            code = self._process.wait()
        if code and not self._failure:
            self._failure = Message("bench.crashed", code=code)
        self._process = self._progress = None
        self._runs += has_worked

    def _hear(self, kind: str, said: str | list[int]) -> bool:
        """Whether it tells of work that a page should show."""
        if isinstance(said, list):
            self._progress = said
            return True
        text = Message.from_json(said)
        if kind == "status":
            self._step, self._progress = text, None
        elif kind == "notice":
            self._notices.append(text)
        else:
            self._failure = text
        return kind == "status" and text != Message("Nothing new.")
