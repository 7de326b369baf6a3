"""A known record, written in random dialects, comes back; damaged bytes give nothing but clean refusals."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.ingest.logger.to_signals import frame_signals
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.notes import Refusal
from schemas.sheets import SPECIMENS

NEWTONS = {"N": 1, "kN": 1e3, "daN": 10, "kgf": 9.80665, "tf": 9806.65, "lbf": 4.44822162, "kip": 4448.22162}
MILLIMETRES = {"mm": 1, "cm": 10, "µm": 1e-3, "in": 25.4}
PREAMBLES = [
    [],
    [["Uji dorong"], []],
    [["Max Load", "999", "kN"], ["Operator", "Prüfer"]],
    [["Specimen", "Peak Load", "Time"], ["", "N", "s"], ["A", "123", "4"], []],
]


@st.composite
def written(draw, lengths=(8, 40, 250)):
    """250 rows reach the compiled reader. Longer records are slow to write and read, and have their own tests."""
    separator = draw(st.sampled_from([",", ";", "\t", "   "]))
    decimal, quoted, grouped = draw(st.sampled_from(".,")), draw(st.booleans()), draw(st.booleans())
    quoted = quoted or decimal == separator or (grouped and separator == ",")
    force, length = draw(st.sampled_from(list(NEWTONS))), draw(st.sampled_from(list(MILLIMETRES)))
    travel = np.linspace(0, 20, draw(st.sampled_from(lengths)))
    load = 1e5 * np.sin(travel / 8)
    names = draw(
        st.sampled_from([("Time", "Load", "Displacement"), ("Waktu", "Beban", "Simpangan"), ("t", "CH1", "CH2")])
    )
    style = draw(st.sampled_from(["{} ({})", "{} [{}]", "row"]))
    units = ("s", force, length)
    header = (
        [list(names), list(units)]
        if style == "row"
        else [[style.format(*pair) for pair in zip(names, units, strict=True)]]
    )
    marks = str.maketrans(".,", ",.") if decimal == "," else {}
    columns = (travel * 3, load / NEWTONS[force], travel / MILLIMETRES[length])
    rows = [
        [format(value, ",.5f" if grouped else ".5f").translate(marks) for value in row]
        for row in zip(*columns, strict=True)
    ]
    footer = draw(st.sampled_from([[], [[], ["End of test"]], [["Max", "99999999", "1"]]]))
    before, after = ([""] * draw(st.integers(0, 1)) * (separator != "   ") for _ in range(2))
    lines = [*draw(st.sampled_from(PREAMBLES)), *header, *rows, *footer]
    text = (
        "\n".join(
            separator.join(f'"{cell}"' if quoted and cell else cell for cell in (*before, *line, *after))
            for line in lines
        )
        + "\n"
    )
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]))
    return text.replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r"]))).encode(encoding), load, travel


@settings(max_examples=200)
@given(written())
def test_a_known_record_comes_back_from_any_dialect(case):
    assert_comes_back(case)


@settings(max_examples=15)
@given(written(lengths=[3000]))
def test_a_long_record_comes_back_from_any_dialect(case):
    assert_comes_back(case)


def assert_comes_back(case):
    data, load, travel = case
    (record,) = read_logger(data).records
    signals = frame_signals(record)
    assert signals.load_n == pytest.approx(load, abs=0.1)
    assert signals.displacement_mm == pytest.approx(travel, abs=1e-3)


DAMAGE = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 30),
        st.binary(max_size=4) | st.sampled_from([b"\n", b'"', b";", b",", b"1e999", b"\n\n"]),
    ),
    max_size=8,
)


def damaged(data, damage):
    for place, length, inserted in damage:
        start = int(place**3 * len(data))
        data = data[:start] + inserted + data[start + length :]
    return data


@settings(max_examples=300)
@given(written(), DAMAGE)
def test_a_damaged_logger_file_is_read_or_cleanly_refused(case, damage):
    assert_read_or_refused(case, damage)


@settings(max_examples=20)
@given(written(lengths=[3000]), DAMAGE)
def test_a_long_damaged_logger_file_is_read_or_cleanly_refused(case, damage):
    assert_read_or_refused(case, damage)


def assert_read_or_refused(case, damage):
    with contextlib.suppress(Refusal):
        found = describe(read_logger(damaged(case[0], damage)), LoggerSettings())
        assert all(record["rows"] >= 3 for record in found["records"])


@settings(max_examples=150)
@given(DAMAGE)
def test_a_damaged_sheet_is_read_or_cleanly_refused(damage):
    data = b"specimen_id;material;test;length_cm;width_mm;test_date;record;max_load_kgf\n" + b"".join(
        b"M-%d;mortar;tekan;5,02;50;26/08/2024;1;2.150,0\n" % number for number in range(5)
    )
    with contextlib.suppress(Refusal):
        ids = [row.values["specimen_id"] for row in read_sheet(damaged(data, damage), SPECIMENS).rows]
        assert len(set(ids)) == len(ids)
