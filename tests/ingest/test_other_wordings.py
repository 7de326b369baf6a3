"""Synthetic sheets and records in the words of other labs. Each expected value is read off the text by eye."""

import pytest

from pipeline.ingest.logger.reader import read_logger
from pipeline.ingest.sheets.reader import sheets_in
from pipeline.notes import Refusal
from schemas.sheets import FRAMES, SPECIMENS
from tests.ingest.test_lab_workbooks import CUBE, HEAD, read

SET = f"{HEAD}|Beban (kN)\nM1|{CUBE}|25\nM2|{CUBE}|27.5\nM3|{CUBE}|30\n"


def with_column(heading, cells):
    rows = [f"M{n}|{CUBE}|{25 + n}|{cell}" for n, cell in enumerate(cells)]
    return "\n".join([f"{HEAD}|Beban (kN)|{heading}", *rows])


@pytest.mark.parametrize(
    ("label", "load"),
    [("Σ", 82.5), ("x̄", 27.5), ("Maks", 30), ("Simp. Baku", 2.5), ("Average 1", 27.5), ("Total A", 82.5), ("SD", 2.5)],
)
def test_a_summary_with_its_material_filled_in_is_no_specimen(label, load):
    assert read(f"{SET}{label}|{CUBE}|{load}", "specimen_id") == [("M1",), ("M2",), ("M3",)]


@pytest.mark.parametrize("rows", [[("Total A", 26)], [("STD-A", 26)], [("STD-1", 27.5), ("STD-2", 30)], [("X", 30)]])
def test_a_specimen_may_be_named_like_a_summary(rows):
    text = SET + "\n".join(f"{name}|{CUBE}|{load}" for name, load in rows)
    assert read(text, "specimen_id max_load_kn")[3:] == rows


@pytest.mark.parametrize("unused", ["M4", "4", "M4||||||0"])
def test_an_unused_row_of_a_form_is_quiet(unused):
    assert len(read(SET + unused, "specimen_id")) == 3


def test_an_unused_row_of_a_frames_form_is_quiet():
    assert read("Kode Portal|Jenis|Beban Puncak (kN)\nPK-1|kosong|40\nPK-2", "frame_id", FRAMES) == [("PK-1",)]


@pytest.mark.parametrize(
    ("heading", "cells", "groups"),
    [
        ("FAS", (0.6, 0.6, 0.5, 0.5), ["0.6", "0.6", "0.5", "0.5"]),
        ("Serbuk Kaca (%)", (0, 0, 10, 10), ["0", "0", "10", "10"]),
        ("Asal Pasir", ("Progo", "s/d atas", "Merapi", "↓"), ["Progo", "Progo", "Merapi", "Merapi"]),
        ("FAS", (0.5, 0.5, 0.5, 0.5), [None] * 4),
        ("Type of fracture", ("cone", "cone", "shear", "shear"), [None] * 4),
    ],
)
def test_a_column_that_parts_the_rows_gives_their_groups(heading, cells, groups):
    assert [group for (group,) in read(with_column(heading, cells), "group")] == groups


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Faktor Mesin", (1.25, 1.25)),
        ("Machine correction (%)", (25, 25)),
        ("Faktor Konversi Dial", (1.25, 1.25)),
        ("Beban Saat Retak Hancur (kN)", (40, 41)),
        ("Molaritas", (8, 8, 12, 12)),
    ],
)
def test_a_harmless_word_hides_no_column_that_matters(heading, cells):
    assert len(read(with_column(heading, cells), "specimen_id", warnings=["unread_column"])) == len(cells)


@pytest.mark.parametrize(
    ("heading", "cell", "column"),
    [
        ("Curing period (days)", 14, "age_days"),
        ("Hasil (MPa)", 10, "reported_strength_mpa"),
        ("P/A (N/mm²)", 10, "reported_strength_mpa"),
    ],
)
def test_other_headings(heading, cell, column):
    assert read(with_column(heading, [cell]), column) == [(cell,)]


