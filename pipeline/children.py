"""Child processes that cannot outlive this one: each ends when the pipe to its standard input closes."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_GRACE_S = 10
# Prefect's server takes about a second as a rule, and several to send a notification on a busy machine.
WIND_DOWN_S = 30


@contextmanager
def child(
    module: str, *arguments: str, grace_s: float = _GRACE_S, **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """It is killed if it has not ended `grace_s` after the block."""
    # In a group of its own, so that Ctrl-C reaches only the parent, which then stops its children in order.
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments], stdin=subprocess.PIPE, **apart, **options
    )
    try:
        yield process
    finally:
        if process.stdin:
            process.stdin.close()
        try:
            process.wait(grace_s)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def end_with_parent(wind_down: Callable[[], None] | None = None) -> None:
    """In the child. `wind_down` gets WIND_DOWN_S to end the process in good order."""

    # On Windows, a library that is being loaded would wait for ever behind a read on standard input itself.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def watch() -> None:
        os.read(pipe, 1)
        if wind_down:
            wind_down()
            threading.Event().wait(WIND_DOWN_S)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
