"""The layouts that machines write, in synthetic miniature."""

import io
import zipfile

import numpy as np
import pytest
import xlsxwriter
from nptdms import ChannelObject, TdmsWriter

from pipeline.ingest import limits
from pipeline.ingest.logger.description import describe
from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.logger.settings import LoggerSettings
from pipeline.notes import Refusal


def ramp(peak, start=0, form="{t},{load:.2f},{travel:.2f}\n", count=41):
    loads = np.interp(range(count), [0, 30, 40], [0, peak, peak / 2])
    return "".join(form.format(t=start + index, load=load, travel=index / 10) for index, load in enumerate(loads))


def found(data, **options):
    settings = LoggerSettings(**options)
    records = describe(read_logger(data if isinstance(data, bytes) else data.encode(), settings), settings)["records"]
    return [(record["rows"], record["peak_load_kn"]) for record in records]


HEAD = "Time (s),Load (kN),Travel (mm)\n"
LINES = ramp(60).splitlines(keepends=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HEAD + "".join(LINES[:20]) + "\nPage 2\n" + HEAD + "".join(LINES[20:]), [(41, 60)]),
        (HEAD + "".join(LINES[:39]) + HEAD + "".join(LINES[39:]), [(41, 60)]),
        (HEAD + ramp(60) + "\n" + HEAD + ramp(50), [(41, 60), (41, 50)]),
        (HEAD + ramp(60) + "Specimen 2\n" + ramp(50), [(41, 60), (41, 50)]),
        (HEAD + ramp(60) + ramp(50), [(41, 60), (41, 50)]),
        (HEAD + "40,99,4\n0,0,0\n\n" + HEAD + ramp(60), [(41, 60)]),
        (HEAD + ramp(60) + "\n" + HEAD + "40,99,4\n0,0,0\n", [(41, 60)]),
        (HEAD + ramp(60) + "\n2,7792,150\n" + HEAD + ramp(50), [(41, 60), (41, 50)]),
        (HEAD + ramp(60).replace("\n", "\n\n"), [(41, 60)]),
        (HEAD + ramp(60).replace("3.00\n", "3.00,first crack\n"), [(41, 60)]),
        ("A,,B,\nLoad,Travel,Load,Travel\nkN,mm,kN,mm\n0,0,0,0\n5,1,7,1\n9,2,8,2\n4,3,,\n", [(4, 9), (3, 8)]),
        ("Time (s),Set point (kN),Force (kN)\n" + ramp(60, form="{t},99,{load:.2f}\n"), [(41, 60)]),
        ("Time (s),North (kN),South (kN)\n" + ramp(60, form="{t},{load:.2f},{travel}\n"), [(41, None)]),
        ("Time,Load,Travel\n" + ramp(60), [(41, None)]),
        (HEAD + "".join(LINES[:20]) + "first crack,dial reset\n" + "".join(LINES[20:]), [(41, 60)]),
        (HEAD + ramp(60).replace("\n30,", "\nPeak,"), [(41, 60)]),
        (HEAD + ramp(60) + "41,999,Total\n", [(41, 60)]),
        ("Time,Load,Travel\ns,kN,mm\nZero 0,Zero 0.1 kN,Zero 0.2 mm\n" + ramp(60), [(41, 60)]),
        ("Time (s),Cell, top (mm),Load (kN)\n" + ramp(60), [(41, None)]),
        ("Cycles (N),Load,Travel (mm)\n" + ramp(60), [(41, None)]),
        ("Time (s),F(t) kN,Travel (mm)\n" + ramp(60), [(41, 60)]),
        ("Time (s),Load (10^3 N),Travel (mm)\n" + ramp(60), [(41, 60)]),
        ("Time,Load x 10,Travel\ns,kN,mm\n" + ramp(60), [(41, None)]),
        (HEAD + "s,N,mm\n" + ramp(60), [(41, None)]),
        ("No,Load (kN)\n1,58\n2,61\n3,59\n\n" + HEAD + ramp(60), [(41, 60)]),
        ("".join(f'"{line}"\n' for line in (HEAD + ramp(60)).splitlines()), [(41, 60)]),
        ("Time (s),Load cell 100 kN,Travel (mm)\n" + ramp(60), [(41, None)]),
        ("Time,CH1,CH2\nRange,500,20\nFactor,2.5,0.1\ns,kN,mm\n" + ramp(60), [(41, 60)]),
        (
            '"TOA5","rig","CR1000"\n"TIMESTAMP","RECORD","Cell"\n"TS","RN","kN"\n"","","Smp"\n'
            + ramp(60, form='"2024-05-01 10:00:{t:02}",{t},{load:.2f}\n'),
            [(41, 60)],
        ),
        (
            "Y_Unit_Label\tkN\tmm\nX0\t0\t0\n***End_of_Header***\nX_Value\tA\tB\tComment\n"
            + ramp(60, form="\t{load:.2f}\t{travel}\n"),
            [(41, 60)],
        ),
        ("  Time (s)   Top load (kN)\n" + ramp(60, form="{t:10} {load:12.2f}\n"), [(41, 60)]),
        ("Beban (kN)\n0\n1,5\n7,25\n3,5\n", [(4, 7.25)]),
        ("No;Beban (kN);Dial (mm)\n1;2;3\n1;0;0\n2;1,5;1\n3;0,5;2\n", [(3, 1.5)]),
    ],
)
def test_layouts(text, expected):
    assert found(text) == expected


