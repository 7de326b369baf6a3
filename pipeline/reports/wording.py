"""Text and numbers in the report's language. English text is its own key."""

import math
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

NOTHING = "–"


@cache
def translations(language: str) -> dict[str, str]:
    return {} if language == "en" else tomllib.loads(Path(__file__).with_name(f"{language}.toml").read_text("utf-8"))


@dataclass(frozen=True)
class Wording:
    language: str

    def __call__(self, text: str, **values: Any) -> str:
        """Only strutlab's own words go through here; users' text comes as one of the `values`."""
        translated = translations(self.language).get(text, text)
        return (
            translated.format_map({name: self.value(value) for name, value in values.items()}) if values else translated
        )

    def remark(self, text: str) -> str:
        """A model's stored remarks. One that is made of numbers stays in English."""
        parts = [part.partition("needs ") for part in text.split("; ")]
        return "; ".join(
            self(f"{start}needs {{inputs}}", inputs=rest) if rest else self(start) for start, _, rest in parts
        )

    def value(self, value: Any, digits: int = 3) -> str:
        """A number to `digits` significant digits, or in whole if it has more."""
        if not isinstance(value, float):
            return NOTHING if value is None else str(value)
        rounded = float(f"{value:.{digits}g}")
        places = max(0, digits - 1 - math.floor(math.log10(abs(rounded)))) if rounded else 0
        text = f"{value:.{min(places, 6)}f}"
        return self.decimals(text.replace("-", "−")) if float(text) else "0"

    def decimals(self, text: str) -> str:
        return re.sub(r"(?<=\d)\.(?=\d)", ",", text) if self.language == "id" else text

    def interval(self, low: float | None, high: float | None) -> str | None:
        return None if low is None or high is None else self("{low} to {high}", low=low, high=high)
