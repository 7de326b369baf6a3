import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.notes import Note, Refusal, StrutlabError
from pipeline.wording import Message, Wording

CUBES = [Message("{name} {value:.3g}", name=name, value=value) for name, value in (("M1.5", 8.44), ("M2", 10.5))]
NESTED = Message("excessive_range.kept", fault=Message("mortar_range", cubes=CUBES, spread=0.2175, limit=0.076))


def test_messages_nest_and_lists_are_joined():
    assert str(NESTED) == (
        "The cubes (M1.5 8.44, M2 10.5 MPa) have a range of 21.8% of their mean, and ASTM C109 allows 7.6%. "
        "All are kept."
    )
    assert str(Message("{loads:.1f} kN", loads=(1, 2.26))) == "1.0, 2.3 kN"


def test_decimal_commas_are_for_numbers_and_not_for_users_text():
    assert "(M1.5 8,44, M2 10,5 MPa)" in Wording("id")(NESTED)
    assert Wording("id")(Message("{low} to {high}", low=0.12345, high=2)) == "0,123 s.d. 2"


def test_significant_digits():
    values = (8.4407, 9.996, 1518.3, -0.012345, 0.0, 3, None)
    assert [Wording("id").value(value) for value in values] == ["8,44", "10,0", "1518", "−0,0123", "0", "3", "–"]


@given(st.text() | st.sampled_from(["{gauge}", "{0.__class__}", "{", "}}", "stopped_run", "concrete"]))
def test_users_text_stays_text(name):
    message = Message("{inner}!", inner=Message("{name}?", name=name))
    assert Wording("id")(Message.from_json(message.to_json())) == str(message) == f"{name}?!"


@pytest.mark.parametrize(
    "message", [NESTED, Message("stopped_run"), Message("{a} {b:.2f} {c}", a=np.int64(3), b=np.float32(0.5), c=None)]
)
def test_a_message_comes_back_from_json(message):
    back = Message.from_json(message.to_json())
    assert (back, hash(back), str(back)) == (message, hash(message), str(message))


def test_notes_and_refusals_cross_between_processes():
    note = Note("warning", "gauges_disagree.across", gauge="{g}").at(7, "a.csv")
    raised = (note, Refusal.of(note), StrutlabError("bad_combination", combination="X"))
    back, refusal, error = pickle.loads(pickle.dumps(raised))
    assert (back, back.code, back.line, back.file) == (note, "gauges_disagree", 7, "a.csv")
    assert (refusal.note, str(refusal)) == (note.but(severity="error"), note.message)
    assert str(error).startswith("The combination X cannot be read.")
