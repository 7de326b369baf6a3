"""All that strutlab says is a key with named values, and is worded from the catalogue where it is shown.

The catalogue has a folder a language. A note's key is its code, with a variant after a dot. A label or a short
sentence is its own key in English.
"""

import json
import math
import re
import string
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, reduce
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "id")
CATALOGUE = Path(__file__).with_name("catalogue")
NOTHING = "–"
_SWAPPED_MARKS = str.maketrans(".,", ",.")


@cache
def translations(language: str) -> dict[str, str]:
    files = sorted((CATALOGUE / language).glob("*.toml"))
    return {key: text for file in files for key, text in tomllib.loads(file.read_text("utf-8")).items()}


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
        text = translations(self.language).get(key) or translations("en").get(key, key)
        return self.vformat(text, (), values) if values else text

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, list | tuple):
            return ", ".join(self.format_field(item, format_spec) for item in value)
        if not format_spec:
            return self.value(value)
        text = format(value, format_spec)
        return text.translate(_SWAPPED_MARKS) if self.language == "id" else text

    def remark(self, text: str) -> str:
        """A model's stored remarks. One that is made of numbers stays in English."""
        parts = [part.partition("needs ") for part in text.split("; ")]
        return "; ".join(
            self(f"{start}needs {{inputs}}", inputs=rest) if rest else self(start) for start, _, rest in parts
        )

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
