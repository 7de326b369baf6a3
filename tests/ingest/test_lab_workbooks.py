"""Synthetic workbooks as labs keep them. Each expected value is read off the workbook by eye."""

from datetime import date

import pytest

from pipeline.ingest.sheets.reader import read_sheet
from pipeline.notes import Refusal
from schemas.sheets import FRAMES, SPECIMENS
from tests.ingest.workbooks import workbook

HEAD = "Kode|Bahan|Jenis Uji|Panjang (mm)|Lebar (mm)|Tinggi (mm)"
CUBE = "mortar|tekan|50|50|50"


def read(data, names, sheet=SPECIMENS, warnings=(), named=()):
    content = read_sheet(workbook(data) if isinstance(data, str) else data, sheet, named)
    notes = [*content.notes, *(note for row in content.rows for note in row.notes)]
    said = [note for note in notes if note.severity != "info"]
    assert sorted({note.code for note in said}) == sorted(warnings), [note.message for note in said]
    return [tuple(row.values[name] for name in names.split()) for row in content.rows]


def test_an_english_certificate():
    text = """
    ACME CONCRETE LABORATORY LTD
    Compressive Strength of Concrete Cylinders
    Client:|Steel Works||Date of casting:|2024-03-04
    Mix ID:|C30||Date of test:|2024-04-01
    All dimensions in mm

    S/No|Cylinder Mark|Dia.|Length|Weight|Load at failure|Strength|Type of fracture
    ||||kg|kN|N/mm2
    1|A1|150|300|12.5|530|30.0|cone
    2|A2|150|301|12.4|548|31.0|shear
    3||150|300|||0
    Average strength|<|<|<|<|<|30.5
    Tested by:|J. Doe|||Checked by:|A. Roe
    """
    assert read(text, "specimen_id material test group diameter_mm height_mm mass_g max_load_kn cast_date") == [
        ("A1", "concrete", "compression", "C30", 150, 300, 12500, 530, date(2024, 3, 4)),
        ("A2", "concrete", "compression", "C30", 150, 301, 12400, 548, date(2024, 3, 4)),
    ]


def test_a_thesis_table_with_symbols_and_numbered_columns():
    text = """
    Tabel 4.3 Hasil Pengujian Kuat Tekan Bata Ringan Umur 28 Hari
    Kadar Foam (%)|Sampel|b|h|t|A|P|fc'
    ^|^|(cm)|(cm)|(cm)|(cm²)|(N)|(MPa)
    (1)|(2)|(3)|(4)|(5)|(6)|(7)|(8)=(7)/(6)
    10|I|10|10|10|100|31000|3.1
    ^|II|10|10|10|100|33000|3.3
    |Rerata|||||32000|3.2
    20|I|10|10|10|100|21000|2.1
    ^|II|10|10|10|100|24000|2.4
    |SD|||||2121|0.2
    """
    assert read(text, "specimen_id material group age_days length_mm max_load_kn reported_strength_mpa") == [
        ("10-I", "aac", "10", 28, 100, 31, 3.1),
        ("10-II", "aac", "10", 28, 100, 33, 3.3),
        ("20-I", "aac", "20", 28, 100, 21, 2.1),
        ("20-II", "aac", "20", 28, 100, 24, 2.4),
    ]


def test_sections_name_the_groups_and_the_title_gives_the_size():
    text = """
    Uji tekan kubus mortar 5 x 5 x 5 cm
    No|Berat (gr)|Beban (kN)
    Campuran 1:3|<|<
    1|270|40
    2|272|41
    ||40.5
    Campuran 1:5|<|<
    1|260|20
    2|262|22
    Catatan: mesin dikalibrasi 2024
    """
    assert read(text, "specimen_id group height_mm max_load_kn") == [
        ("Campuran 1:3-1", "Campuran 1:3", 50, 40),
        ("Campuran 1:3-2", "Campuran 1:3", 50, 41),
        ("Campuran 1:5-1", "Campuran 1:5", 50, 20),
        ("Campuran 1:5-2", "Campuran 1:5", 50, 22),
    ]


def test_a_set_of_loads_on_one_row():
    text = """
    Mortar cubes, compression
    Mix|Side (mm)|Age (weeks)|Failure load (kN)|<|<|Mean (kN)
    ^|^|^|1|2|3|^
    M1|50|4|30|31|32|31
    M2|50|1|20|21||20.5
    """
    rows = read(text, "specimen_id group width_mm age_days max_load_kn")
    assert (len(rows), rows[2], rows[4]) == (5, ("M1-3", "M1", 50, 28, 32), ("M2-2", "M2", 50, 7, 21))