def test_each_row_may_have_its_unit_beside_it():
    text = f"{HEAD}|Beban Maks|Satuan\nM1|{CUBE}|25|kN\nM2|{CUBE}|27500|N"
    assert read(text, "max_load_kn") == [(25,), (27.5,)]


def test_cubes_are_crushed_but_cylinders_may_be_split():
    assert read("Kode|Bahan|Sisi (cm)|Beban (kN)\nA|beton|15|450", "test") == [("compression",)]
    with pytest.raises(Refusal):
        read("Kode|Bahan|Diameter (cm)|Tinggi (cm)|Beban (kN)\nA|beton|15|30|150", "test")


def test_a_bar_is_as_strong_as_its_largest_load():
    text = "Uji tarik baja\nKode|Diameter Nominal (mm)|Beban Putus (kN)|Beban Maks (kN)\nA|10|33|39"
    assert read(text, "diameter_mm max_load_kn") == [(10, 39)]


@pytest.mark.parametrize(
    ("name", "codec", "warnings"),
    [("Образец", "cp1251", ["garbled_text"]), ("Wiąz", "cp1250", ["garbled_text"]), ("Béton Ø15", "cp1252", [])],
)
def test_a_name_spoilt_by_its_code_page_is_told(name, codec, warnings):
    data = f"specimen_id,material,test,max_load_kn\n{name},mortar,compression,25\n".encode(codec)
    assert read(data, "max_load_kn", warnings=warnings) == [(25,)]


@pytest.mark.parametrize("codec", ["utf-8", "utf-16", "utf-16-be"])
def test_a_long_text_is_known_for_a_sheet_by_its_start(codec):
    text = "\n".join([f"{HEAD}|Beban (kN)", *(f"M{n}|{CUBE}|25" for n in range(400))])
    assert sheets_in(text.encode(codec)) == {SPECIMENS}


def test_tabs_that_line_columns_up_shift_no_reading():
    rows = [f"{n}\t{n * 2000}" + "\t" * (1 + (n < 5)) + f"{n / 10}" for n in range(12)]
    (record,) = read_logger("\n".join(["Waktu (s)\t\tGaya (N)\tLendutan (mm)", *rows, ""]).encode()).records
    assert record.of("force")[0].values.tolist() == [n * 2000 for n in range(12)]
    assert record.of("length")[0].values.tolist() == [n / 10 for n in range(12)]


def test_a_mix_in_the_title_and_keys_right_over_the_headings():
    text = """
    HASIL TES TEKAN SPESI 1 PC : 4 PS
    Tgl tes|13/8/2024|Umur|28 hari
    No|Ukuran (cm)|<|<|Beban Max (kN)
    ^|p|l|t|^
    1|5|5|5|25
    """
    assert read(text, "specimen_id material age_days max_load_kn") == [("1", "mortar", 28, 25)]


@pytest.mark.parametrize("heading", ["Kuat Tekan", "Hasil Uji", "Tekanan Maks", "Load carried", "Bacaan Jarum"])
def test_a_loose_heading_with_the_unit_of_a_force_is_the_load(heading):
    assert read(f"{HEAD}|{heading} (kN)\nM1|{CUBE}|25", "max_load_kn") == [(25,)]


def test_a_loose_heading_beside_a_plain_one_is_a_warning():
    assert read(with_column("Beban Akhir (kN)", [12]), "max_load_kn", warnings=["unread_column"]) == [(25,)]


@pytest.mark.parametrize("heading", ["Luas Tampang", "X-sect. area", "CSA", "Gross area"])
def test_an_area_in_other_words_is_compared(heading):
    read(with_column(f"{heading} (mm2)", [17671]), "area_mm2", warnings=["conflict"])


@pytest.mark.parametrize("heading", ["UCS", "Kuat Tekan Individu", "Mutu Tercapai"])
def test_the_labs_strength_in_other_words(heading):
    assert read(with_column(f"{heading} (MPa)", [10.1]), "reported_strength_mpa") == [(10.1,)]


