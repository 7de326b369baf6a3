"""The source and the catalogue agree, so that no message fails only on the day that it is needed."""

import ast
import re
import string
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import pipeline
from pipeline.wording import CATALOGUE, LANGUAGES, translations

ROOT = Path(pipeline.__file__).parents[1]
TREES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8"))
    for package in ("pipeline", "schemas")
    for path in sorted((ROOT / package).rglob("*.py"))
}
KEY_POSITION = {"Note": 1, "Refusal": 0, "StrutlabError": 0, "Message": 0}
# ingest.lines.tally gives these their count and their first line.
TALLIED = {"sentinel", "spike", "missing_values", "ragged_rows", "mixed_decimals"}
TALLIED |= {"remark_in_reading", "text_in_samples.chatter", "cut_off.zeros"}


def blanks(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name is not None}


def english(key):
    """A key with a space or a brace is English text itself."""
    return translations("en").get(key, key if " " in key or "{" in key else None)


def literal_keys(node):
    if isinstance(node, ast.IfExp):
        return literal_keys(node.body) + literal_keys(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) else []


def faults(tree):
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        position = KEY_POSITION.get(getattr(call.func, "id", None) or getattr(call.func, "attr", None))
        if position is None or len(call.args) <= position:
            continue
        if len(call.args) > position + 1 or isinstance(call.args[position], ast.JoinedStr):
            yield f"line {call.lineno}: give a literal key and named values"
            continue
        given = {keyword.arg for keyword in call.keywords}
        for key in literal_keys(call.args[position]):
            if (text := english(key)) is None:
                yield f"line {call.lineno}: {key} is not in the catalogue"
            # What **values holds cannot be seen here, but the names beside it can.
            elif not (given - {None} <= blanks(text) if None in given else given == blanks(text)):
                if key in TALLIED and given == blanks(text) - {"count", "first"}:
                    continue
                yield f"line {call.lineno}: {key} takes {sorted(blanks(text))}"


def test_every_key_is_in_the_catalogue_and_is_given_its_values():
    assert [f"{file}, {fault}" for file, tree in TREES.items() for fault in faults(tree)] == []


@pytest.mark.parametrize(
    "source",
    [
        'Note("info", "no_such_key")',
        'Note("info", "stopped_run" if x else "no_such_key")',
        'Note("info", "stopped_run", "Some English.")',
        'Refusal("gauge_failed")',
        'Refusal("gauge_failed", gauge=1, other=2)',
        'Refusal("gauge_failed", other=2, **values)',
        'StrutlabError(f"No {name}")',
        'Message("{one} and {two}", one=1)',
    ],
)
def test_a_wrong_call_is_found(source):
    assert len(list(faults(ast.parse(source)))) == 1


def template_keys(path):
    return {key for _, key in re.findall(r"""\bw\((["'])(.+?)\1""", path.read_text("utf-8"))}


def test_no_english_entry_is_unused():
    literals = {node.value for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    for template in (ROOT / "pipeline").rglob("*.html"):
        literals |= template_keys(template)
    assert translations("en").keys() - literals == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_key_is_defined_twice(language):
    files = (CATALOGUE / language).glob("*.toml")
    counts = Counter(key for file in files for key in tomllib.loads(file.read_text("utf-8")))
    assert [key for key, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("language", [language for language in LANGUAGES if language != "en"])
def test_a_translation_has_the_values_of_its_english(language):
    assert [key for key, text in translations(language).items() if blanks(text) != blanks(english(key) or key)] == []
