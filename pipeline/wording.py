"""All that strutlab says is a key with named values, and is worded from the catalogue where it is shown.

The catalogue has a folder a language. A note's key is its code, with a variant after a dot. A label or a short
sentence is its own key in English.
"""

import json
import math
import re
import string
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "id")
CATALOGUE = Path(__file__).with_name("catalogue")
NOTHING = "–"
_SWAPPED_MARKS = str.maketrans(".,", ",.")


# All that --help and an idle run say is in these, so that they read no other file.
_READ_FIRST = ("terminal", "commands", "columns")


@cache
def _files(language: str) -> list[Path]:
    first = [CATALOGUE / language / f"{name}.toml" for name in _READ_FIRST]
    found = sorted((CATALOGUE / language).glob("*.toml"))
    return [file for file in dict.fromkeys(first + found) if file in found]


@cache
def _entries(file: Path) -> dict[str, str]:
    return tomllib.loads(file.read_text("utf-8"))


def translations(language: str) -> dict[str, str]:
    return {key: text for file in _files(language) for key, text in _entries(file).items()}


@cache
def _text(language: str, key: str) -> str:
    if language == "en" and " " in key:
        return key
    for file in _files(language):
        if text := _entries(file).get(key):
            return text
    return key if language == "en" else _text("en", key)


class Message:
    """Its values are texts, numbers, other messages, or lists of those. As a string it is English."""

    def __init__(self, key: str, /, **values: Any) -> None:
        self.key, self.values = key, values

    def __str__(self) -> str:
        return Wording("en")(self)

    def __repr__(self) -> str:
        return self.to_json()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def to_json(self) -> str:
        return json.dumps(self, default=_plain, ensure_ascii=False)

    @staticmethod
    def from_json(text: str) -> "Message":
        return json.loads(text, object_hook=lambda found: Message(found.pop(""), **found))


def joined(parts: Sequence[Any], pattern: str = "{first} and {second}") -> Any:
    """Several values as one, where a list's commas would not do."""
    return reduce(lambda first, second: Message(pattern, first=first, second=second), parts)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return {"": value.key, **value.values}
    return value.item() if hasattr(value, "item") else str(value)


@dataclass(frozen=True)
class Wording(string.Formatter):
    language: str

    def __call__(self, key: str | Message, /, **values: Any) -> str:
        """Only strutlab's own words go through here; users' text comes as one of the `values`."""
        if isinstance(key, Message):
            return self(key.key, **key.values)
        text = _text(self.language, key)
        return self.vformat(text, (), values) if values else text

    def problem(self, row: Mapping[str, Any]) -> str:
        """What a row of `problems` says, from its code, subject, message and wording."""
        subject = f"{row['subject']}: " if row.get("subject") else ""
        # Another release may have stored a key or values that this catalogue lacks. Then its English does not come out.
        with suppress(KeyError, ValueError):
            text = Message.from_json(row.get("wording") or "")
            for start in ("", subject):
                if f"{start}{text}" == row["message"]:
                    return start + self(text)
        # Such a problem is English in any language, so it gets a headline where there is one.
        key = f"problem {row['code']}"
        return row["message"] if self(key) == key else f"{self(key)}. ({row['message']})"

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        """In a translation, {material!w} marks a value as strutlab's own word, which is translated too."""
        if conversion != "w":
            return super().convert_field(value, conversion)
        if isinstance(value, Message):
            return Message(value.key, **{name: self.convert_field(part, "w") for name, part in value.values.items()})
        if isinstance(value, list | tuple):
            return [self.convert_field(item, "w") for item in value]
        return self(value) if isinstance(value, str) else value

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if not format_spec:
            return self.value(value)
        text = format(value, format_spec)
        return text.translate(_SWAPPED_MARKS) if self.language == "id" else text

    def value(self, value: Any, digits: int = 3) -> str:
        """A number to `digits` significant digits, or in whole if it has more."""
        if not isinstance(value, float) or not math.isfinite(value):
            return NOTHING if value is None else str(value)
        rounded = float(f"{value:.{digits}g}")
        places = max(0, digits - 1 - math.floor(math.log10(abs(rounded)))) if rounded else 0
        text = f"{value:.{min(places, 6)}f}"
        return self.decimals(text.replace("-", "−")) if float(text) else "0"

    def decimals(self, text: str) -> str:
        return re.sub(r"(?<=\d)\.(?=\d)", ",", text) if self.language == "id" else text

    def interval(self, low: float | None, high: float | None) -> str | None:
        return None if low is None or high is None else self("{low} to {high}", low=low, high=high)
