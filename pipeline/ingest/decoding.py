"""Which encoding a text file has."""

import codecs
import re

import numpy as np

from pipeline.ingest import vocabulary as words
from pipeline.notes import Refusal

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**18
_WRAPPED = re.compile(rb'^"((?:[^"\n]|"")*)"\r?$', re.MULTILINE)

# What other code pages become when read as the Western one: a run of accented letters or signs, UTF-8's pairs, or a
# sign between two letters.
_GARBLED = re.compile(r"[¡-ÿ]{3}|[ÃÂ][^\x00-\x7f]|â€|[A-Za-z][¡-¬¯¶¸¹³¼-¿‚ƒ„†‡ˆ‰‹›˜][a-z]")


def garbled_word(text: str, codec: str) -> str | None:
    """The first word that shows the text to be in another code page than `codec`, or to have been spoilt by one."""
    if text.isascii():
        return None
    words_beyond_ascii = (word for word in re.split(r'[ \t\r\n,;|"]', text) if not word.isascii())
    return next((word for word in words_beyond_ascii if _is_garbled(word, codec)), None)


def _is_garbled(word: str, codec: str) -> bool:
    if "\ufffd" in word:
        return True
    if codec == "cp932":
        # Cyrillic letters read as Shift-JIS pair up into its rarest kanji.
        return sum(char.encode(codec, "replace") >= b"\xe0" for char in word) >= 2
    return codec == "cp1252" and _GARBLED.search(word) is not None


def normalise(data: bytes, declared: str | None = None) -> tuple[bytes, str, str]:
    """The text with line feeds and ASCII digits, the codec that decodes it, and the encoding that the file had."""
    wide = next((name for bom, name in _BOMS if data.startswith(bom)), None) or _unmarked_utf16(data)
    if wide:
        data = data.decode(wide, "replace").encode()
    marked = data.startswith(codecs.BOM_UTF8)
    # A logger that loses power leaves NULs after its last line.
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    sample = data[:_SAMPLE_BYTES]
    if len(sample) - len(sample.translate(None, bytes([*range(9), *range(14, 27)]))) > len(sample) / 100:
        raise Refusal("not_text")
    data = _unwrapped(_with_line_feeds(data))
    codec = "utf-8" if wide or marked else _narrow_encoding(data, declared)
    return data, codec, wide or codec


def _with_line_feeds(data: bytes) -> bytes:
    """CR, LF, CR LF, LF CR and CR CR LF each end one line, in any mixture."""
    if b"\r" not in data or not _has_lone_return(data):
        return data
    # Columns that were pasted together keep their line ends before the separator.
    if data.count(b"\n") >= data.count(b"\r") / 4:
        data = re.sub(rb"\r(?=[,;\t])", b"", data)
    return re.sub(rb"\r+\n|\n\r(?![\r\n])|\r", b"\n", data)


def _has_lone_return(data: bytes) -> bool:
    codes = np.frombuffer(data, np.uint8)
    pieces = (codes[start : start + _SAMPLE_BYTES + 1] for start in range(0, len(data), _SAMPLE_BYTES))
    return data.endswith(b"\r") or any(((piece[:-1] == 13) & (piece[1:] != 10)).any() for piece in pieces)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:4096].rstrip(b"\0")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 4 or min(even, odd) >= max(even, odd) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _narrow_encoding(data: bytes, declared: str | None) -> str:
    if data.isascii():
        return "utf-8"
    ends = data if len(data) < 8 * _SAMPLE_BYTES else data[:_SAMPLE_BYTES].rpartition(b"\n")[0]
    sample = b"\n".join(line for line in ends.splitlines() if not line.isascii())
    if _decoded(sample, "utf-8") is not None:
        return "utf-8"
    if declared:
        return declared
    # Code pages overlap, so the one that spells a known word wins.
    for codec in ("cp932", "gbk", "cp949", "cp1251"):
        foreign = re.findall(r"[^\x00-\x7f]{2,}", _decoded(sample, codec) or "")
        if any(words.has_role(word) for word in foreign[:200]):
            return codec
    japanese = _decoded(sample, "cp932") or ""
    if re.search(r"[\u3040-\u30ff\u4e00-\u9fff]{2}|[με]", japanese):
        return "cp932"
    return "cp1252"


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return None


def _unwrapped(data: bytes) -> bytes:
    """Excel quotes each whole line of a CSV file that it opened with the wrong separator."""
    lines = data[-2000:].splitlines()[1:] if b'"' in data[-2000:] else []
    wrapped = [line for line in lines if _WRAPPED.fullmatch(line) and re.search(rb"[;\t]|,.*,|\.\d+,", line)]
    if len(wrapped) <= max(1, len(lines) / 2):
        return data
    return _WRAPPED.sub(lambda line: line[1].replace(b'""', b'"'), data)
