"""The mean of several transducers."""

import numpy as np

from pipeline.ingest.signals import Array


def aligned_mean(columns: list[Array], signs: list[int] | None = None) -> Array:
    """Transducers on opposite faces read with opposite signs, and would cancel."""
    if len(columns) == 1:
        return columns[0]
    signed = zip(signs or alignment(columns), columns, strict=True)
    return np.asarray(np.mean([sign * values for sign, values in signed], axis=0))


def alignment(columns: list[Array]) -> list[int]:
    """The sign that makes each read as the first does."""
    if len(columns) == 1:
        return [1]
    centred = [values - np.nanmean(values) for values in columns]
    return [-1 if np.nansum(values * centred[0]) < 0 else 1 for values in centred]
