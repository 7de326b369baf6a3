"""Comparing a sheet's text with the vocabulary."""

import re
from functools import cache, lru_cache

from pipeline.ingest.sheets import words
from pipeline.ingest.vocabulary import fold
from schemas.sheets import SPELLINGS

_SAME = {fold(other): word for word, others in words.SAME_WORDS.items() for other in others.split(", ")}


@lru_cache(maxsize=8192)
def tokens(text: str) -> tuple[str, ...]:
    """Tgl. Pengujian and tanggal uji are both (date, test)."""
    folded = fold(re.sub("[Øø∅⌀Φφ]", " diameter ", text).replace("#", " no ").replace("²", "2"))
    folded = re.sub(
        r"\bbenda ?uji\b|\bcontoh uji\b", "specimen", re.sub(r"\brata (rata|2)\b|\bratarata\b", "mean", folded)
    )
    return tuple(_SAME.get(word, word) for word in folded.split())


@cache
def listed(phrases: str) -> frozenset[tuple[str, ...]]:
    return frozenset(tokens(phrase) for phrase in phrases.split(", "))


def mentions(text: str, phrases: str) -> bool:
    """Whether the text has all the words of one of the phrases."""
    own = set(tokens(text))
    return any(own.issuperset(phrase) for phrase in listed(phrases))


def is_one_of(text: str, phrases: str) -> bool:
    return tokens(text) in listed(phrases)


def says(text: str, phrases: str) -> bool:
    """Whether the text has one of the phrases, with its words together and in order."""
    return _phrase_pattern(phrases).search(" ".join(tokens(text))) is not None


@cache
def _phrase_pattern(phrases: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(' '.join(phrase) for phrase in listed(phrases))})\b")


def is_made_of(text: str, phrases: str) -> bool:
    """Whether each of its words is one of these."""
    return bool(tokens(text)) and all((word,) in listed(phrases) for word in tokens(text))


@cache
def spellings(column: str) -> dict[str, str]:
    """Each way to write a value of a column of choices, and the value."""
    more = words.VALUES.get(column, {})
    return {
        fold(word): value
        for value, others in SPELLINGS[column].items()
        for word in (value, *others.split(", "), *more.get(value, value).split(", "))
    }


def choices_in(text: str, column: str) -> set[str]:
    """The values that a title names. The longest phrase wins, so that bata ringan is no bata."""
    tails = "|".join(words.TITLE_TAILS.split(", "))
    whole = fold(text)
    if column == "test" and (loadings := _loadings_in(text)):
        # Tarik lentur is flexure.
        return loadings | ({spellings(column)[phrase] for phrase in _pattern(column).findall(whole)} - {"tension"})
    for part in (re.split(rf"\b(?:{tails})\b", whole)[0], whole):
        if found := {spellings(column)[phrase] for phrase in _pattern(column).findall(part)}:
            return found
    return set()


def _loadings_in(text: str) -> set[str]:
    if not mentions(text, words.FLEXURE):
        return set()
    padded = f" {fold(text)} "
    return {test for test, ways in words.LOADINGS.items() if any(f" {way} " in padded for way in ways.split(", "))}


@cache
def _pattern(column: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(sorted(spellings(column), key=len, reverse=True))})\b")


@lru_cache(maxsize=4096)
def choice_of(text: str, column: str) -> str | None:
    """The value that a cell means: one of its spellings, or that among words that add nothing, as kubus beton K-250."""
    if known := spellings(column).get(fold(text)):
        return known
    if column == "test" and _loadings_in(text):
        named = choices_in(text, column)
        return named.pop() if len(named) == 1 else None
    ungraded = re.sub(r"\b(k|c|f ?c)? ?\d+( mpa)?\b", " ", fold(text)) if column == "material" else fold(text)
    rest = [word for word in ungraded.split() if not is_one_of(word, words.ADDING_NOTHING)]
    return spellings(column).get(" ".join(rest))
