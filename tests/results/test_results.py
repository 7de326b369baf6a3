"""From files in the inbox to rows in the views."""

import json
import re
from pathlib import Path

import duckdb
import numpy as np
import pytest

import pipeline
from pipeline.cli.example import example_files
from pipeline.wording import Wording
from tests.lab import BARE_KN, CUBES, PANEL, WALL_KN, along, crushing, log, push, sheet


def test_the_example_has_the_figures_that_it_was_shaped_to(example):
    assert example.by("SELECT frame_id, peak_load_kn FROM frame_results") == pytest.approx(
        {"BF": 39.8, "IF": 101.5}, rel=0.003
    )
    frame = example.rows("SELECT fc_mpa, fm_mpa, em_mpa, fy_mpa FROM frames WHERE frame_id = 'IF'")[0]
    assert list(frame.values()) == pytest.approx([19.82, 4.6, 1518, 390], rel=0.01)
    assert (example.codes(), example.rows("FROM model_scores")) == (set(), [])


def test_the_shipped_example_is_what_the_generator_makes():
    folder = Path(__file__).parents[2] / "raw_data" / "example"
    assert {name: (folder / name).read_bytes() for name in example_files()} == example_files()


def test_the_store_opens_in_a_plain_client_with_a_comment_on_every_column(example):
    with duckdb.connect(example.store.database, read_only=True) as client:
        bare = client.sql(
            "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal "
            "AND coalesce(comment, '') = ''"
        )
        assert bare.fetchall() == []
        assert (
            client.sql("SELECT tags['storage_version'] FROM duckdb_databases() WHERE database_name = 'lab'")
            .fetchall()[0][0]
            .startswith("v1.4")
        )


def test_a_bad_row_or_file_is_recorded_and_the_rest_goes_on(lab):
    lab.write("secret.csv", crushing(30))
    lab.write("c/Logs/A.csv", crushing(20))
    lab.write("c/junk.csv", bytes(range(256)))
    lab.write("c/~$specimens.xlsx", "lock")
    files = {"good": "logs\\a.CSV", "junk": "junk.csv", "lost": "A.csv", "outside": "../secret.csv"}
    lab.write(
        "c/specimens.csv",
        CUBES
        + "".join(f"{name},mortar,compression,g,50,50,50,,{file}\n" for name, file in files.items())
        + "heavy,mortar,compression,g,50,50,50,20000,\n",
    )
    summary = lab.run()
    assert lab.by("SELECT specimen_id, strength_mpa FROM specimen_results WHERE status = 'ok'") == {"good": 8}
    assert lab.by("SELECT subject, code FROM problems") == {
        "junk": "not_text",
        "lost": "missing_file",
        "outside": "file_outside",
        "heavy": "implausible_strength",
    }
    said = "\n".join(summary.lines(Wording("en")))
    assert re.search(r"c/specimens.csv\b.*(\n .*)*line 4: .*Did you mean Logs/A.csv\?", said), said


def test_groups_flag_but_drop_only_on_request(lab):
    rows = [
        {
            "specimen_id": mpa,
            "material": "mortar",
            "test": "compression",
            "group": "g",
            "area_mm2": 1000,
            "max_load_kn": mpa,
            "cast_date": "2024-01-01",
            "test_date": f"2024-01-{day}",
        }
        for mpa, day in ((31, 15), (34, 29), (35, 29))
    ]
    lab.write("c/specimens.csv", sheet(*rows))
    lab.run()
    assert (lab.values("SELECT n FROM group_results"), lab.codes()) == ([3], {"excessive_range", "mixed_ages"})
    lab.write("c/campaign.toml", '[materials]\nmortar_rule = "astm_c109"')
    lab.run()
    assert lab.values("SELECT mean_strength_mpa FROM group_results") == [34.5]


