"""argparse in the terminal's language."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from pipeline.language import terminal_wording


class WordedHelp(argparse.HelpFormatter):
    """An option's help is its own key, and is looked up only when it is shown."""

    def _get_help_string(self, action: argparse.Action) -> str:
        return terminal_wording()(action.help or "")


@contextmanager
def argparse_worded() -> Iterator[None]:
    """argparse takes its own words from gettext, for which Python ships no translations, and offers no other hook."""
    names = vars(argparse)
    gettext, names["_"] = names["_"], terminal_wording()
    try:
        yield
    finally:
        names["_"] = gettext
