"""Flexure, yield loads, due dates and verdicts, from synthetic sheets to the store."""

from datetime import date

import pytest

from pipeline.store.due_specimens import due_specimens
from pipeline.store.reading import read_database
from tests.lab import sheet
from tests.results.test_specimen_checks import CUBE, group, run, strengths

BEAM = {"material": "concrete", "width_mm": 150, "height_mm": 140, "span_mm": 450, "max_load_kn": 28}
BAR = {"material": "steel", "test": "tension", "diameter_mm": 10, "max_load_kn": 46}
# 26 MPa is 265.1 kgf/cm².
GOOD = CUBE | {"max_load_kn": 585, "age_days": 28, "specified": "K-250"}
VERDICTS = "SELECT group_id, concat_ws(' ', verdict, verdict_reason) FROM group_results"


def test_flexure_under_one_load_and_two(lab):
    square = {"length_mm": 150, "width_mm": 150, "height_mm": 600}
    said = run(
        lab,
        two=BEAM | {"test": "kuat lentur dua titik pembebanan"},
        third=BEAM | square | {"test": "flexure third-point loading"},
        plain=BEAM | {"test": "lentur"},
        no_span=BEAM | {"test": "flexure_3_point", "span_mm": ""},
        in_cm=BEAM | {"test": "flexure_3_point", "span_mm": 45},
        short=BEAM | {"test": "flexure_3_point", "length_mm": 400},
        one=BEAM | {"test": "3-point bending", "group": "one", "age_days": 28, "specified": "K-250"},
    )
    assert said == {
        "plain": "unknown_value",
        "no_span": "missing_input",
        "in_cm": "implausible_size",
        "short": "conflict",
    }
    assert strengths(lab) == {"one": 6.43, "two": 4.29, "third": 3.73, "no_span": None}
    assert set(lab.by("SELECT subject, code FROM problems WHERE code = 'middle_third'")) == {"two", "third"}
    assert lab.by(VERDICTS) == {"one": "not_concrete_compression"}
    assert lab.by("SELECT group_id, k_grade_kgf_cm2 FROM group_results") == {"one": None}


def test_a_beam_on_a_form_with_symbols(lab):
    table = "Kode;b (cm);d (cm);Jarak Tumpuan (cm);Beban Maks (kN)\nB1;15;14;45;28\n"
    lab.write("c/specimens.csv", f"Uji kuat lentur beton dengan dua titik pembebanan\n{table}")
    lab.write("d/specimens.csv", f"Uji kuat lentur beton\n{table}")
    lab.run()
    assert strengths(lab) == {"B1": 4.29}
    said = lab.by("SELECT campaign, message FROM problems WHERE severity != 'info'")
    assert list(said) == ["d"]
    assert "flexure_4_point" in said["d"]


def test_a_yield_load_from_a_dial(lab):
    loads = {"a": 33, "over": 47, "in_tonnes": 3.3, "text": "lupa"}
    said = run(lab, **{name: BAR | {"yield_load_kn": load} for name, load in loads.items()})
    assert said == {"over": "implausible_yield", "in_tonnes": "implausible_yield", "text": "not_a_number"}
    assert strengths(lab) == dict.fromkeys(loads, 585.69)
    assert lab.by("SELECT specimen_id, round(yield_mpa, 1) FROM specimen_results WHERE yield_mpa > 0") == {"a": 420.2}


def test_what_is_due_within_a_week_or_overdue(lab):
    curing = CUBE | {"max_load_kn": "", "cast_date": "2024-08-05"}
    ages = {"overdue": 3, "soon": 14, "later": 15, "unplanned": ""}
    rows = {name: curing | {"age_days": age} for name, age in ages.items()}
    assert run(lab, **rows, dropped=curing | {"age_days": 7, "exclude": "cracked"}) == {}
    with read_database(lab.store) as database:
        due = [(row["specimen_id"], row["due_date"]) for row in due_specimens(database, date(2024, 8, 12))]
    assert due == [("overdue", date(2024, 8, 8)), ("soon", date(2024, 8, 19))]


