"""The published strut models. A new one is a module with `strut(frame, options)`, and a line in MODELS."""

from importlib import import_module

from pipeline.struts.frame import Frame, Strut, StrutOptions
from pipeline.struts.mechanics import with_opening

MAIDIAWATI, CHEN = "maidiawati", "chen"
MODELS = (
    MAIDIAWATI,
    CHEN,
    "holmes",
    "paulay_priestley",
    "mainstone",
    "liauw_kwan",
    "bertoldi",
    "panagiotakos_fardis",
    "tms402",
)


def predict_strut(model: str, frame: Frame, options: StrutOptions) -> Strut:
    """Raises Refusal where the frame lacks an input."""
    return with_opening(frame, import_module(f"{__name__}.{model}").strut(frame, options))
