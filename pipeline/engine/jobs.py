"""A job is one result to be had: a function, and the inputs that it is called with. It gets no others."""

import json
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import Any

Key = tuple[str | None, str]
"""A scope, such as a folder, and a subject within it."""


@dataclass(frozen=True)
class Deferred:
    """An input that is known by a `description` which changes whenever it does, and is fetched only for a stale job."""

    description: dict[str, Any]
    fetch: Callable[[], Any]


@dataclass(slots=True)
class Job:
    """`compute` and the fetched `inputs` must be such that they can be sent to another process.

    `origin` is stored beside the result, and may change without making it stale. `cost_s` is roughly its time.
    """

    key: Key
    origin: Any
    compute: Callable[..., Any]
    inputs: dict[str, Any]
    cost_s: float = 0.001

    def fetched(self) -> dict[str, Any]:
        return {name: value.fetch() if isinstance(value, Deferred) else value for name, value in self.inputs.items()}

    def described(self, version: str) -> str:
        """The inputs as JSON, field by field, so that the history can say which one changed."""
        fields: dict[str, Any] = {}
        for name, value in self.inputs.items():
            for field, inner in _fields(name, value).items():
                fields[f"{name}.{field}" if field in fields else field] = inner
        given = {name: value for name, value in fields.items() if value is not None and value != []}
        return _ENCODER.encode(given | {"the program": version})


def _fields(name: str, value: Any) -> dict[str, Any]:
    if isinstance(value, Deferred):
        return value.description
    if is_dataclass(value):
        return vars(value)
    return value if isinstance(value, dict) else {name: value}


def _plain(value: Any) -> Any:
    if isinstance(value, frozenset):
        return sorted(value)
    return vars(value) if is_dataclass(value) else str(value)


_ENCODER = json.JSONEncoder(default=_plain, ensure_ascii=False, check_circular=False)