def test_no_group_meets_with_a_doubtful_grade_or_a_member_left_out(lab):
    others = {
        "spelt": {"specified": "k 250"},
        "once": {"specified": ""},
        "excluded": {"max_load_kn": 100, "exclude": "dropped"},
        "curing": {"max_load_kn": "", "age_days": 56},
        "differs": {"specified": "K-225"},
        "unreadable": {"specified": "bagus"},
        "rejected": {"max_load_kn": "x"},
        "unloaded": {"max_load_kn": ""},
        "no_file": {"max_load_kn": "", "file": "absent.csv"},
        "small": {"length_mm": 100, "width_mm": 100, "height_mm": 100, "max_load_kn": 260},
        "split": {"test": "splitting", "length_mm": "", "width_mm": "", "diameter_mm": 150, "max_load_kn": 99},
    }
    rows = {}
    for name, change in others.items():
        rows |= group(name, {}, {}, change, base=GOOD)
    run(lab, **rows)
    assert lab.by(VERDICTS) == {
        **dict.fromkeys(("spelt", "once", "excluded", "curing"), "meets"),
        **dict.fromkeys(("rejected", "unloaded", "no_file"), "missing_result"),
        "differs": "specified_differs",
        "unreadable": "specified_unreadable",
        "small": "no_shape_factor",
        "split": "mixed_group",
    }
    assert strengths(lab)["unreadable3"] == 26
    assert lab.by("SELECT group_id, achieved_pct FROM group_results")["spelt"] == pytest.approx(106.05, abs=0.01)


def test_a_member_lost_to_a_missing_or_repeated_id_gives_no_verdict(lab):
    rows = [GOOD | {"specimen_id": name, "group": "g"} for name in ("A1", "A2", "A3")]
    rows += [GOOD | {"specimen_id": name, "group": "h"} for name in ("A3", "B2", "B3")]
    rows += [GOOD | {"specimen_id": name, "group": "i"} for name in ("C1", "C2")]
    rows += [GOOD | {"specimen_id": "", "group": "i", "max_load_kn": 300}]
    lab.write("c/specimens.csv", sheet(*rows))
    lab.run()
    assert lab.by(VERDICTS) == dict.fromkeys("ghi", "missing_result")


def test_the_grade_from_a_heading_a_title_or_a_key(lab):
    forms = {
        "column": ("", "Mutu Beton", ("K-250", "K-250"), "K-250"),
        "k": ("", "Mutu (K)", (250, 250), "K-250"),
        "mpa": ("", "f'c Rencana (MPa)", (20, 20), "fc' 20"),
        "kgf": ("", "Kuat Tekan Rencana (kg/cm2)", (250, 250), "K-250"),
        "grade": ("", "Concrete grade", ("C20/25", "C20/25"), "fc' 20"),
        "title": ("Hasil uji kubus beton K-250", "Operator", "AB", "K-250"),
        "key": ("Mutu beton;:;fc' 20 MPa", "Operator", "AB", "fc' 20"),
        "equals": ("Mutu beton f'c = 20 MPa", "Operator", "AB", "fc' 20"),
        "cells": ("Mutu rencana;20;MPa", "Operator", "AB", "fc' 20"),
        "reached": ("", "Mutu (kg/cm2)", (265, 266), None),
        "actual": ("", "Mutu Aktual", ("K-265", "K-265"), None),
        "letter": ("Kolom K-12", "Kelas", "AA", None),
    }
    for name, (above, heading, cells, _) in forms.items():
        lines = [above, f"Kode;Bahan;Uji;Kelompok;Umur;Ukuran (cm);Beban (kN);{heading}"]
        lines += [f"{name}{index};beton;tekan;A;28;15x15x15;585;{cell}" for index, cell in enumerate(cells)]
        lab.write(f"{name}/specimens.csv", "\n".join(lines))
    lab.run()
    assert lab.by("SELECT campaign, specified FROM group_results") == {name: form[3] for name, form in forms.items()}
    assert lab.by("SELECT campaign, message FROM problems WHERE severity != 'info'") == {}
