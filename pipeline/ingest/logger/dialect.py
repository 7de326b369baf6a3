"""The separator and the decimal mark, from lines sampled across the file."""

from dataclasses import dataclass

from pipeline.ingest import limits
from pipeline.ingest.logger.cells import CLOCK, NUMBER, SPACES, TEXT, kinds_of, looks_like_samples, split_cells
from pipeline.ingest.numbers import decimal_votes, is_ambiguous, readings
from pipeline.notes import Refusal
from pipeline.wording import Message

SEPARATOR_NAMES = {
    "\t": Message("logger.mark_tab"),
    ";": Message("logger.mark_semicolon"),
    "|": Message("logger.mark_bar"),
    ",": Message("logger.mark_comma"),
    SPACES: Message("logger.mark_spaces"),
}

# Enough for the samples to outnumber a header or chatter, and few enough to cost a long file nothing.
_TELLING_LINES, _TELLING_CHARACTERS = 24, 400


@dataclass(frozen=True)
class Dialect:
    """`thousands` is off unless the numbers settle the decimal mark: 1,234 must never be misread as 1234."""

    codec: str
    separator: str
    decimal: str
    thousands: bool


def detect_dialect(data: bytes, codec: str, declared_decimal: str | None) -> Dialect:
    """Raises Refusal where the numbers could be read two ways."""
    for span in (2**7, 2**10, 2**13, 2**18):
        lines = _sample(data, codec, span)
        separator, rows = _separator(lines)
        if separator == "," and _is_one_column(data, codec, rows):
            separator, rows = "\t", [[",".join(row)] for row in rows]
        numbers = [cell for row in rows for cell in row]
        votes = decimal_votes(numbers)
        if len(data) <= 4 * span or (len(rows) >= 8 and votes.total() >= 6 and len(votes) == 1):
            break
    if declared_decimal and any(map(is_ambiguous, numbers)) and not votes[declared_decimal]:
        return Dialect(codec, separator, declared_decimal, True)
    if votes:
        decimal = votes.most_common(1)[0][0]
        return Dialect(codec, separator, decimal, len(votes) == 1 or _is_consistent(rows, decimal))
    if declared_decimal:
        return Dialect(codec, separator, declared_decimal, True)
    doubtful = next((cell for cell in numbers if is_ambiguous(cell)), None)
    if doubtful and not (separator == "," and "." in doubtful):
        point, comma = readings(doubtful)
        raise Refusal("ambiguous_number.logger", text=doubtful, point=point, comma=comma)
    return Dialect(codec, separator, ".", False)


def _is_consistent(rows: list[list[str]], decimal: str) -> bool:
    """Whether the rows of the commonest width hold no number with the other mark."""
    widths = [len(row) for row in rows]
    width = max(set(widths), key=widths.count)
    return set(decimal_votes(cell for row in rows if len(row) == width for cell in row)) <= {decimal}


def some_lines(data: bytes, codec: str) -> list[str]:
    """A few dozen lines from across the file, to tell what kind of text it is."""
    lines: list[str] = []
    for span in (2**9, 2**12, 2**15):
        lines = [line.rstrip("\r") for line in _sample(data, codec, span) if line.strip()]
        if len(lines) >= _TELLING_LINES:
            break
    return [line[:_TELLING_CHARACTERS] for line in lines[: 10 * _TELLING_LINES]]


def _sample(data: bytes, codec: str, span: int) -> list[str]:
    if len(data) <= 4 * span:
        pieces = [data]
    else:
        starts = [(len(data) - span) * part // 4 for part in range(1, 5)]
        pieces = [data[start : start + span].partition(b"\n")[2].rpartition(b"\n")[0] for start in starts]
    lines = [line for piece in pieces for line in piece.decode(codec, "replace").split("\n")]
    return [line for line in lines if len(line) <= limits.MAX_LINE_BYTES]


def _separator(lines: list[str]) -> tuple[str, list[list[str]]]:
    """The separator, and the rows of samples that it gives."""
    found: dict[str, list[list[str]]] = {}
    purity: dict[str, float] = {}
    for separator in SEPARATOR_NAMES:
        rows = [split_cells(line, separator) for line in lines if separator in line]
        shaped = [(row, kinds_of(row)) for row in rows if len(row) > 1]
        shaped = [(row, kinds) for row, kinds in shaped if looks_like_samples(kinds) or sorted(kinds) == [NUMBER, TEXT]]
        found[separator] = [row for row, _ in shaped]
        clean = [kinds.count(NUMBER) + kinds.count(CLOCK) for _, kinds in shaped]
        purity[separator] = sum(n / (n + kinds.count(TEXT)) for n, (_, kinds) in zip(clean, shaped, strict=True))
    alone = [[cell] for line in lines if readings(cell := line.strip('\r "')) != (None, None)]
    most = max(len(alone), *map(len, found.values()))
    # These never occur within a number, as commas and spaces do.
    for separator in "\t;|":
        if len(found[separator]) > most / 2:
            return separator, found[separator]
    separator = "," if purity[","] >= purity[SPACES] else SPACES
    return (separator, found[separator]) if len(found[separator]) > len(alone) / 4 else ("\t", alone)


def _is_one_column(data: bytes, codec: str, rows: list[list[str]]) -> bool:
    """Whether 1,5 is one number: it is, under a heading that has no comma."""
    if any(len(row) > 2 or "." in "".join(row) for row in rows):
        return False
    headings = [line for line in data[:4096].decode(codec, "replace").split("\n") if any(map(str.isalpha, line))]
    return bool(headings) and "," not in headings[-1]
