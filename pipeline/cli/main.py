"""The entry point: arguments in, an exit code out, and never a traceback for a user's mistake."""

import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from pipeline.cli.arguments import build_parser
from pipeline.cli.parser import argparse_worded
from pipeline.engine.machine import collect_garbage_seldom
from pipeline.language import VARIABLE, language_named, terminal_wording
from pipeline.notes import StrutlabError, explained
from pipeline.wording import Message

COULD_NOT_RUN = 2


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a redirected stream in its code page, which lacks most channel names.
            stream.reconfigure(encoding="utf-8", errors="replace", line_buffering=True)
    collect_garbage_seldom()
    w = terminal_wording()
    if (asked := os.environ.get(VARIABLE, "").strip()) and not language_named(asked):
        print(w("unknown_language", asked=asked), file=sys.stderr)
    with argparse_worded():
        options = build_parser().parse_args(arguments)
    signal.signal(signal.SIGTERM, _interrupt)
    # Each command's module is imported only now, so that none pays for another's libraries.
    module, _, function = options.handler.partition(":")
    try:
        return int(getattr(importlib.import_module(f"pipeline.cli.{module}"), function)(options) or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (StrutlabError, OSError, MemoryError) as error:
        message = explained(error)
    except KeyboardInterrupt:
        message = Message("stopped")
    print(f"strutlab: {w(message)}", file=sys.stderr)
    return COULD_NOT_RUN
