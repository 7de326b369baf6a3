"""A beam's modulus of rupture: 3 P L / (2 b d²) under one central load, P L / (b d²) under two at the third points."""

from pipeline.materials import standards
from pipeline.materials.specimen import Specimen
from pipeline.notes import Refusal

TESTS = tuple(standards.FLEXURE_FACTORS)
# The standards' spans are 2.5 to 3 depths. Under this, the span is in another unit or the beam is no beam.
_LEAST_SPAN_IN_DEPTHS = 1.5


def section_mm(beam: Specimen) -> tuple[float, float] | None:
    """Width and depth. A square beam is the same whichever of its sizes is called its length, as in 15 x 15 x 60."""
    if not (beam.width_mm and beam.height_mm and beam.span_mm):
        return None
    if beam.length_mm:
        least, middle, longest = sorted((beam.length_mm, beam.width_mm, beam.height_mm))
        if least == middle and longest >= beam.span_mm:
            return least, middle
    return beam.width_mm, beam.height_mm


def stress_per_load(beam: Specimen) -> float:
    """Raises Refusal for sizes that no beam on two supports has."""
    section, span = section_mm(beam), beam.span_mm
    if not (section and span):
        raise Refusal("missing_input.beam_sizes")
    width, depth = section
    if span < _LEAST_SPAN_IN_DEPTHS * depth:
        raise Refusal("implausible_size.short_span", span_mm=span, depth_mm=depth)
    is_square = section != (beam.width_mm, beam.height_mm)
    if beam.length_mm and beam.length_mm < span and not is_square:
        raise Refusal("conflict.span_over_length", span_mm=span, length_mm=beam.length_mm)
    return standards.FLEXURE_FACTORS[beam.test] * span / (width * depth**2)
