"""What each line under a table's headings is."""

import re
import statistics
from enum import Enum, auto
from functools import lru_cache
from typing import Any

from pipeline.ingest.numbers import readings
from pipeline.ingest.sheets import words
from pipeline.ingest.sheets.cells import Line, as_text, is_number
from pipeline.ingest.sheets.dates import date_readings
from pipeline.ingest.sheets.phrases import choice_of, is_one_of, listed, mentions, tokens
from pipeline.ingest.sheets.tables import Table
from pipeline.ingest.sheets.titles import read_line

_DITTO_MARKS = re.compile(r"""[-–—\s]*(["“”„〃″↓↑^]+|''|’’|‘’|,,|//|\|\|)[-–—\s]*""")
_DIGIT = re.compile(r"\d")
_NUMBERED_ID = re.compile(r"\S+?[-_ .]?\d+")
_LETTERED_ID = re.compile(r"\w+[-_][A-Z]")
_QUANTITY = re.compile(r"[-+Øø∅⌀]?\s*\d[\d.,]*\s*(\S{1,4}|[x×*/].*)?")
# A mean is typed to three digits or more.
_MEAN_TOLERANCE = 0.005
# A deviation is often typed to two digits.
_SCATTER_TOLERANCE = 0.05
# No set that a form sums up is larger.
_LARGEST_SET = 50
# A student's number is the shortest.
_FEWEST_STAFF_DIGITS = 8
_LONGEST_DITTO = max(map(len, words.DITTO.split(", "))) + 4


class Kind(Enum):
    ROW = auto()
    SUMMARY = auto()
    UNFILLED = auto()
    TEXT = auto()


@lru_cache(maxsize=4096)
def is_ditto(cell: Any) -> bool:
    may_be = isinstance(cell, str) and len(cell) <= _LONGEST_DITTO and not _DIGIT.search(cell)
    return may_be and (_DITTO_MARKS.fullmatch(cell) is not None or is_one_of(cell, words.DITTO))


def is_note(line: Line) -> bool:
    return line.text.startswith(("*", "(")) or tokens(line.text)[:1] in listed(words.NOTE_STARTS)


def _is_staff_number(cell: Any) -> bool:
    """NIP. 19700101 199903 1 001, which a specimen called NIP-1 is too short for."""
    is_long = isinstance(cell, str) and len(cell) > _FEWEST_STAFF_DIGITS
    return (
        is_long
        and tokens(cell)[:1] in listed(words.STAFF_NUMBERS)
        and len(_DIGIT.findall(cell)) >= _FEWEST_STAFF_DIGITS
    )


def sort_lines(table: Table) -> list[Kind]:
    sorter = _Sorter(table)
    kinds = [sorter.kind(line) for line in table.body]
    rows = [line for line, kind in zip(table.body, kinds, strict=True) if kind is Kind.ROW]
    shapes = {_shape(sorter.name(line)) for line in rows} - {""} if Kind.TEXT in kinds else set()
    run: list[Line] = []
    above: list[Line] = []
    for index, line in enumerate(table.body):
        if kinds[index] is Kind.TEXT and _shape(sorter.name(line)) in shapes and not is_note(line) and not line.spans:
            # Under a title or merged cells, a specimen that still waits has nothing of its own but its name.
            kinds[index] = Kind.UNFILLED if sorter.is_unused(line) else Kind.ROW
        elif kinds[index] is Kind.TEXT and sorter.is_unused(line) and sorter.is_numbered(line):
            kinds[index] = Kind.UNFILLED
        elif kinds[index] is Kind.ROW and (sorter.is_mean_of(line, run) or sorter.sums_up(index, above)):
            kinds[index] = Kind.SUMMARY
        run = [*run[-_LARGEST_SET:], line] if kinds[index] is Kind.ROW else []
        above = [*above[-_LARGEST_SET:], line] if kinds[index] is Kind.ROW else above
    return kinds


def _is_statistic(value: float, loads: list[float]) -> bool:
    mean, deviation = statistics.fmean(loads), statistics.stdev(loads)
    exact = (mean, sum(loads), max(loads), min(loads), len(loads))
    rounded = (deviation, statistics.pstdev(loads), deviation / mean, 100 * deviation / mean, max(loads) - min(loads))
    return any(abs(value - known) <= _MEAN_TOLERANCE * known for known in exact) or any(
        abs(value - known) <= _SCATTER_TOLERANCE * known for known in rounded
    )


