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
            own = _fields(name, value)
            if not fields.keys().isdisjoint(own):
                own = {f"{name}.{field}" if field in fields else field: inner for field, inner in own.items()}
            fields |= own
        given = {name: value for name, value in fields.items() if value is not None and value != []}
        return _ENCODER.encode(given | {"the program": version})


def _fields(name: str, value: Any) -> dict[str, Any]:
    if isinstance(value, Deferred):
        return value.description
    if isinstance(value, dict):
        return value
    return vars(value) if is_dataclass(value) else {name: value}


def _plain(value: Any) -> Any:
    if isinstance(value, frozenset):
        return sorted(value)
    return vars(value) if is_dataclass(value) else str(value)


_ENCODER = json.JSONEncoder(default=_plain, ensure_ascii=False, check_circular=False)
