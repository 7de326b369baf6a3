"""Synthetic logger files as boards, old presses and hands write them. Each gives the curve that went into it."""

import gzip
import io
import re
import zipfile

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter

from pipeline.inbox.settings import read_settings
from pipeline.ingest import limits
from pipeline.ingest.logger.excerpt import excerpt
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.to_signals import frame_signals, specimen_signals
from pipeline.notes import Refusal
from tests.lab import CUBES, PANEL, log, sheet

ROWS = 120
TIME = np.arange(ROWS) / 2
TRAVEL = np.round(np.arange(ROWS) * 0.02, 2)
LOAD = np.round(40 * np.sin(np.linspace(0, 2.4, ROWS)), 2)
HEAD = "Time (s),Load (kN),Disp (mm)\n"


def rows(form, start=0, stop=ROWS, times=1):
    """`form` may use t, p in kN, d in mm, n, the clock c, the load in kg and g, and P and D with a decimal comma."""
    lines = []
    for n in range(start, stop):
        t, p, d = TIME[n], round(times * LOAD[n], 2), TRAVEL[n]
        values = {"t": t, "p": p, "d": d, "n": n + 1, "c": f"10:{t // 60:02.0f}:{t % 60:06.3f}"}
        values |= {"kg": f"{p * 1e3 / 9.80665:.1f}", "g": f"{p * 1e6 / 9.80665:.0f}"}
        lines.append(form.format(**values, P=f"{p:.2f}".replace(".", ","), D=f"{d:.2f}".replace(".", ",")))
    return "".join(lines)


PLAIN = HEAD + rows("{t},{p},{d}\n")


def read(content, toml=""):
    data = content if isinstance(content, bytes) else content.encode()
    return read_logger(data, read_settings(toml.encode()).logger)


def signals(content, toml="", **options):
    settings = read_settings(toml.encode()).logger
    return specimen_signals(excerpt({"f": read(content, toml)}), settings.load_channel, None, **options)


def warnings(found):
    return {note.code for note in found.notes if note.severity != "info"}


def interrupted(form, message):
    return rows(form, 0, 50) + message + rows(form, 50)


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as package:
        for name, text in files.items():
            package.writestr(name, text)
    return buffer.getvalue()


def tdms(load, properties=None, travel=TRAVEL):
    buffer = io.BytesIO()
    with TdmsWriter(buffer) as writer:
        channels = [ChannelObject("g", "Load", load, {"unit_string": "kN"} | (properties or {}))]
        writer.write_segment([*channels, ChannelObject("g", "Stroke", travel, {"unit_string": "mm"})])
    return buffer.getvalue()