def _may_be_total(name: str) -> bool:
    """Total A may be either a sum or a specimen."""
    summary_words = [word for word in tokens(name) if is_one_of(word, words.SUMMARY)]
    return len(tokens(name)) > 1 and len(summary_words) == 1 and is_one_of(summary_words[0], words.TOTAL)


def _shape(name: str) -> str:
    """KB7-1 and KB28-3 have one shape. Words apart are kept, so that Variasi 1 is unlike Sampel 1."""
    if not any(map(str.isdigit, name)):
        return name if len(name) > 2 else "a" * len(name)
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+\b(?! )|[^\W\d]+(?=\d)", "a", name))


def _value(cell: Any) -> float | None:
    return next(filter(None, readings(cell)), None) if isinstance(cell, str) else cell if is_number(cell) else None


class _Sorter:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.headings = {place: label.heading for place, label in table.labels.items() if label.heading}
        self.ids = self._places(table.sheet.id)
        self.serials = self._places("serial")
        self.choices = self._places("material", "test", "kind")
        self.loads = self._places("max_load_kn")
        self.measured = [
            place
            for place, heading in self.headings.items()
            if heading.column.type in ("float", "int") and heading.name != "reported_strength_mpa"
        ]

    def _places(self, *names: str) -> list[int]:
        return [place for place, heading in self.headings.items() if heading.name in names]

    def name(self, line: Line) -> str:
        return next((as_text(line.own[place]) for place in self.ids if place in line.own), "")

    def is_numbered(self, line: Line) -> bool:
        return any(is_number(line.own.get(place, "")) for place in self.serials)

    def is_unused(self, line: Line) -> bool:
        """It has its number or id and the zeros of formulas, where the form asks for more before the test."""
        if not self.choices and not any(self.headings[place].name.endswith("_mm") for place in self.measured):
            return False
        others = (cell for place, cell in enumerate(line.cells) if place not in self.ids + self.serials)
        return all(as_text(cell) in ("", "0", "-") or as_text(cell).startswith("#") for cell in others)

    def kind(self, line: Line) -> Kind:
        own, name = line.own, self.name(line)
        choices = [p for p in self.choices if p in own]
        has_choice = any(is_ditto(own[p]) or choice_of(as_text(own[p]), self.headings[p].name) for p in choices)
        if self._is_summary(line, name, has_choice):
            return Kind.SUMMARY
        is_numbered, has_measure = self.is_numbered(line), self._has_measure(line)
        first = next(iter(own.values()))
        if not (is_numbered or has_choice) and _is_staff_number(first):
            return Kind.TEXT
        if not is_numbered and not (has_choice and name and has_measure) and self._is_key(line, first):
            return Kind.TEXT
        if has_measure or (has_choice and len(own) > 1 and not (is_numbered and len(own) == 2 and not name)):
            # A form's unused rows have their number, and perhaps the mould's sizes, but no name and no load.
            is_unused = is_numbered and self.ids and not name and not self._has_result(line)
            return Kind.UNFILLED if is_unused else Kind.ROW
        has_date = any(p in own and any(date_readings(own[p])) for p in self._places("cast_date", "test_date"))
        # A misspelt material must not make a note of its row. Under a signature stand words, and no code.
        is_whole = bool(choices) and re.fullmatch(r"[\w./-]*[\dA-Z]", name) is not None and not is_note(line)
        if (name or is_numbered) and (has_date or self._has_result(line, any_text=False) or is_whole):
            return Kind.ROW
        if name.isdigit() and self.is_unused(line):
            return Kind.UNFILLED
        if all(is_number(cell) or as_text(cell) == "-" for cell in own.values()) and not name:
            return Kind.UNFILLED if is_numbered or not any(map(_value, own.values())) else Kind.SUMMARY
        return Kind.TEXT

    def _is_key(self, line: Line, first: Any) -> bool:
        if not isinstance(first, str) or is_number(first):
            return False
        has_colon = any(re.search(r"^[:=]|[^\d\s]\s*[:=](\s|$)", as_text(cell)) for cell in list(line.own.values())[:2])
        return (
            has_colon
            and len(line.own) <= 6
            and read_line(line, self.table.sheet).has_keys
            and not self._has_result(line, any_text=False)
        )

    def _has_measure(self, line: Line) -> bool:
        cells = [line.own[place] for place in self.measured if place in line.own]
        return any(
            (is_number(c) and as_text(c) != "0") or (isinstance(c, str) and c != "0" and _QUANTITY.fullmatch(c))
            for c in cells
        )

    def _has_result(self, line: Line, any_text: bool = True) -> bool:
        loads = [line.own[place] for place in self._places("max_load_kn", "peak_load_kn") if place in line.own]
        files = [as_text(line.own[place]) for place in self._places("file") if place in line.own]
        if any_text:
            return bool(files) or any(as_text(cell) not in ("0", "-") for cell in loads)
        return any(map(_value, loads)) or any(re.search(r"\w\.[a-zA-Z]\w{1,3}$", file) for file in files)

    def _is_summary(self, line: Line, name: str, has_choice: bool) -> bool:
        """Its label stands in place of the id. Max-1 is an id, and so is SD where the row has its own material."""
        if not has_choice and name and tokens(name)[:1] in listed(words.LIMITS):
            return True
        is_named = name or self.is_numbered(line)
        labels = [name] if is_named else [cell for cell in line.own.values() if isinstance(cell, str)]
        # Beside the code of its set, it stands in place of a number.
        labels += [
            cell for p in self.serials + self.measured if isinstance(cell := line.own.get(p), str) and cell[0].isalpha()
        ]
        for label in filter(None, labels):
            if (
                _NUMBERED_ID.fullmatch(label)
                and label.lower() not in ("rata2", "rata-2", "rata 2", "rata²", "rt2")
                and (has_choice or " " not in label)
            ):
                continue
            if has_choice and label == name and (_may_be_total(name) or _LETTERED_ID.fullmatch(name)):
                continue
            if mentions(label, words.SUMMARY) and not (has_choice and name and self.table.sheet.name == "frames"):
                return True
            plain = " ".join(
                word
                for word in tokens(label.partition("(")[0])
                if word not in ("nilai", "value", "strength", "load", "compression")
            )
            if (
                is_one_of(plain, words.SHORT_SUMMARY)
                and not has_choice
                and (len(plain) > 1 or not is_named or len(line.own) == 2 < len(self.headings))
            ):
                return True
        return False

    def sums_up(self, index: int, above: list[Line]) -> bool:
        """Its name could be a summary's, and its load follows from those above. STD-2 beside STD-1 is a specimen."""
        body = self.table.body
        line = body[index]
        if not (self.loads and (name := self.name(line))):
            return False
        beside = body[max(0, index - 1) : index] + body[index + 1 : index + 2]
        if len(name) > 3 and any(self.name(b)[:-1] == name[:-1] for b in beside):
            return False
        # X and N are names as good as any; Σ and x̄ are not.
        is_short = is_one_of(name, words.SHORT_SUMMARY) and (len(name) > 1 or not name.isascii())
        # Under numbered specimens, a word with no material of its own is a label, whatever word it is.
        is_label = (
            bool(self.choices and above)
            and not (_DIGIT.search(name) or any(place in line.own for place in self.choices))
            and all(_DIGIT.search(self.name(row)) for row in above)
        )
        if not (is_short or is_label or mentions(name, words.SUMMARY)) or not (value := _value(line.at(self.loads[0]))):
            return False
        loads = [load for row in above if (load := _value(row.at(self.loads[0]))) and load > 0]
        if not (is_short or mentions(name, words.SUMMARY)):
            means = (statistics.fmean(loads[-count:]) for count in range(3, len(loads) + 1))
            return any(abs(value / mean - 1) < _MEAN_TOLERANCE for mean in means)
        return any(_is_statistic(value, loads[-count:]) for count in range(2, len(loads) + 1))

    def is_mean_of(self, line: Line, run: list[Line]) -> bool:
        """A line with no name and no label, whose load is the mean of those above it."""
        places = [place for place in self.loads if place in line.own]
        if not places or not (self.ids or self.serials) or any(place in line.own for place in self.ids + self.serials):
            return False
        load, above = _value(line.own[places[0]]), [_value(row.at(places[0])) or 0 for row in run]
        means = [sum(above[-count:]) / count for count in range(2, len(above) + 1)]
        return any(load and abs(mean / load - 1) < _MEAN_TOLERANCE for mean in means)
