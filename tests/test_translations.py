"""Nothing is said to a person that Indonesian cannot say."""

import argparse
import ast
import re
import string

import pytest

from pipeline.cli.arguments import build_parser
from pipeline.inbox.settings import _KINDS
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.results.kinds import KINDS
from pipeline.wording import Message, Wording, translations
from schemas.sheets import SHEETS, SPECIMENS, SPELLINGS
from tests.test_catalogue import TREES, blanks, english, literal_keys

INDONESIAN = translations("id")
KEY_POSITION = {"Note": 1, "Refusal": 0, "StrutlabError": 0, "Message": 0, "joined": 1, "w": 0, "wording": 0}
HEADINGS = {column.name: column.aliases[0] for sheet in SHEETS for column in sheet.columns}


def has_words(text):
    return any(re.search("[A-Za-z]{2}", fixed) for fixed, *_ in string.Formatter().parse(text))


def called(call):
    """`Wording("id")(...)` and `terminal_wording()(...)` count as `w(...)`."""
    if isinstance(call.func, ast.Call) and called(call.func) in ("Wording", "terminal_wording"):
        return "w"
    return getattr(call.func, "id", None)


def untranslated(tree):
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call) and node.args):
        position = KEY_POSITION.get(called(call), len(call.args))
        for key in literal_keys(call.args[position]) if position < len(call.args) else ():
            given = {keyword.arg for keyword in call.keywords}
            if has_words(key) and key not in INDONESIAN:
                yield f"{key} has no Indonesian"
            elif called(call) == "w" and None not in given and given != blanks(english(key) or key):
                yield f"{key} takes other values"
        if called(call) in ("print", "say", "answer"):
            for argument in call.args:
                texts = [key for part in getattr(argument, "values", [argument]) for key in literal_keys(part)]
                # The program's name is the same in every language.
                yield from (f"{text} is not worded" for text in texts if re.search("(?!strutlab)\\b[A-Za-z]{2}", text))


def test_every_english_entry_has_its_indonesian():
    assert sorted(translations("en").keys() - INDONESIAN.keys()) == []


def test_every_literal_outside_the_reports_has_its_indonesian():
    trees = {file: tree for file, tree in TREES.items() if not file.startswith("pipeline/reports/")}
    assert [f"{file}: {fault}" for file, tree in trees.items() for fault in untranslated(tree)] == []


@pytest.mark.parametrize(
    "source",
    [
        'Message("Never said")',
        'w("Never said")',
        'terminal_wording()("Never said")',
        'w("Note: {text}", other=1)',
        'joined(parts, "{first} nor {second}")',
        'print(f"Wrote {file}")',
        'say("Never said")',
    ],
)
def test_an_untranslated_literal_is_found(source):
    assert len(list(untranslated(ast.parse(source)))) == 1


def test_keys_that_are_no_literals_have_their_indonesian():
    keys = [kind.title for kind in KINDS] + [kind.stage for kind in KINDS if kind.is_sheet_row]
    keys += [*_KINDS.values(), *(column.description for sheet in SHEETS for column in sheet.columns)]
    assert [key for key in keys if key not in INDONESIAN] == []


def test_every_view_is_described(example, call, indonesian):
    lines = call("sql", "--out", example.out)[1].splitlines()[2:]
    assert len(lines) > 60
    assert [line for line in lines if re.search("One row|The ", line)] == []


def helps(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            yield from (choice.help for choice in action._choices_actions)
            yield from (text for command in action.choices.values() for text in helps(command))
        elif action.help:
            yield parser._get_formatter()._get_help_string(action)


def test_all_help_has_its_indonesian(monkeypatch):
    in_english = set(helps(build_parser()))
    monkeypatch.setenv("STRUTLAB_LANGUAGE", "id")
    assert {text for text in helps(build_parser()) if text in in_english and text not in INDONESIAN} == set()


def test_a_translation_formats_its_numbers_as_the_english_does():
    def formats(text):
        return {(name, form) for _, name, form, _ in string.Formatter().parse(text) if form}

    assert [key for key, text in INDONESIAN.items() if formats(text) != formats(english(key) or key)] == []


def test_a_heading_that_a_message_names_is_read_as_its_column():
    text = " ".join(INDONESIAN[key] for key in translations("en") if key in INDONESIAN)
    named = {name for name in HEADINGS if f"{HEADINGS[name]} ({name})" in text}
    assert len(named) > 30
    for sheet in SHEETS:
        for column in (column for column in sheet.columns if column.name in named and not column.required):
            required = [own.name for own in sheet.columns if own.required]
            row = ["A", "beton", "tekan"] if sheet is SPECIMENS else ["A", "infilled"]
            unit = column.name.rpartition("_")[2]
            heading = HEADINGS[column.name] + (f" ({unit})" if unit in ("mm", "mm2", "kn", "mpa", "g") else "")
            data = f"{','.join([*required, heading])}\n{','.join(row)},1\n".encode()
            assert column.name in {item.read_as for item in read_sheet(data, sheet).account}, heading


def test_a_translation_invents_no_name():
    def names(text):
        return set(re.findall(r"(?<![{\w])[a-z]+(?:_[a-z0-9]+)+", text))

    known = HEADINGS.keys() | {sheet.indonesian_name for sheet in SHEETS}
    assert {name for key, text in INDONESIAN.items() for name in names(text) - names(english(key) or key)} <= known


@pytest.mark.parametrize("column", ["material", "test"])
def test_the_choices_that_a_message_offers_are_accepted(column):
    said = Wording("id")(Message("unknown_value.choices", heading="", text="", choices=list(SPELLINGS[column])))
    offered = said.rpartition(": ")[2].removesuffix(".").split(", ")
    cells = [{"material": "beton", "test": "tekan", column: choice} for choice in offered]
    data = "specimen_id,material,test\n" + "".join(f"A{n},{c['material']},{c['test']}\n" for n, c in enumerate(cells))
    assert [row.values[column] for row in read_sheet(data.encode(), SPECIMENS).rows] == list(SPELLINGS[column])
