"""What a run shows while it works, and how it lists its problems."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

from pipeline.cli.progress import Display
from pipeline.events import Progress, Status
from pipeline.notes import Note
from pipeline.results.outcome import problem_row
from pipeline.runs.problem_list import describe_problems
from pipeline.wording import Message, Wording
from tests.lab import CUBES

INTERRUPTED = """
from pipeline.cli.progress import showing
from pipeline.events import Progress, emit
with showing():
    emit(Progress(0, 10))
    emit(Progress(4, 10))
    raise SystemExit
"""


def test_a_log_gets_a_plain_line_now_and_then(capsys):
    now = [0]
    display = Display(clock=lambda: now[0])
    display(Status(Message("Draw the reports")))
    for done in range(7):
        now[0] = 2 * done
        display(Progress(done, 35))
    assert capsys.readouterr().err.splitlines() == [
        "Draw the reports",
        "  3 of 35, about 1 min 4 s left",
        "  6 of 35, about 58 s left",
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_its_cursor_back():
    ours, theirs = os.openpty()
    environment = os.environ | {"TERM": "xterm", "PYTHONUTF8": "1"}
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED], stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert "━" in shown.decode() and b"4 of 10, about" in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")


def test_an_idle_run_does_not_import_rich(lab):
    lab.write("c/specimens.csv", CUBES + "A,mortar,compression,g,50,50,50,20,\n")
    lab.run()
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    said = lab.command("run", lab.raw, "--out", lab.out, "--no-reports", env=environment).stderr
    assert ("pipeline.cli.progress" in said, " rich" in said) == (True, False)


def test_one_cause_in_200_rows_is_said_once_and_hides_no_other(lab, call):
    rows = [f"A{n},mortar,compression,g,50,50,50,many{n},\n" for n in range(200)]
    rows.insert(100, "B,mortar,compression,g,50,wide,50,20,\n")
    lab.write("c/specimens.csv", CUBES + "".join(rows))
    code, out, _ = call("check", lab.raw, "--out", lab.out)
    heading, many, other, *_ = out.splitlines()
    assert (code, heading, out.count("no number")) == (1, "c/specimens.csv:", 2)
    assert many.startswith("  error: lines 2-101, 103-202: 200 times, the first: A0: max_load_kn")
    assert other.startswith("  error: line 102: B: width_mm")
    assert "201 error(s)" in out
    assert call("check", lab.raw, "--out", lab.out, "--format", "csv")[1].count("no number") == 201


def problem(severity, file, line=None):
    return problem_row(Note(severity, "no_opensees")) | {"campaign": "c", "file": file, "line": line}


def test_one_cause_in_many_files_is_said_once():
    problems = [problem("warning", f"{number}.csv") for number in range(12)]
    said, _ = describe_problems(problems, Wording("id"))
    assert said.startswith("peringatan: c, 0.csv, 1.csv, ") and "9.csv dan 2 lainnya: 12 kali" in said


def test_warnings_crowd_out_no_error():
    problems = [problem("error", "a.csv", 2), problem("warning", "a.csv", 3), problem("error", "b.csv", 2)]
    first, second, more = describe_problems(problems, Wording("en"), most=2)
    assert first.startswith("error: c/a.csv, line 2: ") and second.startswith("error: c/b.csv, line 2: ")
    assert "1 more" in more