def test_tabs_name_the_material_and_a_summary_tab_counts_nothing_twice():
    data = workbook(
        Rekap="Kode|Kuat Tekan (MPa)\nB1|5.2\nK1|22.2",
        Batako="Kode|P (cm)|L (cm)|Tebal (cm)|Gaya Tekan (kN)\nB1|39|10|19|203",
        Beton="Kode|D1 (mm)|D2 (mm)|L (mm)|P (kN)|P (kg)|Kuat Tekan (kg/cm2)\nK1|149|151|300|392|40000|226.4",
        Kalibrasi="Bacaan (kN)|Beban standar (kN)\n100|101\n200|202",
    )
    assert read(data, "specimen_id material test width_mm diameter_mm height_mm max_load_kn") == [
        ("B1", "block", "compression", 100, None, 190, 203),
        ("K1", "concrete", "compression", None, 150, 300, 392),
    ]


def test_tables_side_by_side():
    text = """
    Kuat tekan mortar
    Variasi : A||||Variasi : B
    Kode|Ukuran (mm)|Pmax (kN)||Kode|Ukuran (mm)|Pmax (kN)
    A1|50x50x50|30||B1|50×50×50|20
    A2|-"-|31||B2|idem|21
    """
    assert read(text, "specimen_id group length_mm max_load_kn") == [
        ("A1", "A", 50, 30),
        ("A2", "A", 50, 31),
        ("B1", "B", 50, 20),
        ("B2", "B", 50, 21),
    ]


def test_a_merged_form_saved_as_csv():
    text = (
        "PENGUJIAN KUAT TARIK BELAH BETON;;;;;\nVariasi;No;Umur;Dimensi (cm);;Beban\n;;;d;t;(kN)\n"
        "BN;1;7 hari;15;30;150,5\n;2;;15;30;155\nBS;1;28 hari;15;30;210\n;2;;15;30;205\n"
    )
    assert read(text.encode(), "specimen_id test age_days height_mm max_load_kn") == [
        ("BN-1", "splitting", 7, 300, 150.5),
        ("BN-2", "splitting", 7, 300, 155),
        ("BS-1", "splitting", 28, 300, 210),
        ("BS-2", "splitting", 28, 300, 205),
    ]


def test_frames_under_parent_headings():
    text = """
    In-plane tests of infilled frames
    Concrete strength|:|25|MPa
    Specimen|Type|Infill (mm)|<|<|Column (mm)|<|Beam size (cm)|Window (mm)|<|fy (MPa)|Pmax (kN)|Failure mode
    ^|^|Height|Length|Thickness|b|h|^|Width|Height|^|^|^
    BF|bare frame|1400|1600|-|150|200|15/25|||400|45|flexure
    IF|infilled|1400|1600|100|150|200|15/25|600|500|400|120|sliding
    """
    names = "frame_id kind clear_length_mm wall_thickness_mm column_depth_mm beam_depth_mm opening_width_mm fc_mpa"
    assert read(text, f"{names} peak_load_kn", FRAMES) == [
        ("BF", "bare", 1600, None, 200, 250, None, 25, 45),
        ("IF", "infilled", 1600, 100, 200, 250, 600, 25, 120),
    ]


def test_frames_with_their_headings_down_the_side():
    text = """
    Data benda uji portal
    Parameter|Satuan|PK|PD
    Jenis||kosong|berdinding
    Tinggi dinding|cm|75|75
    Ukuran kolom|mm|125 x 125|125 x 125
    Mutu beton|MPa|20|21
    Beban lateral maks|ton|4|10
    """
    assert read(text, "frame_id kind clear_height_mm column_width_mm fc_mpa peak_load_kn", FRAMES) == [
        ("PK", "bare", 750, 125, 20, pytest.approx(39.2266)),
        ("PD", "infilled", 750, 125, 21, pytest.approx(98.0665)),
    ]


def test_blocks_of_a_logbook_each_have_their_own_keys():
    block = "Jenis benda uji : {}\nTgl. pengujian : {}\nNo.|Kode Sampel|Beban Runtuh (kN)|Lokasi\n1|{}|{}|Sloof\n\n"
    text = (
        "Uji Kuat Desak\n"
        + block.format("Silinder beton 15 x 30 cm", "3 Juni 2024", "S1", 400)
        + block.format("Kubus mortar 50x50x50 mm", "4 Juni 2024", "M1", 30)
    )
    assert read(text, "material diameter_mm length_mm height_mm test_date") == [
        ("concrete", 150, None, 300, date(2024, 6, 3)),
        ("mortar", None, 50, 50, date(2024, 6, 4)),
    ]


