"""strutlab for notebooks and scripts. The names in `__all__` are public; every submodule is internal."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pipeline.api import StrutlabError, envelope, fit, predict, query, read_record, run, wall_alone

__all__ = ["StrutlabError", "envelope", "fit", "predict", "query", "read_record", "run", "wall_alone"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command does not pay for pandas.
    if name not in __all__:
        raise AttributeError(f"module 'pipeline' has no attribute {name!r}")
    from pipeline import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