def test_an_apparent_modulus_feeds_no_strut_unasked(lab):
    travel = np.linspace(0, 2, 101)
    lab.write("c/p.csv", log(load_kN=np.interp(travel, [0, 1, 2], [0, 50, 30]), crosshead_mm=travel))
    lab.write("c/specimens.csv", CUBES + "P,masonry,compression,prisms,100,100,200,,p.csv\n")
    lab.write("c/frames.csv", sheet({"frame_id": "F", "kind": "infilled", "masonry_group": "prisms"}))
    lab.run()
    origin = "SELECT origin, round(value) FROM frame_materials WHERE quantity = 'em_mpa'"
    assert lab.values("SELECT modulus_method FROM specimen_results") == ["apparent_astm_c1314"]
    assert lab.by(origin) == {"estimate": 2750}
    lab.write("c/campaign.toml", "[materials]\nuse_apparent_modulus = true")
    lab.run()
    assert lab.by(origin) == {"group": 1000}


def test_wall_alone_with_several_bare_frames_of_another_campaign_that_arrives_later(lab):
    lab.write("new/if.csv", push(BARE_KN, WALL_KN))
    lab.write(
        "new/frames.csv",
        sheet({"frame_id": "IF", "kind": "infilled", "file": "if.csv", "bare_frame_id": "old/A|old/B", **PANEL}),
    )
    assert (lab.run().errors, lab.codes()) == (0, {"awaits_reference"})
    for name, factor in (("A", 0.9), ("B", 1.1)):
        lab.write(f"old/{name}.csv", push({travel: factor * load for travel, load in BARE_KN.items()}, end=20))
    lab.write(
        "old/frames.csv",
        sheet(
            *(
                {"frame_id": name, "kind": "bare", "file": f"{name}.csv", **PANEL, "column_bars": "4D13"}
                for name in "AB"
            )
        ),
    )
    lab.run()
    (point,) = lab.rows("SELECT wall_kn, wall_low_kn, wall_high_kn FROM wall_curves WHERE displacement_mm = 6")
    assert list(point.values()) == pytest.approx([70, 67.6, 72.4])
    assert lab.values("SELECT strength_ratio FROM wall_results") == [pytest.approx(94 / 40)]
    assert lab.codes() == {"frames_differ", "bare_ends_first"}


def test_predict_needs_no_store_and_ignores_a_measured_peak(lab, call):
    frame = {"kind": "infilled", **PANEL, "wall_thickness_mm": 70, "fm_mpa": 4.6}
    path = lab.write(
        "new.csv",
        sheet(
            {"frame_id": "A", **frame},
            {"frame_id": "B", **frame, "peak_load_kn": 900},
            {"frame_id": "C", **frame, "fm_mpa": 60},
        ),
    )
    code, out, said = call("predict", path, "--out", lab.out, "--format", "json")
    own = {row.pop("frame_id"): row for row in json.loads(out) if row["model"] == "calibrated"}
    assert (code, own["A"], lab.out.exists()) == (0, own["B"], False)
    assert own["A"]["low_kn"] < own["A"]["predicted_peak_kn"] < own["A"]["high_kn"]
    assert "line 4: C: calibrated: fm_mpa is 60, outside" in said


def test_synthetic_tests_never_move_real_predictions(lab):
    frame = {"frame_id": "A", "kind": "infilled", **PANEL, "wall_thickness_mm": 70, "fm_mpa": 4.6}
    lab.write("real/frames.csv", sheet(frame | {"peak_load_kn": 90}))
    lab.write("made/frames.csv", sheet(frame | {"peak_load_kn": 200}))
    lab.write("made/campaign.toml", "synthetic = true")
    lab.run()
    assert lab.values("SELECT calibration FROM peak_predictions WHERE model = 'calibrated'") == ["shipped"] * 2
    assert set(lab.values("SELECT n FROM model_scores")) == {1}


def test_sql_reads_the_samples(example, call):
    query = (
        "SELECT count(*) AS n, round(max(load_kn)) AS peak FROM samples WHERE campaign = 'example' AND frame_id = 'BF'"
    )
    assert json.loads(call("sql", query, "--out", example.out, "--format", "json")[1]) == [{"n": 925, "peak": 40}]


