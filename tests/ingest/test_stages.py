"""The stages of a logger record, each alone, on synthetic channels."""

import numpy as np
import pytest

from pipeline.ingest.lines import Lines, tally
from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.false_readings import true_readings
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.record import Channel, Record
from pipeline.ingest.logger.roles import frame_roles, specimen_roles
from pipeline.ingest.logger.rules import apply_rules
from pipeline.ingest.logger.settings import ChannelRule, LoggerSettings
from pipeline.ingest.units import parse_unit
from pipeline.notes import Note, Refusal
from pipeline.wording import Message, Wording

RISE = np.arange(50.0)
LINES = Lines.of_runs([0], [2])


def record(**units):
    channels = tuple(Channel(name, parse_unit(unit), RISE) for name, unit in units.items())
    return Record(channels, LINES.place(0), LINES)


def test_a_rule_calibrates_its_channel():
    (load,) = apply_rules(record(load="V"), (ChannelRule("load", unit=parse_unit("kN"), scale=20),)).channels
    assert load.scaled()[3] == 60_000


def test_a_frame_has_its_lateral_load_and_its_top():
    found = record(axial="kN", lateral="kN", top="mm", base="mm")
    load, (travel,), (slip,) = frame_roles(found, None, None, "base", None)
    assert (load.name, travel.name, slip.name) == ("lateral", "top", "base")


def test_unlike_gauges_get_no_role():
    _, gauges, (doubt,) = specimen_roles(record(load="kN", north="mm", bolt="mm"), None, None)
    assert (gauges, doubt.code) == ([], "ambiguous_deformation")
    assert "(north (mm), bolt (mm))" in doubt.message


def test_an_unknown_name_is_refused_with_the_first_twenty_channels():
    with pytest.raises(Refusal, match=r"No channel is called jack\. The file has: c0 \(kN\), .*c19 \(kN\), \.\.\.\.$"):
        specimen_roles(record(**{f"c{n}": "kN" for n in range(25)}), "jack", None)


def test_a_false_reading_is_left_out_and_placed():
    notes = []
    values = true_readings(Channel("{count}", parse_unit("kN"), np.where(RISE == 7, 9999, RISE)), LINES, notes)
    assert np.isnan(values[7]) and values[8] == 8000
    assert [(note.code, note.line) for note in notes] == [("sentinel", 9)]
    assert notes[0].message.startswith("{count}: 1 reading(s) such as 9999")


def test_a_tally_counts_again_within_a_part():
    counted = tally(Note("warning", "ragged_rows"), [5, 20, 30]).at(file="a.csv")
    part = counted.within(10, 40)
    assert (part.line, part.file, part.message[:5]) == (20, "a.csv", "2 row")
    assert counted.within(6, 19) is None


def test_a_description_is_worded_as_asked():
    class Keys(Wording):
        def __call__(self, message: Message):
            return message.key

    found = describe(read_logger(b"load (kN)\n0\n1\n2\n3\n"), LoggerSettings(), Keys("en"))
    assert found["findings"] == ["logger.dialect"]
    assert found["records"][0]["load_chosen_because"] == "logger.because_only_force"
