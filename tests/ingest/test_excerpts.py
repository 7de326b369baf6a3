"""Lines of a file, and one test in several files. All records are synthetic."""

import io

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.inbox.settings import read_settings
from pipeline.ingest.logger.excerpt import excerpt
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.to_signals import frame_signals, specimen_signals
from pipeline.notes import Refusal
from tests.lab import log

TIME = np.arange(200.0)
TRAVEL = TIME / 10
LOAD = 100 * np.sin(TIME / 80)


def record(*texts, first=None, last=None, toml=""):
    logger = read_settings(toml.encode()).logger
    contents = (text if isinstance(text, bytes) else text.encode() for text in texts)
    files = {f"{name}.csv": read_logger(data, logger) for name, data in zip("abc", contents, strict=False)}
    return excerpt(files, None, first, last)


def part(start=0, stop=200, clock=0, load=0, travel=0):
    rows = slice(start, stop)
    return log(time_s=TIME[rows] + clock, lvdt_mm=TRAVEL[rows] + travel, load_kN=LOAD[rows] + load)


def warnings(signals):
    return [(note.code, note.file, note.line) for note in signals.notes if note.severity != "info"]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.dictionaries(st.integers(2, 299), st.sampled_from(["", "header", "1,2,3,4", "gap"]), max_size=8))
def test_each_sample_knows_its_line_whatever_was_skipped(skipped):
    header = "time_s,top_mm,load_kN"
    lines = ["A title", "", header]
    for row in range(6000):
        if row % 20 == 0 and (junk := skipped.get(row // 20)) is not None:
            lines.append({"header": header, "gap": f"{row - 0.5},,{row / 100}"}.get(junk, junk))
        lines.append(f"{row},{len(lines) + 1},{row / 100}")
    signals = frame_signals(record("\n".join(lines) + "\n"))
    assert [signals.line(index) for index in range(6000)] == list(signals.displacement_mm)


def test_a_workbook_counts_its_rows():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        tab = book.add_worksheet()
        for row in range(4, 60):
            tab.write_row(f"B{row}", ("top_mm", "load_kN") if row == 4 else (row, 2 * row))
    signals = frame_signals(record(saved.getvalue(), first=10, last=20))
    assert (list(signals.displacement_mm), str(signals.place(-1))) == (list(range(10, 21)), "line 20")


@pytest.mark.parametrize("toml", ["", "[channels.load]\nscale = 1"])
def test_junk_outside_the_lines_raises_no_warning(toml):
    lines = part().splitlines()
    lines[12], lines[15], lines[18], lines[190] = "11,1.1,9999", "14,1.4,", "1,2,3,4", "189,18.9,400"
    text = "\n".join(lines)[:-12]
    assert len(warnings(frame_signals(record(text, toml=toml)))) == 5
    signals = frame_signals(record(text, first=22, last=181, toml=toml))
    assert (signals.notes, signals.line(0), signals.line(-1)) == ((), 22, 181)
    assert signals.load_n == pytest.approx(1e3 * LOAD[20:180], abs=0.01)
    assert (len(signals.before[0]), signals.after[1].max()) == (17, 400e3)


def test_a_fault_on_both_sides_of_the_first_line_is_counted_within():
    lines = part().splitlines()
    lines[18] = lines[50] = "1,2,3,4"
    (note,) = frame_signals(record("\n".join(lines) + "\n", first=22)).notes
    assert (note.code, note.line, note.message[:5]) == ("ragged_rows", 51, "1 row")


@pytest.mark.parametrize(("first", "last"), [(202, None), (None, 500), (None, 1), (90, 50), (50, 51)])
def test_lines_that_leave_no_test_are_refused(first, last):
    with pytest.raises(Refusal, match=r"from line 2 to (line )?201"):
        record(part(), first=first, last=last)


def test_the_lines_choose_among_records():
    text = part(0, 50) + "Second try\n" + part()
    assert record(text, first=53).rows == 200


@pytest.mark.parametrize(
    "later",
    [
        part(80),
        part(80, clock=-80),
        part(70),
        part(70, clock=-70),
        log(Load_N=1e3 * LOAD[75:], time_s=TIME[75:], lvdt_cm=TRAVEL[75:] / 10),
    ],
    ids=["runs on", "restarts", "overlaps", "overlaps and restarts", "other order and units"],
)
def test_files_one_after_the_other_give_the_whole_test(later):
    signals = frame_signals(record(part(0, 80), later))
    assert (signals.joins, warnings(signals)) == ((80,), [])
    assert signals.load_n == pytest.approx(1e3 * LOAD, abs=0.01)
    assert signals.displacement_mm == pytest.approx(TRAVEL)
    assert signals.time_s == pytest.approx(TIME)


def test_lines_and_problems_belong_to_their_own_file():
    later = part(80).replace(f",{LOAD[90]:.5f}", ",9999")
    signals = frame_signals(record(part(0, 80), later, first=62, last=31))
    assert (str(signals.place(0)), str(signals.place(-1)), signals.joins) == (
        "line 62 of a.csv",
        "line 31 of b.csv",
        (20,),
    )
    assert warnings(signals) == [("sentinel", "b.csv", 12)]


@pytest.mark.parametrize("load_first", [True, False])
def test_files_side_by_side_are_matched_by_time(load_first):
    other = np.arange(-5, 210, 0.7)
    files = [log(time_s=TIME, load_kN=LOAD), log(time_ms=1e3 * other, top_mm=other / 10)][:: 1 if load_first else -1]
    signals = frame_signals(record(*files))
    assert (signals.joins, warnings(signals)) == ((), [])
    assert signals.displacement_mm == pytest.approx(TRAVEL)
    # Line 52 is at 50 s in the load's file and at 30 s in the other; line 102 at 100 s and at 65 s.
    times = frame_signals(record(*files, first=52, last=102)).time_s
    assert (times[0], times[-1]) == ((50, 65) if load_first else (30, 100))


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ((part(80), part(0, 80)), "files_out_of_order"),
        ((part(70), part(0, 80)), "files_out_of_order"),
        ((part(80, clock=5000), part(0, 80)), "files_out_of_order"),
        ((part(), part(20, 80)), "same_file_twice"),
        ((part(), log(time_s=TIME, load_kN=LOAD)), "files_do_not_fit"),
        ((part(), log(waktu_s=TIME, beban_kN=LOAD, simpangan_mm=TRAVEL)), "files_do_not_fit"),
        ((log(time_s=TIME, load_kN=LOAD), log(top_mm=TRAVEL)), "no_common_clock"),
        ((log(time_s=TIME, load_kN=LOAD), log(time_s=TIME + 500, top_mm=TRAVEL)), "no_common_clock"),
    ],
    ids=range(8),
)
def test_files_that_are_not_one_test_are_refused(files, code):
    with pytest.raises(Refusal, match=r"b\.csv") as refusal:
        record(*files)
    assert refusal.value.note.code == code


