"""What a release stored and offered, every later one still opens and offers."""

import inspect
import shutil
from pathlib import Path

import duckdb
import pytest

import pipeline
from pipeline.store import format as store_format
from pipeline.store import writing
from tests.fixtures.freeze_store import TARGET

FROZEN = sorted(Path(__file__).with_name("fixtures").glob("store-*.zip"))
COLUMNS = (
    "SELECT table_name || '.' || column_name || ' ' || data_type FROM duckdb_columns() WHERE database_name = "
    "'lab' AND schema_name = 'main'"
)


def test_the_present_release_has_a_frozen_store():
    assert TARGET in FROZEN


@pytest.mark.parametrize("frozen", FROZEN, ids=lambda path: path.stem)
def test_a_frozen_store_opens_whole_and_carries_on(lab, example, frozen):
    shutil.unpack_archive(frozen, lab.out)
    assert set(lab.values(COLUMNS)) <= set(example.values(COLUMNS))
    assert pipeline.query("SELECT max(load_kn) FROM samples WHERE specimen_id = 'A'", out=lab.out).iloc[0, 0] == 20
    lab.raw.mkdir()
    assert lab.run().errors == 0
    assert lab.values("SELECT strength_mpa FROM specimen_results") == [8]
    assert lab.values("SELECT strength_mpa FROM specimen_results_history")[0] == 10
    assert lab.values("SELECT peak_load_kn FROM wall_results") == [pytest.approx(70)]
    assert lab.values("SELECT mesh_mm FROM wall_analyses") == [60]


def test_an_older_store_is_migrated_and_gains_new_columns(lab, monkeypatch):
    shutil.unpack_archive(FROZEN[-1], lab.out)
    with duckdb.connect(lab.store.database) as client:
        client.execute(
            "ALTER TABLE internal.cycles DROP repeat; ALTER TABLE internal.runs RENAME command TO verb; UPDATE "
            "internal.meta SET format_version = format_version - 1"
        )
    monkeypatch.setitem(
        store_format.MIGRATIONS, store_format.FORMAT_VERSION - 1, "ALTER TABLE internal.runs RENAME verb TO command"
    )
    with writing.next_database(lab.store):
        pass
    assert (lab.values("SELECT command FROM runs"), lab.rows("SELECT repeat FROM cycles")) == (
        ["run", "run", "wall"],
        [],
    )


def test_the_python_interface_keeps_its_names():
    promised = {
        "read_record": "file record load_channel displacement_channel",
        "envelope": "record",
        "wall_alone": "infilled bare drift_height_mm bare_drift_height_mm",
        "fit": "wall clear_height_mm clear_length_mm wall_thickness_mm em_mpa",
        "predict": "sheet out",
        "run": "raw out reports",
        "query": "sql out",
    }
    for name, parameters in promised.items():
        assert " ".join(inspect.signature(getattr(pipeline, name)).parameters).startswith(parameters)
    with pytest.raises(pipeline.StrutlabError, match="no store"):
        pipeline.query("SELECT 1", out="nowhere")
