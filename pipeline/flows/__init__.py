"""Prefect: the flow and its tasks, the server, and the schedule. Only `process_inbox` is public."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.flows.flow import process_inbox

__all__ = ["process_inbox"]


def __getattr__(name: str) -> Any:
    # Prefect reads its settings when it is imported, and the command has yet to make them when it gets here.
    if name not in __all__:
        raise AttributeError(f"module 'pipeline.flows' has no attribute {name!r}")
    from pipeline.flows.environment import switch_off_telemetry

    switch_off_telemetry()
    from pipeline.flows.flow import process_inbox

    return process_inbox
