"""The calibrated model's coefficients, written by benchmarks/derive_calibration.py.

Fitted on a model-made selection from the FRESCO database (Vanian and Rousakis 2025, MIT licence).
"""

from pipeline.struts.calibrated import Calibration

SHIPPED = Calibration(
    coefficient=0.1342,
    masonry_exponent=0.3767,
    mortar_exponent=0.2524,
    usual_mortar_mpa=8.139,
    scatter=0.2754,
    series=15,
    tests=52,
    ranges=(
        ("fm_mpa", 0.8, 41.4),
        ("mortar_strength_mpa", 0.5, 25.14),
        ("clear_height_mm", 381, 2950),
        ("h/l", 0.4828, 1.43),
        ("h/t", 10.67, 23.91),
    ),
)