def test_loads_under_their_ages():
    text = """
    Kuat tekan beton
    Benda uji : silinder diameter 15 cm, tinggi 30 cm
    No|Campuran|Beban (kN)|<
    ^|^|7 hari|28 hari
    1|BN|340|530
    2|BN|350
    """
    assert read(text, "group age_days diameter_mm height_mm max_load_kn") == [
        ("BN 7d", 7, 150, 300, 340),
        ("BN 28d", 28, 150, 300, 530),
        ("BN 7d", 7, 150, 300, 350),
        ("BN 28d", 28, 150, 300, None),
    ]


def test_lettered_loads_are_specimens():
    text = "Mortar cubes: compression\nMix|Cube size (mm)|Load (kN)|<\n^|^|A|B\nM1|50|24|25"
    assert read(text, "material group max_load_kn") == [("mortar", "M1", 24), ("mortar", "M1", 25)]


@pytest.mark.parametrize(
    ("headings", "cells", "sizes"),
    [
        ("Ukuran (cm)||||", "15|x|15|x|15", (150, None, 150)),
        ("Jenis Benda Uji", "Silinder 15/30 cm", (None, 150, 300)),
        ("Diameter Atas (mm)|Diameter Bawah (mm)|Tinggi (mm)", "149|153|300", (None, 151, 300)),
    ],
)
def test_sizes_in_other_layouts(headings, cells, sizes):
    text = f"Uji tekan beton umur 2 minggu\nKode|{headings}|Beban (kN)\nB1|{cells}|450"
    assert read(text, "length_mm diameter_mm height_mm age_days") == [(*sizes, 14)]


def test_a_heading_under_a_factor_is_no_measurement():
    text = f"{HEAD}|Beban|Umur|Faktor\n{'|' * HEAD.count('|')}|kN|hari|Umur\nM1|{CUBE}|25|7|0.65"
    assert read(text, "age_days max_load_kn") == [(7, 25)]


def test_parts_of_the_works_are_groups():
    groups = ["Sloof", "Sloof", "Kolom", "Kolom"]
    assert read(with_column("Elemen Struktur", groups), "group") == [(group,) for group in groups]
    assert set(read(with_column("Lokasi Retak", ["atas", "atas", "sisi", "sisi"]), "group")) == {(None,)}


@pytest.mark.parametrize("label", ["NIP. 19700101 199903 1 001", "Syarat minimum"])
def test_a_number_under_the_loads_that_is_no_load(label):
    assert len(read(f"{SET}{label}{'|' * (HEAD.count('|') + 1)}|5.2", "specimen_id")) == 3


@pytest.mark.parametrize(
    ("remark", "warnings"), [("rusak, tidak dipakai", ["unread_line"]), ("tidak retak, valid", []), ("small void", [])]
)
def test_a_remark_that_voids_a_test(remark, warnings):
    assert read(with_column("Keterangan", [remark]), "max_load_kn exclude", warnings=warnings) == [(25, None)]


@pytest.mark.parametrize(
    ("size", "remark", "warnings"),
    [("", "ada jendela", ["unread_line"]), (0, "ada jendela", []), ("", "tanpa bukaan", []), ("", "crack opening", [])],
)
def test_a_remark_about_a_window(size, remark, warnings):
    text = f"Kode Portal|Jenis|Lebar Bukaan (mm)|Tinggi Bukaan (mm)|Ket\nP1|Fully infilled|{size}|{size}|{remark}"
    assert read(text, "kind", FRAMES, warnings) == [("infilled",)]


def test_a_verdict_makes_no_summary_of_its_row():
    text = "Uji tekan mortar\nVariasi|Sisi (mm)|Beban 1 (kN)|Beban 2 (kN)|Ket\nA|50|24|25|memenuhi syarat"
    assert read(text, "max_load_kn") == [(24,), (25,)]
