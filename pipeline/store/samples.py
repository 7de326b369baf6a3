"""The full-rate samples: one Parquet file a result, beside the database."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store, replacing
from pipeline.store.reading import Database
from schemas.tables.samples import SAMPLES

_CURRENT = "SELECT stage, campaign, subject, digest FROM internal.results WHERE has_samples AND replaced_at IS NULL"
# No figure or fit uses these, and they are half of a long record.
_ONLY_FOR_SQL = ("sample", "time_s")


def _path(store: Store, digest: str) -> Path:
    return store.samples / digest[:2] / f"{digest}.parquet"


def write_samples(store: Store, digest: str, columns: dict[str, np.ndarray]) -> None:
    arrays = {"sample": pa.array(np.arange(1, len(columns["load_kn"]) + 1))}
    arrays |= {name: pa.array(values, from_pandas=bool(np.isnan(values).any())) for name, values in columns.items()}
    # A column that is declared to have no gaps is written a third faster.
    fields = [pa.field(name, array.type, nullable=array.null_count > 0) for name, array in arrays.items()]
    table = pa.table(arrays, schema=pa.schema(fields))
    # A rebuild makes them again, so they need not wait for the disk.
    with replacing(_path(store, digest), durable=False) as file:
        pq.write_table(
            table,
            file,
            compression="lz4",
            use_dictionary=False,
            write_statistics=False,
            # Neighbouring readings share their leading bytes. Kept together, those are packed three times as fast.
            column_encoding={"sample": "DELTA_BINARY_PACKED"} | dict.fromkeys(columns, "BYTE_STREAM_SPLIT"),
            store_schema=False,
        )


def sample_files(database: Database, campaign: str) -> dict[tuple[str, str], Path]:
    """A campaign's files by stage and subject."""
    rows = database.rows(f"{_CURRENT} AND campaign = ?", campaign)
    return {(row["stage"], row["subject"]): _path(database.store, row["digest"]) for row in rows}


def read_samples(path: Path) -> dict[str, np.ndarray]:
    """The measured columns. Nothing where the file is gone, as after a restore of the database alone."""
    try:
        with pq.ParquetFile(path) as file:
            table = file.read([name for name in file.schema.names if name not in _ONLY_FOR_SQL])
    except (FileNotFoundError, pa.ArrowInvalid):
        return {}
    return {name: table[name].to_numpy() for name in table.column_names}


def offer_samples(database: Database) -> None:
    """As the view `samples`. Arrow reads the files, so that SQL itself needs no access to any."""
    import pyarrow.dataset as ds
    from pyarrow.fs import LocalFileSystem

    paths, owners = [], []
    for row in database.rows(f"{_CURRENT} ORDER BY campaign, sheet, sheet_line"):
        own, other = ("specimen_id", "frame_id") if row["stage"] == "specimen" else ("frame_id", "specimen_id")
        paths.append(_path(database.store, row["digest"]).resolve())
        owners.append(
            (ds.field("campaign") == row["campaign"]) & (ds.field(own) == row["subject"]) & ds.field(other).is_null()
        )
    if not all(path.exists() for path in paths):
        raise StrutlabError("store.samples_missing", folder=database.store.samples)
    keys = [(name, pa.string()) for name in ("campaign", "specimen_id", "frame_id")]
    schema = pa.schema([*keys, ("sample", pa.int64()), *((name, pa.float64()) for name in SAMPLES.names)])
    dataset = ds.FileSystemDataset.from_paths(
        [path.as_posix() for path in paths], schema, ds.ParquetFileFormat(), LocalFileSystem(), partitions=owners
    )
    database.connection.register("samples", dataset)


def unused_samples(database: Database, everywhere: bool) -> list[Path]:
    """The files of the results that the latest run replaced, or `everywhere` all that no current result has."""
    if everywhere:
        used = {_path(database.store, row["digest"]) for row in database.rows(_CURRENT)}
        return [path for path in database.store.samples.glob("*/*") if path not in used]
    replaced = (
        "SELECT digest FROM internal.results WHERE has_samples AND replaced_at = (SELECT max(started_at) FROM "
        "internal.runs)"
    )
    return [
        _path(database.store, row["digest"])
        for row in database.rows(f"{replaced} EXCEPT SELECT digest FROM ({_CURRENT})")
    ]
