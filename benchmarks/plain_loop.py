"""The yardstick for many small files: read_csv, one pandera call and one DuckDB insert a file."""

import sys
from pathlib import Path

import duckdb
import pandas as pd
import pandera.pandas as pandera


def plain_loop(folder: Path) -> None:
    schema = pandera.DataFrameSchema(
        {name: pandera.Column(float, pandera.Check.ge(-1)) for name in ("time_s", "load_kN", "stroke_mm")}
    )
    (folder.with_suffix(".duckdb")).unlink(missing_ok=True)
    with duckdb.connect(folder.with_suffix(".duckdb")) as connection:
        connection.execute("CREATE TABLE peaks (file VARCHAR, peak DOUBLE)")
        for path in (folder / "logs").iterdir():
            connection.execute(
                "INSERT INTO peaks VALUES (?, ?)", [path.name, schema.validate(pd.read_csv(path))["load_kN"].max()]
            )


if __name__ == "__main__":
    plain_loop(Path(sys.argv[1]))