BOOT = "HX711 ready\nCalibration factor: -7050\nZero offset: 8421\n"
SOUND = {
    "units in cells": "Time,Load,Disp\n" + rows("{t} s,{p} kN,{d} mm\n"),
    "units glued on": "Waktu;Beban;Lendutan\n" + rows("{t:.0f}s;{P}kN;{D}mm\n"),
    "units and no header": rows("{t} s\t{p} kN\t{d} mm\n"),
    "units between spaces": "Time Load Disp\n" + rows("{t} s  {p} kN  {d} mm\n"),
    "units in quotes": "No,Beban,Dial\n" + rows('{n},"{P} kN","{D} mm"\n'),
    "units twice": "Diameter,150 mm\n\n" + HEAD + rows("{t} s,{p} kN,{d} mm\n"),
    "units that change": "Load,Disp\n" + rows("{g} gf,{d} mm\n", 0, 9) + rows("{p} kN,{d} mm\n", 9),
    "units in columns of their own": "Time (s),Load,Unit,Disp,Unit\n" + rows("{t},{p},kN,{d},mm\n"),
    "one stray unit": HEAD
    + rows("{t},{p},{d}\n", 0, 70)
    + rows("{t},{kg} kg,{d}\n", 70, 71)
    + rows("{t},{p},{d}\n", 71),
    "gram-force": "Load (gf),Disp (mm)\n" + rows("{g},{d}\n"),
    "a monitor": BOOT + interrupted("{c} -> Load: {kg} kg  Disp: {d} mm\r\n", "10:00:24.700 -> Battery low: 3.4 V\r\n"),
    "a terminal": interrupted("[2025-03-01 {c}] F={p}kN, d={d}mm\n", "[2025-03-01 10:00:24.700] wifi lost\n"),
    "a bare time": rows("{c} Beban = {P} kN | LVDT1 = {D} mm\n"),
    "names without colons": BOOT + rows("Load {p} kN Disp {d} mm\n"),
    "units in the names": rows("t(s):{t},Load(kN):{p},Disp(mm):{d}\n"),
    "a line each": BOOT + rows("Load: {g} g\nDisp: {d} mm\n-----\n"),
    "tabs after names": rows("{n}\tLoad:\t{p}\tkN\tDisp:\t{d}\tmm\n"),
    "json": rows('{{"load_kN": {p}, "disp_mm": {d}}}\n'),
    "a monitor of plain rows": "09:59:58.000 -> Ready\n09:59:59.000 -> load_kN,disp_mm\n"
    + interrupted("{c} -> {p},{d}\n", "10:00:24.700 -> SD card full\n" * 7),
    "plain rows and chatter": BOOT + HEAD + interrupted("{t},{p},{d}\n", "WiFi reconnecting...\n" * 9),
    "mixed line ends": HEAD
    + rows("{t},{p},{d}\r\n", 0, 90)
    + rows("{t},{p},{d}\r", 90, 95)
    + rows("{t},{p},{d}\n", 95),
    "LF CR": PLAIN.replace("\n", "\n\r"),
    "tabs doubled below": HEAD.replace(",", "\t") + rows("{t}\t\t{p}\t\t{d}\n"),
    "tabs doubled above": HEAD.replace(",", "\t\t") + rows("{t}\t{p}\t{d}\n"),
    "tabs that line up": HEAD.replace(",", "\t")
    + re.sub(r"(?m)(^|(?<=\t))(\S{1,3})\t", r"\2\t\t", rows("{t}\t{p}\t{d}\n")),
    "one doubled tab": HEAD.replace(",", "\t") + PLAIN[len(HEAD) :].replace(",", "\t").replace("\n30.0", "\n30.0\t"),
    "tabs doubled elsewhere": "Time (s)\t\tLoad (kN)\tDisp (mm)\n" + rows("{t}\t{p}\t\t{d}\n"),
    "a weight": BOOT + rows("{c} -> Berat: {kg} kg, Jarak: {d} mm\n"),
    "a weight without colons": BOOT + rows("{c} > Berat {kg} kg Disp {d} mm\n"),
    "a weight in grams": rows("{c} -> Weight = {g} g, Disp = {d} mm\n"),
    "a weight beside its peak": "Weight (kg),Peak (kN),Disp (mm)\n" + rows("{kg},{n},{d}\n"),
    "a specimen's weight": "Weight (g),CH1 (kN),Disp (mm)\n" + rows("8100,{p},{d}\n"),
    "a log's level": BOOT + rows("{c} [INFO] Load: {p} kN Disp: {d} mm\n"),
    "a numbered footer": "No,Disp (mm),Load (kN),Ket\n" + rows("{n},{d},{p},\n") + "121,2.38,40,Maksimum\n",
    "gzip": gzip.compress(PLAIN.encode("utf-16")),
    "zip": zipped(**{"a/test.csv": PLAIN, "a/readme.txt": "By Ani", "__MACOSX/a/._test.csv": "\0\5"}),
    "the load twice": "Load (kN),Disp (mm),Load (kN)\n" + rows("{p},{d},{p}\n"),
    "the load under two names": "Force (kN),Load (KN),Disp (mm)\n" + rows("{p},{p},{d}\n"),
    "a preload": "Preload (kN),Load (kN),Disp (mm)\n" + rows("0.5,{p},{d}\n"),
    "a footer on the right": PLAIN + ",40,2.38,Max\n,0,0,Min\n,27.1,1.19,Mean\n",
    "a footer under remarks": "Load (kN),Disp (mm),Ket\n" + rows("{p},{d},ok\n") + "40.0,1.56,Beban maksimum\n",
    "a footer under the clock": "No,Jam,Load (kN),Disp (mm)\n" + rows("{n},{c},{p},{d}\n") + ",Hasil,40,2.38\n",
    "a footer in a reading's place": "No,Disp (mm),Load (kN)\n" + rows("{n},{d},{p}\n") + "\n,Tertinggi,40\n",
    "a last sample marked": "Load (kN),Disp (mm),Ket\n" + rows("{p},{d},\n", 0, 119) + rows("{p},{d},maks\n", 119),
    "remarks": HEAD
    + rows("{t} (awal),{p},{d}\n", 0, 1)
    + rows("{t},{p},{d}\n", 1, 77)
    + rows("{t},{p} (maks),{d}\n", 77, 78)
    + rows("{t},{p}*,{d} retak 1\n", 78, 79)
    + rows("{t},{p},{d}\n", 79),
    "pages": "".join(f"Page {n}\n{HEAD}" + rows("{t},{p},{d}\n", n, n + 6) for n in range(0, ROWS, 6)),
    "full-width digits": PLAIN.replace("\n0.0,", "\n０．０,"),
}


