"""The language of the person at the terminal. A report has its campaign's instead."""

import os
import re
import sys
from collections.abc import Callable, Mapping

from pipeline.wording import Wording

VARIABLE = "STRUTLAB_LANGUAGE"
# "in" is Indonesian's code of old, which some systems still give.
_NAMES = {"en": "en", "english": "en", "id": "id", "in": "id", "indonesia": "id", "indonesian": "id"}
# The low ten bits of a Windows language id are the language, and the rest is its region.
_WINDOWS_LANGUAGE_BITS, _WINDOWS_INDONESIAN = 0x3FF, 0x21


def terminal_wording() -> Wording:
    """By STRUTLAB_LANGUAGE, else the system's language, else English."""
    return Wording(choose_language(os.environ, _windows_language_id))


def choose_language(environment: Mapping[str, str], windows_language_id: Callable[[], int | None]) -> str:
    if asked := language_named(environment.get(VARIABLE, "")):
        return asked
    locale = next(filter(None, map(environment.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    # As in gettext: LANGUAGE lists preferences, which the plain locale of scripts overrules.
    if locale.partition(".")[0] in ("C", "POSIX"):
        return "en"
    if wishes := list(filter(None, [*environment.get("LANGUAGE", "").split(":"), locale])):
        return next(filter(None, map(language_named, wishes)), "en")
    return "id" if (windows_language_id() or 0) & _WINDOWS_LANGUAGE_BITS == _WINDOWS_INDONESIAN else "en"


def language_named(text: str) -> str | None:
    """Of id, id_ID.UTF-8 or Indonesian. Windows' `set` keeps quotation marks and spaces in a value."""
    return _NAMES.get(re.split(r"[-_.@]", text.strip("\"' ").lower())[0])


def _windows_language_id() -> int | None:
    if sys.platform == "win32":
        import ctypes

        return int(ctypes.windll.kernel32.GetUserDefaultUILanguage())
    return None