def test_a_parent_over_only_some_headings_and_a_code_for_each_set():
    text = """
    Brick compression tests
    ||Dimensions (mm)|||Load (kN)
    Code|No|L|W|H|First crack|Ultimate
    KA|1|200|100|50|60|90
    KA|2|200|100|50|61|92
    KB|1|200|100|50|70|99
    KB|2|200|100|50|71|97
    Min|||||60|90
    """
    rows = read(text, "specimen_id group length_mm width_mm max_load_kn")
    assert (len(rows), rows[3]) == (4, ("KB-2", "KB", 200, 100, 97))


def test_a_row_with_an_id_and_no_load_is_a_row():
    text = "Uji tekan beton kubus 15x15x15 cm\nKode|Beban Maks (kN)\nK7-1|350\nK28-1\nK28-2\n\nPenguji\nBudi"
    assert read(text, "specimen_id max_load_kn") == [("K7-1", 350), ("K28-1", None), ("K28-2", None)]


@pytest.mark.parametrize(
    ("heading", "cells", "warnings"),
    [
        ("Correction factor", (0.98, 0.98), ["unread_column"]),
        ("k", (1.25, 1.25), ["unread_column"]),
        ("Luas Lubang (mm2)", (300, 300), ["unread_column"]),
        ("Beban Terkoreksi (kN)", (33, 34), ["unread_column"]),
        ("Beban Ulang (kN)", (33, 34), ["unread_column"]),
        ("Status", ("ok", "batal"), ["unread_column"]),
        ("Faktor Kalibrasi", (1, 1), []),
        ("Faktor Umur", (0.65, 0.65), []),
        ("Slump (cm)", (10, 12), []),
        ("Mutu", ("K-250", "K-250"), []),
        ("fc' rencana (MPa)", (25, 25), []),
        ("Kuat Tekan 28 hari (MPa)", (18, 19), []),
        ("Kuat Tekan", (120, 124), []),
        ("Berat Isi (kg/m3)", (2100, 2110), []),
        ("Penguji", ("A", "B"), []),
        ("Jenis", ("kubus", "kubus"), []),
        ("Tanggal Kalibrasi", ("2024-01-20", "2024-01-20"), []),
    ],
)
def test_an_unread_column_is_a_warning_only_where_it_could_matter(heading, cells, warnings):
    text = f"{HEAD}|Beban Maks (kN)|{heading}\nA|{CUBE}|30|{cells[0]}\nB|{CUBE}|31|{cells[1]}"
    assert read(text, "max_load_kn reported_strength_mpa", warnings=warnings) == [(30, None), (31, None)]


def test_two_loads_that_differ_reject_the_row():
    text = f"{HEAD}|Beban Maks (kN)|Beban Hancur (kN)\nA|{CUBE}|30|30\nB|{CUBE}|31|25"
    assert read(text, "max_load_kn", warnings=["conflict"]) == [(30,), (None,)]


def test_a_factor_above_the_table_and_an_unknown_tab_are_warnings():
    data = workbook(Data=f"Faktor kalibrasi : 1,08\n{HEAD}|Beban (kN)\nA|{CUBE}|30", Lama="Brg|Hsl (kN)\nX|3\nY|4")
    assert read(data, "max_load_kn", warnings=["unread_line", "tab_not_read"]) == [(30,)]


def test_a_revised_copy_of_a_tab_does_not_count_twice():
    tab = f"{HEAD}|Beban (kN)\n1|{CUBE}|30\n2|{CUBE}|31\n3|{CUBE}|"
    assert len(read(workbook(Lama=tab + "32", Baru=tab + "35"), "specimen_id", warnings=["duplicate_id"])) == 3
    assert read(workbook(Baru=tab + "35", Lama=tab + "32", hidden=["Lama"]), "max_load_kn") == [(30,), (31,), (35,)]


@pytest.mark.parametrize("title", ["LABORATORIUM BETON", "Uji tekan mortar dan bata", "Uji kuat lentur beton"])
def test_a_title_that_leaves_doubt_gives_nothing(title):
    with pytest.raises(Refusal, match="no column"):
        read_sheet(workbook(f"{title}\nKode|Sisi (mm)|Beban (kN)\nA|50|30"), SPECIMENS)


