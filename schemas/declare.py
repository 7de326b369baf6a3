"""The words in which sheets and tables are declared. Imports nothing heavy, so that `--help` and `sql` stay quick."""

from dataclasses import dataclass
from typing import Any, Literal

Row = dict[str, Any]
"""Column name to value, in the unit that the name ends in. An empty value is None, never NaN."""

ColumnType = Literal["text", "float", "int", "bool", "date", "timestamp"]


@dataclass(frozen=True)
class Column:
    name: str
    type: ColumnType
    description: str
    required: bool = False
    choices: tuple[str, ...] = ()
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Table:
    """`key` tells the rows of one campaign apart. It is empty where rows are the points of a curve."""

    name: str
    description: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]