@pytest.mark.parametrize(
    ("name", "encoding"), [("荷重", "cp932"), ("载荷", "gbk"), ("Нагрузка", "cp1251"), ("Prüfkraft", "cp1252")]
)
def test_code_pages(name, encoding):
    (record,) = read_logger(f"{name} (kN)\n0\n5\n3\n".encode(encoding)).records
    assert record.channels[0].name == name


def test_a_number_that_reads_two_ways_is_refused_until_the_mark_is_given():
    text = "Beban (N);Dial (mm)\n0;0\n750;1\n1.500;2\n1.200;3\n"
    with pytest.raises(Refusal, match=r"1\.500 could be 1\.5 or 1500"):
        found(text)
    assert found(text, decimal=",") == [(4, 1.5)]


def test_unquoted_decimal_commas_between_commas_are_not_shifted_silently():
    assert found(HEAD + "0,0,0,0,0\n1,5,5,1,2\n2,9,5,2,4\n3,4,5,3,1\n") == [(4, None)]


def test_columns_name_a_file_without_a_header():
    assert found(ramp(60), columns=("t (s)", "P (kgf)", "d (mm)")) == [(41, pytest.approx(0.588399))]


def test_timestamps_become_seconds_across_midnight():
    text = "When;Load (kN)\n31/12/2023 23:59:58;0\n31/12/2023 23:59:59;2\n01/01/2024 00:00:01;1\n"
    assert list(np.diff(read_logger(text.encode()).records[0].channels[0].values)) == [1, 2]


def workbook(**tabs):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in tabs.items():
            tab = book.add_worksheet(name)
            for place, cells in rows.items():
                tab.write_row(*place, cells)
    return content.getvalue()


def test_a_workbook_is_read_on_any_tab_with_numbers_stored_as_text():
    data = {(2, 1): ["Beban (kN)", "Dial (mm)"], (3, 1): [0, 0], (4, 1): ["7,5", 1.25], (5, 1): [3.5, 2]}
    assert found(workbook(cover={(0, 0): ["Max load (kN)", 99]}, data=data)) == [(3, 7.5)]


def ods(rows):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        package.writestr(
            "content.xml",
            f'<office:document-content><table:table table:name="a">{rows}</table:table></office:document-content>',
        )
    return content.getvalue()


ODS_NUMBER = '<table:table-cell office:value-type="float" office:value="{}"{}/>'


def test_ods():
    cells = ['<table:table-cell office:value-type="string"><text:p>Load (kN)</text:p></table:table-cell>']
    cells += [ODS_NUMBER.format(value, "") for value in (0, 7.5, 3)]
    assert found(ods("".join(f"<table:table-row>{cell}</table:table-row>" for cell in cells))) == [(3, 7.5)]


def test_tdms_takes_its_unit_from_the_properties():
    content = io.BytesIO()
    with TdmsWriter(content) as writer:
        writer.write_segment([ChannelObject("test", "cell", np.array([0.0, 2500, 900]), {"unit_string": "N"})])
    assert found(content.getvalue()) == [(3, 2.5)]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "no_samples"),
        (b"only words\n" * 30_000, "no_samples"),
        (bytes(range(256)) * 9, "not_text"),
        (b"PK\x03\x04 broken", "bad_workbook"),
        (b"TDSm" + b"\xff" * 60, "no_samples"),
        (b"x" * (limits.MAX_LINE_BYTES + 9), "line_too_long"),
        ((b"1," * 3000 + b"\n") * 5, "too_many_columns"),
        (workbook(a={(0, 0): [1], (1_000_000, 1500): [1]}), "too_large"),
        (
            ods(
                '<table:table-row table:number-rows-repeated="900000">'
                + ODS_NUMBER.format(1, ' table:number-columns-repeated="900"')
                + "</table:table-row>"
            ),
            "too_large",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, code):
    with pytest.raises(Refusal) as refusal:
        read_logger(data)
    assert refusal.value.note.code == code
