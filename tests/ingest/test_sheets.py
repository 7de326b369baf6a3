import io
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from pipeline.ingest.sheets.headings import read_heading
from pipeline.ingest.sheets.reader import read_sheet
from pipeline.notes import Refusal
from pipeline.reports.blank_sheets import blank_sheet
from schemas.sheets import FRAMES, SHEETS, SPECIMENS

HEAD = "specimen_id;material;test"


def column(heading, name, *cells):
    text = f"{HEAD};{heading}\n" + "".join(f"M{index};mortar;compression;{cell}\n" for index, cell in enumerate(cells))
    rows = read_sheet(text.encode(), SPECIMENS).rows
    return [row.values[name] for row in rows], [note.code for row in rows for note in row.notes]


def test_a_sheet_as_an_indonesian_lab_types_it():
    text = (
        "HASIL UJI;;\n\nKode;BAHAN;Jenis Uji;Kelompok;Panjang (cm);Berat (kg);Tanggal Uji;Beban Maks "
        "(kgf)\n;;\n007;Bata Ringan ;tekan;1:4;10,5;0,67;5 Agustus 2024;2.150,0\n"
    )
    (row,) = read_sheet(text.encode("cp1252"), SPECIMENS).rows
    filled = {name: value for name, value in row.values.items() if value is not None}
    assert row.line == 5
    assert filled == {
        "specimen_id": "007",
        "material": "aac",
        "test": "compression",
        "group": "1:4",
        "length_mm": 105,
        "mass_g": 670,
        "test_date": date(2024, 8, 5),
        "max_load_kn": pytest.approx(21.0842975),
    }


@pytest.mark.parametrize(
    ("cells", "expected", "codes"),
    [
        (["2.150", "20,5"], [2150, 20.5], []),
        (["2,150", "20.5"], [2150, 20.5], []),
        (["2.150", "20.5"], [2.15, 20.5], []),
        (["2.150", "20"], [None, 20], ["ambiguous_number"]),
        (["500 N", "-"], [0.5, None], []),
        (["twenty", "1e999", "-3"], [None] * 3, ["not_a_number", "out_of_range", "out_of_range"]),
    ],
)
def test_numbers(cells, expected, codes):
    values, found = column("max_load_kn", "max_load_kn", *cells)
    assert (values, found) == (expected, codes)


@pytest.mark.parametrize(
    ("cells", "first", "codes"),
    [
        (["05/08/2024", "26/08/2024"], date(2024, 8, 5), []),
        (["05/08/2024", "08/26/2024"], date(2024, 5, 8), []),
        (["05/08/2024"], date(2024, 8, 5), ["ambiguous_date"]),
        (["Aug 5, 2024"], date(2024, 8, 5), []),
        (["45509"], date(2024, 8, 5), []),
        (["31/02/2024"], None, ["not_a_date"]),
    ],
)
def test_dates(cells, first, codes):
    values, found = column("test_date", "test_date", *cells)
    assert (values[0], found) == (first, codes)


def test_a_size_without_a_unit_is_not_guessed():
    assert column("Panjang", "length_mm", "5") == ([None], ["missing_unit"])


def test_all_faults_come_at_once_with_line_column_and_value():
    text = f"{HEAD};width_mm;lenght_mm\nA;mortar;tekan;50;50\nB;mortr;tekan;x;50\n"
    text += "C;mortar;tekan;5,02;50\nD;mortar;tekan;50;50\nD;mortar;tekan;50;50\n;mortar;tekan;50;50\n"
    content = read_sheet(text.encode(), SPECIMENS)
    said = {(note.line, note.message) for note in content.notes} | {
        (row.line, note.message) for row in content.rows for note in row.notes
    }
    for line, words in [
        (1, "Did you mean length_mm?"),
        (3, "is mortr"),
        (3, "width_mm is x"),
        (4, "width_mm is 5.02, but the other"),
        (5, "lines 5, 6"),
        (6, "lines 5, 6"),
        (7, "specimen_id is empty"),
    ]:
        assert any(at == line and words in message for at, message in said), words
    assert [row.values["specimen_id"] for row in content.rows if not row.is_rejected] == ["A"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("specimen_id,material,group\nA,mortar,g", "no column test"),
        (f"{HEAD};width_mm;Lebar (cm)\nA;mortar;tekan;50;5", "both mean width_mm"),
        (f'{HEAD}\nA;mortar;"tekan\nB;mortar;tekan\n', "quotation mark"),
        ("nothing here", "No row of headings"),
    ],
)
def test_a_sheet_that_cannot_be_read_is_refused(text, said):
    with pytest.raises(Refusal, match=said):
        read_sheet(text.encode(), SPECIMENS)


def test_a_workbook_with_excel_dates_and_numeric_ids():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("cover").write(0, 0, "Report")
        tab = book.add_worksheet("data")
        tab.write_row(1, 1, ["specimen_id", "material", "test", "test_date", "max_load_kn"])
        tab.write_row(2, 1, [7, "mortar", "compression", date(2024, 8, 5), 2.15])
    (row,) = read_sheet(content.getvalue(), SPECIMENS).rows
    assert (row.line, row.values["specimen_id"], row.values["test_date"], row.values["max_load_kn"]) == (
        3,
        "7",
        date(2024, 8, 5),
        2.15,
    )


@pytest.mark.parametrize("language", ["en", "id"])
@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.name)
def test_every_heading_that_init_writes_is_read_back(sheet, language):
    data = blank_sheet(sheet, language)
    headings = [
        read_heading(text, sheet)
        for text in CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()[0]
    ]
    assert [(heading.column, heading.factor) for heading in headings] == [(column, 1) for column in sheet.columns]
    assert read_sheet(data, sheet).rows == []


def test_a_frame_typed_in_metres_or_with_odd_bars_is_rejected():
    rows = read_sheet(
        b"frame_id,kind,clear_height_mm,column_bars\nA,bare,2.75,4D10\nB,bare,2750,four\nC,bare,2750,4\xc3\x9810\n",
        FRAMES,
    ).rows
    assert [row.is_rejected for row in rows] == [True, True, False]


def test_merged_headings_and_cells_read_as_they_look():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        tab = book.add_worksheet()
        for place, name in enumerate(["Kode", "Bahan", "Jenis Uji"]):
            tab.merge_range(0, place, 1, place, name)
        tab.merge_range("D1:E1", "Dimensi (cm)")
        tab.write_row("D2", ["Panjang", "Lebar"])
        tab.write_row("A3", ["A", "", "tekan", 5, 6])
        tab.write_row("A4", ["B", "", "tekan", 5, 7])
        tab.merge_range("B3:B4", "mortar")
    rows = read_sheet(content.getvalue(), SPECIMENS).rows
    assert [(row.values["material"], row.values["width_mm"]) for row in rows] == [("mortar", 60), ("mortar", 70)]