@pytest.mark.parametrize("name", SOUND)
def test_the_whole_curve_is_read_without_a_warning(name):
    found = signals(SOUND[name])
    assert found.load_n / 1e3 == pytest.approx(LOAD, abs=0.001)
    assert found.gauges[0].values == pytest.approx(TRAVEL)
    assert warnings(found) == set()


@pytest.mark.parametrize(
    "name", ["a monitor", "a terminal", "a bare time", "a monitor of plain rows", "units in cells"]
)
def test_the_time_is_kept(name):
    assert signals(SOUND[name]).time_s == pytest.approx(TIME)


@pytest.mark.parametrize(
    ("head", "factor"),
    [
        ("Strain [-],Stress (MPa)", 1),
        ("Regangan,Tegangan\n(-),(MPa)", 1),
        ("Elongation (%),Stress (MPa)", 0.01),
        ("ε (%),Teg. tarik (MPa)", 0.01),
    ],
)
def test_stress_and_strain_under_other_names(head, factor):
    found = signals(f"{head}\n" + rows("{d},{p}\n"), area_mm2=100)
    assert found.load_n == pytest.approx(100 * LOAD)
    assert found.gauges[0].values == pytest.approx(factor * TRAVEL)


def test_one_bad_stamp_does_not_cost_the_clock():
    time = signals("Load (kN),Jam\n" + rows("{p},{c}\n").replace("10:00:20.000", "")).time_s
    assert (np.isnan(time).sum(), time[-1]) == (1, TIME[-1])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (interrupted("Load: {p} kN Disp: {d} mm\n", "Load: 3Disp: 1.00 mm\n"), "missing_values"),
        (interrupted("Load: {p} kN Disp: {d} mm\n", "Lo#: 3.1 kN Disp: 1.00 mm\n"), "ragged_rows"),
        (interrupted("Load: {p} kN Disp: {d} mm\n", "Load: ovf kN Disp: 1.00 mm\n"), "missing_values"),
        (rows("Disp: {d} mm Load: {p} kN\n") + "Disp: 2.4 mm Load: 2", "cut_off"),
        (HEAD + "about 0.0,0,0\n" + rows("{t},{p},{d}\n"), "text_in_samples"),
        (HEAD + interrupted("{t},{p},{d}\n", "24.7,93.0 (salah),1\n"), "missing_values"),
        (HEAD + interrupted("{t},{p},{d}\n", "24.7,3.3 x10,1\n"), "missing_values"),
        (HEAD + interrupted("{t},{p},{d}\n", "24.7,33 mm,1\n"), "missing_values"),
        (PLAIN + "0,0,0\n" * 30, "cut_off"),
        (PLAIN + "60,0,0\n60.5,0,0\n61,0,0\n", "cut_off"),
        (PLAIN + "\0" * 4096, "cut_off"),
        ("Load (kN),Strain\n" + rows("{p},{d}\n"), "missing_unit"),
    ],
    ids=range(12),
)
def test_what_is_not_read_is_warned_of(text, code):
    found = signals(text)
    assert (found.load_n / 1e3, warnings(found)) == (pytest.approx(LOAD), {code})


def test_cells_that_contradict_their_heading_are_refused():
    with pytest.raises(Refusal, match="says kN, and its cells say kg"):
        signals(HEAD + rows("{t},{p} kg,{d}\n"))


@pytest.mark.parametrize("pack", [lambda text: gzip.compress(text.encode()), lambda text: zipped(a=text)])
def test_a_packed_file_is_refused_past_the_limit_or_when_cut_short(pack, monkeypatch):
    with pytest.raises(Refusal, match="cannot be opened"):
        read(pack(PLAIN)[:-40])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(Refusal, match="unpacks to more"):
        read(pack(PLAIN * 10))


STACKED = {
    "first": "Benda Uji,Load (kN),Disp (mm)\n" + rows("PK-1,{p},{d}\n") + rows("PK-2,{p},{d}\n", times=2),
    "last, any heading": "Load (kN),Disp (mm),X\n" + rows("{p},{d},pk1\n") + rows("{p},{d},pk2\n", times=2),
    "named once": "Frame,Load (kN),Disp (mm)\n"
    + "".join(f"PK {k}" + rows(",{p},{d}\n", times=k) + ",40,2.38,Max\n" * (k - 1) for k in (1, 2)),
    "a zip": zipped(**{"PK-1.csv": PLAIN, "PK-2.csv": HEAD + rows("{t},{p},{d}\n", times=2)}),
}


