"""The pandera schemas of the declared sheets and tables."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa

from schemas.declare import Column, Row

_DTYPES = {"float": "float64", "int": "Int64", "bool": "boolean"}


@dataclass(frozen=True)
class Fault:
    """`check` is not_nullable, finite, choice, minimum or maximum."""

    index: int
    column: str
    check: str
    value: Any


@cache
def _schema(columns: tuple[Column, ...]) -> pa.DataFrameSchema:
    return pa.DataFrameSchema({c.name: pa.Column(checks=_checks(c), nullable=not c.required) for c in columns})


def _checks(column: Column) -> list[pa.Check]:
    checks = []
    if column.type == "float":
        checks.append(pa.Check(np.isfinite, error="finite"))  # A float column accepts infinity otherwise.
    if column.choices:
        checks.append(pa.Check.isin(column.choices, error="choice"))
    if column.minimum is not None:
        checks.append(pa.Check.ge(column.minimum, error="minimum"))
    if column.maximum is not None:
        checks.append(pa.Check.le(column.maximum, error="maximum"))
    return checks


def to_frame(columns: tuple[Column, ...], rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {c.name: pd.Series([row.get(c.name) for row in rows], dtype=_DTYPES.get(c.type, object)) for c in columns}
    )


def find_faults(columns: tuple[Column, ...], frame: pd.DataFrame) -> list[Fault]:
    """Every cell that breaks its column's declaration."""
    # Each column costs pandera a millisecond, and an empty optional one cannot be wrong.
    filled = frame.notna().any()
    checked = tuple(c for c in columns if c.required or (filled[c.name] and (c.type == "float" or _checks(c))))
    try:
        _schema(checked).validate(frame, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        cases = errors.failure_cases[["index", "column", "check", "failure_case"]]
        return [Fault(int(index), *rest) for index, *rest in cases.itertuples(index=False)]
    return []
