"""Loads libraries early, and without searching them for garbage, which is slow and finds next to none."""

import gc
import importlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# Prefect and pandera load these at their first use. Another version may lack one, which costs only time.
_LOADED_LATE = (
    "prefect.flow_engine",
    "prefect.task_engine",
    "fastapi.encoders",
    "pandera.backends.pandas.container",
    "pandera.strategies.pandas_strategies",
)


def load_ahead(for_a_run: bool) -> None:
    """While the server starts, which takes as long as all of this."""
    with loading_for_good():
        importlib.import_module("pipeline.flows.launch")
        if for_a_run:
            importlib.import_module("pipeline.runs.update")
            for module in _LOADED_LATE:
                with suppress(ImportError):
                    importlib.import_module(module)


@contextmanager
def loading_for_good() -> Iterator[None]:
    """For a process of our own: what is made in the block is never searched afterwards either."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