@pytest.mark.parametrize("name", STACKED)
def test_a_stacked_test_is_found_by_its_id(name):
    files = {"f": read(STACKED[name])}
    for times in (1, 2):
        assert frame_signals(excerpt(files, subject=f"PK-{times}")).load_n / 1e3 == pytest.approx(times * LOAD)
    with pytest.raises(Refusal, match=r"(?i)2 = pk.?2"):
        excerpt(files, subject="PK-3")


def test_specimens_may_be_numbered_and_a_push_and_its_pull_are_one_test():
    numbered = "Specimen,Load (kN),Disp (mm)\n" + rows("1,{p},{d}\n") + rows("2,{p},{d}\n")
    assert [record.name for record in read(numbered).records] == ["1", "2"]
    assert len(read("Arah,Load (kN),Disp (mm)\n" + rows("dorong,{p},{d}\n") + rows("tarik,-{p},-{d}\n")).records) == 1


@pytest.mark.parametrize("pause", [0, 600])
@pytest.mark.parametrize("title", ["", "Data Acquisition  Time: 60 s\n", "Halaman 2\n"])
def test_a_header_between_two_cycles_starts_no_record_while_the_clock_runs_on(title, pause):
    load = np.append(LOAD[:60], LOAD[59::-1])
    cycles = [log(time_s=TIME + start, load_kN=load, disp_mm=load / 20) for start in (0, 60 + pause)]
    assert [record.rows for record in read(title.join(cycles)).records] == [2 * ROWS]


def test_stacked_frames_and_a_stress_alone_go_through_a_run(lab):
    lab.write("c/all.csv", STACKED["first"].replace("(mm)", "(cm)"))
    frames = [{"frame_id": name, "kind": "bare", "file": "all.csv", **PANEL} for name in ("PK-2", "PK-1")]
    lab.write("c/frames.csv", sheet(*frames))
    lab.write("c/s.csv", "Regangan (%),Tegangan (kg/cm2)\n" + rows("{d},{p}\n", times=5))
    lab.write("c/specimens.csv", CUBES + "S,mortar,compression,g,50,50,50,,s.csv\n")
    lab.run()
    assert lab.by("SELECT frame_id, round(peak_load_kn) FROM frame_results") == {"PK-1": 40, "PK-2": 80}
    assert lab.values("SELECT strength_mpa FROM specimen_results") == [pytest.approx(200 * 0.0980665, rel=0.002)]
    assert lab.values("SELECT message FROM problems WHERE file = 'all.csv' AND severity != 'info'") == []
    assert "duplicate_file" not in lab.codes()


@pytest.mark.parametrize(("heading", "area"), [("Stress (MPa)", None), ("Oil pressure (MPa)", 100)])
def test_a_stress_needs_an_area_and_a_pressure_is_none(heading, area):
    with pytest.raises(Refusal) as refused:
        signals(f"{heading}\n" + rows("{p}\n"), area_mm2=area)
    assert refused.value.note.code == "no_load"


def scale(kind, **values):
    return {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": kind} | {
        f"NI_Scale[0]_{k}": v for k, v in values.items()
    }


def test_a_tdms_map_of_ranges_is_applied():
    ranges = scale("MapRanges", Map_PreScaled_Min=4.0, Map_PreScaled_Max=20.0, Map_Scaled_Min=0.0, Map_Scaled_Max=80.0)
    assert signals(tdms(4 + LOAD / 5, ranges)).load_n / 1e3 == pytest.approx(LOAD)


def test_a_tdms_tail_of_zeros_is_no_fracture():
    load, travel = np.append(LOAD[:60], np.zeros(60)), np.append(TRAVEL[:50], np.zeros(70))
    found = signals(tdms(load, travel=travel))
    assert (len(found.load_n), "cut_off" in warnings(found)) == (60, True)
    assert warnings(signals(tdms(load))) == set()