@pytest.mark.parametrize(
    ("cast", "tested", "read_as", "warnings"),
    [
        ("2024-05-08", "19/08/2024", date(2024, 8, 5), ["ambiguous_date"]),
        ("2024-05-08", "21/08/2024", None, ["ambiguous_date"]),
        ("2024-05-08", "2024-12-08", None, ["ambiguous_date"]),
        ("2024-08-05", "19/08/2024", date(2024, 8, 5), []),
        ("2024-08-02", "2024-08-10", date(2024, 8, 2), []),
        ("2024-05-08", "2024-08-19", date(2024, 5, 8), []),
    ],
)
def test_swapped_day_and_month(cast, tested, read_as, warnings):
    text = f"{HEAD}|Tanggal Cor|Tanggal Uji\nA|{CUBE}|{cast}|{tested}"
    assert read(text, "cast_date", warnings=warnings) == [(read_as,)]


def test_a_suggestion_is_in_the_sheets_language_and_works():
    text = f"{HEAD}|Beban Makz (kgf)\nA|{CUBE}|1000"
    (note,) = read_sheet(workbook(text), SPECIMENS).notes
    assert note.text.values["column"] == "Beban Maks (kgf)"
    assert read(text.replace("Beban Makz (kgf)", note.text.values["column"]), "max_load_kn") == [(9.80665,)]


def test_sections_within_sections():
    text = """
    Kuat tekan beton silinder Ø15 x 30 cm
    Kode|Beban Maks (kN)
    Variasi A
    Umur 7 hari
    A1|300
    Umur 28 hari
    A2|450
    Variasi B
    Umur 7 hari
    B1|280
    """
    assert read(text, "group age_days diameter_mm") == [
        ("Variasi A Umur 7 hari", 7, 150),
        ("Variasi A Umur 28 hari", 28, 150),
        ("Variasi B Umur 7 hari", 7, 150),
    ]


def test_captions_name_the_groups_of_tables_with_the_same_numbers():
    block = "Variasi {}%\nNo|Bahan|Sisi (cm)|Bacaan Dial (kN)|Beban Tekan (kN)|Kuat Tekan Silinder (MPa)"
    block += "\n1|Beton K-250|15|{}|{}|19.1\n"
    text = block.format(0, 500, 520) + block.format(5, 400, 416)
    assert read(text, "specimen_id material max_load_kn reported_strength_mpa") == [
        ("Variasi 0%-1", "concrete", 520, None),
        ("Variasi 5%-1", "concrete", 416, None),
    ]


def test_a_misspelt_kind_is_no_note_and_a_grade_rejects_no_frame():
    text = "Kode|Jenis|Mutu Beton\nPK|kosong|K-250\nPDX|berdindig|K-250"
    assert read(text, "frame_id kind", FRAMES, ["unknown_value"]) == [("PK", "bare"), ("PDX", None)]


def test_short_english_headings_and_statistics():
    text = """
    Specimen|Material|Test|Cast|Tested|Size (mm)|<|<|Max. load, kN
    ^|^|^|^|^|L|B|H|^
    C1|Concrete|Compression|2024-07-20|2024-08-17|150|150|150|500
    C2|do.|do.|do.|do.|150|150|150|pending
    Std. dev.||||||||7
    n||||||||2
    """
    assert read(text, "test_date max_load_kn") == [(date(2024, 8, 17), 500), (date(2024, 8, 17), None)]


@pytest.mark.parametrize(
    ("heading", "cell", "sizes"),
    [
        ("Ukuran (cm)", "15 x 30", (None, None, 150, 300)),
        ("Ukuran (cm)", "30 x Ø15", (None, None, 150, 300)),
        ("Ukuran", "D 10 cm, T 20 cm", (None, None, 100, 200)),
        ("p x l x t (cm)", "20,5 x 10 x 5", (205, 100, None, 50)),
        ("Ukuran p x t x l (cm)", "60 x 20 x 10", (600, 100, None, 200)),
    ],
)
def test_sizes_in_one_cell(heading, cell, sizes):
    text = f"Kode|Bahan|Uji|{heading}\nA|beton|tekan|{cell}"
    assert read(text, "length_mm width_mm diameter_mm height_mm") == [sizes]


def test_a_note_that_corrects_the_loads_is_a_warning_until_it_is_ignored():
    note = "Catatan: beban belum dikalikan faktor 1,2"
    text = f"{HEAD}|Beban (kN)\nA|{CUBE}|30\n{note}"
    assert read(text, "max_load_kn", warnings=["unread_line"]) == read(text, "max_load_kn", named=((note, "ignore"),))