def test_a_gauge_set_to_zero_at_each_join_is_stitched_and_reported():
    files = part(0, 40), part(40, 80, travel=-TRAVEL[40]), part(80, travel=-TRAVEL[80])
    signals = specimen_signals(record(*files), None, None)
    assert signals.gauges[0].values == pytest.approx(TRAVEL, abs=0.01)
    assert warnings(signals) == [("gauge_reset", "b.csv", 2), ("gauge_reset", "c.csv", 2)]


@pytest.mark.parametrize("travel", [0, -TRAVEL[80]])
def test_a_load_set_to_zero_under_load_is_flagged(travel):
    joined = record(part(0, 80), part(80, load=-LOAD[80], travel=travel))
    for signals in (frame_signals(joined), specimen_signals(joined, None, None)):
        assert warnings(signals) == [("load_reset", "b.csv", 2)]


def test_a_specimen_that_was_unloaded_between_files_is_not_flagged():
    assert warnings(frame_signals(record(part(0, 80), part(travel=3)))) == []


def test_a_later_file_without_a_header_needs_a_clock_that_runs_on():
    signals = specimen_signals(record(part(0, 90), part(90).partition("\n")[2]), None, None)
    assert (signals.load_n, warnings(signals)) == (pytest.approx(1e3 * LOAD, abs=1), [])
    with pytest.raises(Refusal):
        record(part(0, 90), part(90, clock=-90).partition("\n")[2])


def stamped(head, values, day=""):
    return f"Time,{head}\n" + "".join(f"{day}10:{n // 60:02}:{n % 60:02},{v:.3f}\n" for n, v in enumerate(values))


def test_a_time_of_day_takes_the_date_of_the_file_beside_it():
    travel = stamped("lvdt_mm", TRAVEL, "2026-03-21 ")
    signals = specimen_signals(record(travel, stamped("load_kN", LOAD), first=12), None, None)
    assert signals.gauges[0].values == pytest.approx(TRAVEL[10:])
    with pytest.raises(Refusal):
        record(travel, stamped("load_kN", LOAD, "2026-03-22 "))


def test_a_column_named_for_a_unit_of_time_matches_two_files():
    signals = specimen_signals(record(log(Detik=TIME, load_kN=LOAD), log(time_s=TIME, lvdt_mm=TRAVEL)), None, None)
    assert signals.gauges[0].values == pytest.approx(TRAVEL)
