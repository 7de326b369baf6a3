"""Problems as a person reads them: grouped by file, and each cause said once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any

from pipeline.wording import Message, Wording
from schemas.declare import Row

# Up to three are as quickly read one by one, each with its own values.
_FEWEST_FOLDED = 4
# More names than these are a list that nobody reads.
_SHOWN_NAMES = 10
# These values of a message say what is to be mended. The others are what one row happens to hold.
_NAMING = {
    *("heading", "column", "columns", "channel", "name", "names"),
    *("key", "quantity", "unit", "tab", "model", "remarks"),
}

Alike = list[Row]


def describe_problem(problem: Row, w: Wording) -> str:
    """A row of `problems` as one line, with its severity and place."""
    return _describe([problem], w, with_file=True)


def describe_problems(
    problems: Sequence[Row], w: Wording, most: int | None = None, are_stored: bool = True
) -> list[str]:
    """Of more than `most` causes, errors are the last to be left out. Stored ones can be listed singly."""
    causes = sorted(_causes(problems), key=lambda alike: (alike[0]["severity"], _file(alike), alike[0]["line"] or 0))
    shown, lines = causes[:most], []
    for own in _grouped(shown, _file):
        if len(own) > 1:
            lines.append(f"{_file(own[0])}:")
            lines += [f"  {_describe(alike, w, with_file=False)}" for alike in own]
        else:
            lines.append(_describe(own[0], w, with_file=True))
    if left_out := sum(map(len, causes[len(shown) :])):
        lines.append(w(Message("summary.more", count=left_out)))
    if are_stored and any(len(alike) > 1 for alike in shown):
        lines.append(w(Message("problems.folded")))
    return lines


def _grouped(items: Iterable[Any], key: Callable[[Any], Hashable]) -> list[list[Any]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def _causes(problems: Sequence[Row]) -> list[Alike]:
    """A cause is folded within its file, or else over its campaign's files."""
    causes: list[Alike] = []
    for same in _grouped(problems, lambda row: (row["campaign"], row["severity"], row["code"], _cause(row))):
        by_file = _grouped(same, lambda row: row["file"])
        causes += [own for own in by_file if len(own) >= _FEWEST_FOLDED]
        rest = [row for own in by_file if len(own) < _FEWEST_FOLDED for row in own]
        causes += [rest] if len({row["file"] for row in rest}) >= _FEWEST_FOLDED else [[row] for row in rest]
    return causes


def _cause(problem: Row) -> Hashable:
    if problem.get("wording"):
        return _shape(Message.from_json(problem["wording"]))
    return str(problem["message"]).removeprefix(f"{problem.get('subject')}: ")


def _shape(message: Message) -> Hashable:
    parts = [
        _shape(value) if isinstance(value, Message) else str(value)
        for name, value in message.values.items()
        if isinstance(value, Message) or name in _NAMING
    ]
    return (message.key, *parts)


def _file(alike: Alike) -> str:
    """The campaign alone, where they are in several of its files."""
    file = alike[0]["file"] if len({row["file"] for row in alike}) == 1 else None
    return "/".join(part for part in (alike[0]["campaign"], file) if part and part != ".")


def _describe(alike: Alike, w: Wording, with_file: bool) -> str:
    first = alike[0]
    place = ", ".join(filter(None, (_file(alike) if with_file else "", _within(alike, w))))
    text = w.problem(first)
    if len(alike) > 1:
        text = w(Message("problems.alike", count=len(alike), first=text))
    return ": ".join(filter(None, (w(first["severity"]), place, text)))


def _within(alike: Alike, w: Wording) -> str:
    if len({row["file"] for row in alike}) > 1:
        return _some((row["file"] for row in alike), w)
    lines = sorted({row["line"] for row in alike if row["line"]})
    if len(lines) > 1:
        return w("lines {lines}", lines=_ranges(lines))
    if lines:
        return w("line {line}", line=lines[0])
    return _some((row.get("subject") for row in alike), w) if len(alike) > 1 else ""


def _some(names: Iterable[str | None], w: Wording) -> str:
    own = list(dict.fromkeys(filter(None, names)))
    if len(own) <= _SHOWN_NAMES:
        return ", ".join(own)
    return w("{names} and {count:,} more", names=own[:_SHOWN_NAMES], count=len(own) - _SHOWN_NAMES)


def _ranges(lines: list[int]) -> list[str]:
    runs = ([line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]))
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