@pytest.mark.parametrize(
    ("content", "scale"),
    [
        ("Load cell excitation (V),Load cell (mV)\n" + rows("10.0,{p}\n", times=0.5), 2),
        ("Load supply (V),Load (V)\n" + rows("5.0,{p}\n", times=0.5), 2),
        ("Preload (kN),Load\n" + rows("0.5,{p}\n"), None),
        (rows("Load: {p}, Disp: {d}\n"), None),
        ("Load (kN),Disp (mm),Load (kN)\n" + rows("{d},{n},{p}\n"), None),
        ("Clamp (kN),Cell (kN)\n" + rows("5{d:.3f},{p}\n"), None),
        ("Load (x10),Disp (mm)\n" + rows("{p},{d}\n", times=0.5), 2),
        (tdms(LOAD / 4, scale("Reciprocal")), 4),
    ],
    ids=range(8),
)
def test_the_advice_of_a_refusal_works_when_it_is_followed(content, scale):
    with pytest.raises(Refusal) as refused:
        signals(content)
    advice = re.search(r'under (\[.+?\]), add (\w+ = ".+?")', str(refused.value))
    toml = f"{advice[1]}\n{advice[2]}\n" + (f"scale = {scale}" if scale else "")
    assert signals(content, toml).load_n / 1e3 == pytest.approx(LOAD, abs=0.02)


def test_of_two_cells_without_a_unit_neither_is_singled_out():
    with pytest.raises(Refusal, match=r'\[channels."Load A"\], \[channels."Load B"\]'):
        signals("Load A (V),Load B (V)\n" + rows("{d},{p}\n"))


def test_specimens_side_by_side_take_their_units_from_the_settings():
    file = read("Load,Disp,Load,Disp\n" + rows("{p},{d},{p},{d}\n"), '[channels.Load]\nunit = "kN"')
    assert [record.of("force")[0].values.max() for record in file.records] == [40, 40]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("Load (kN),Dial (mm)\n" + "".join(f"{LOAD[n]},{TRAVEL[n]}\n" for n in range(25, ROWS, 12)), set()),
        ("Load (kN),Height (mm)\n41,50\n39,51\n44,50\n40,50\n37,49\n43,50\n", {"summary_table"}),
    ],
    ids=["dial", "peaks"],
)
def test_a_short_curve_is_no_table_of_peaks(text, codes):
    assert warnings(signals(text)) == codes


X = np.linspace(0, 1, 400)
HILL = 100 * np.sin(2.6 * X)
HELD = np.interp(X, [0, 0.3, 0.7, 1], [0, 100, 100, 0])
TOPS = {
    "clipped": (np.minimum(HILL, 85), X, True),
    "clipped, no gauge": (np.minimum(HILL, 85), None, True),
    "clipped until it breaks": (np.where(X < 0.9, np.minimum(130 * X, 85), 5), X, True),
    "broad": (100 * np.sin(2.6 * X) ** 0.3, X, False),
    "held": (HELD, HELD / 100 + 0.05 * X, False),
    "held, no gauge": (HELD, None, False),
    "yielding": (np.minimum(1000 * X, 100), X, False),
    "yielding, then softening": (np.interp(X, [0, 0.1, 0.8, 1], [0, 100, 100, 70]), X, False),
}


@pytest.mark.parametrize("noise", [0.02, 0.1, 0.3])
@pytest.mark.parametrize("name", TOPS)
def test_only_a_cell_at_its_limit_is_clipped_whatever_the_noise(name, noise):
    load, travel, is_clipped = TOPS[name]
    for seed in range(5):
        noisy = load + np.random.default_rng(seed).normal(0, noise, len(load))
        text = log(load_kN=noisy) if travel is None else log(load_kN=noisy, disp_mm=travel)
        assert ("clipped" in warnings(signals(text))) == is_clipped


def test_a_frame_whose_cell_clips_with_noise_in_its_cycles_is_flagged():
    travel = np.linspace(0, 20, 2000) * np.sin(np.linspace(0, 16 * np.pi, 2000))
    load = np.clip(5 * travel, -70, 70) + np.random.default_rng(1).normal(0, 0.1, len(travel))
    assert warnings(frame_signals(read(log(top_mm=travel, load_kN=load)).records[0])) == {"clipped"}


def test_a_line_of_text_after_the_first_sample_does_not_cost_it():
    found = signals(HEAD + rows("{t},{p},{d}\n", 0, 1) + "started\n" + rows("{t},{p},{d}\n", 1))
    assert found.load_n / 1e3 == pytest.approx(LOAD)


@pytest.mark.parametrize(
    "text",
    [
        "Tanggal,Jam,Load (kN)\n" + rows("2025-03-01,{c},{p}\n"),
        "Timestamp,Load (kN)\n" + "".join(f"{45365.4 + t / 86400:.10f},{p}\n" for t, p in zip(TIME, LOAD, strict=True)),
    ],
    ids=["a date beside it", "as Excel's days"],
)
def test_the_time_of_day_is_the_clock(text):
    assert signals(text).time_s == pytest.approx(TIME, abs=0.002)