@pytest.mark.parametrize(
    "query",
    [
        "COPY runs TO '{}'",
        "DELETE FROM internal.runs",
        "SELECT 1; COPY runs TO '{}'",
        "ATTACH '{}'",
        "FROM read_text('{}')",
        "EXPLAIN ANALYZE COPY runs TO '{}'",
        "WITH x AS (COPY runs TO '{}') SELECT 1",
        "SELEKT",
    ],
)
def test_sql_touches_no_file(example, call, tmp_path, query):
    assert call("sql", query.format(tmp_path / "x.csv"), "--out", example.out)[:2] == (2, "")
    assert not list(tmp_path.iterdir())


def test_init_check_and_status(lab, call):
    assert call("init", lab.raw / "c", "--language", "id")[0] == 0
    assert call("init", lab.raw / "c")[0] == 2
    lab.write("c/specimens.csv", CUBES + "M,mortar,compression,g,5,50,50,20,\n")
    lab.write("c/logs/forgotten.csv", crushing(20))
    code, out, _ = call("check", lab.raw)
    assert (code, "c/specimens.csv, line 2" in out, lab.out.exists()) == (1, True, False)
    lab.run()
    assert "c/logs/forgotten.csv" in call("status", "--out", lab.out)[1]


def test_predict_leaves_a_stored_frames_own_test_out(lab):
    lab.write_frames()
    lab.run()
    predicted = pipeline.predict(lab.raw / "c" / "frames.csv", out=lab.out).set_index("model")["predicted_peak_kn"]
    assert [predicted["calibrated"]] == lab.values(
        "SELECT predicted_peak_kn FROM peak_predictions WHERE model = 'calibrated'"
    )


def test_sql_can_pivot(example):
    assert (
        pipeline.query("PIVOT (SELECT material, n FROM group_results) ON material USING sum(n)", out=example.out)[
            "steel"
        ].item()
        == 3
    )


def test_the_sheet_overrules_a_records_ends_and_zeros_and_the_marks_show_it(lab):
    travel = np.linspace(0, 40, 161)
    lab.write("c/a.csv", log(displacement_mm=travel + 3, load_kN=along(BARE_KN, travel) + 1))
    given = {"last_line": 122, "load_zero_kn": 0, "displacement_zero_mm": 2}
    lab.write("c/frames.csv", sheet({"frame_id": "F", "kind": "bare", "file": "a.csv", **PANEL, **given}))
    lab.run(reports=True)
    assert lab.by("SELECT peak_load_kn, displacement_at_peak_mm FROM frame_results") == {41: 21}
    marks = lab.rows("SELECT mark, line, displacement_mm FROM record_marks")
    assert [tuple(mark.values()) for mark in (*marks[:2], marks[-1])] == [
        ("start", 2, 1),
        ("end", 122, 31),
        ("after", None, 41),
    ]
    assert "Lines 2 to 122 are used" in (lab.out / "reports/c/report.html").read_text(encoding="utf-8")


def test_an_envelope_that_fails_its_check_is_not_stored_and_feeds_no_fit(lab):
    lab.write_frames()
    travel = np.linspace(0, 30, 601)
    stuck = np.maximum(travel - 2, travel / 1000)
    lab.write("c/infilled.csv", log(displacement_mm=stuck, load_kN=along(BARE_KN, travel) + along(WALL_KN, travel)))
    lab.run(reports=True)
    assert lab.by("SELECT peak_load_kn, stiffness_kn_mm FROM frame_results WHERE frame_id = 'IF'") == {94: None}
    assert (lab.rows("FROM wall_curves"), lab.rows("FROM strut_fits"), lab.codes()) == ([], [], {"no_initial_travel"})


def test_each_of_many_groups_is_averaged_from_its_own_specimens(lab):
    def write(last_kn):
        loads = [*(10 + number / 10 for number in range(249)), last_kn]
        rows = (f"{n}{k},mortar,compression,g{n},50,50,50,{kn},\n" for k in "ab" for n, kn in enumerate(loads))
        lab.write("c/specimens.csv", CUBES + "".join(rows))
        lab.run()
        means = lab.by("SELECT group_id, mean_strength_mpa FROM group_results WHERE n = 2")
        assert means == pytest.approx({f"g{n}": kn / 2.5 for n, kn in enumerate(loads)})

    write(40)
    write(45.5)
