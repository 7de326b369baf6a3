"""The standards' tables and constants, all in one place.

None was checked against the standard itself. [2nd]: a secondary source confirms it. [unconfirmed]: none did.
"""

import math

import numpy as np
import scipy

# ASTM C39 and SNI 1974 [2nd]: height over diameter.
_CYLINDER = {1.0: 0.87, 1.25: 0.93, 1.5: 0.96, 1.75: 0.98}
# ASTM C1314 [2nd]: height over least lateral size.
_PRISM = {1.3: 0.75, 1.5: 0.86, 2.0: 1.00, 2.5: 1.04, 3.0: 1.07, 4.0: 1.15, 5.0: 1.22}
# EN 772-1 [2nd]: by height, for widths of 50, 100, 150, 200 and 250 mm.
_UNIT_WIDTHS_MM = (50, 100, 150, 200, 250)
_UNIT = {
    40: (0.80, 0.70),
    50: (0.85, 0.75, 0.70),
    65: (0.95, 0.85, 0.75, 0.70, 0.65),
    100: (1.15, 1.00, 0.90, 0.80, 0.75),
    150: (1.30, 1.20, 1.10, 1.00, 0.95),
    200: (1.45, 1.35, 1.25, 1.15, 1.10),
    250: (1.55, 1.45, 1.35, 1.25, 1.15),
}
# A specimen cut to a table's last size is seldom exactly that size.
_TABLE_SLACK = 0.03

CYLINDER_PER_CUBE = 0.83  # PBI 1971 [2nd], for a 150 mm cube
MPA_PER_KGF_CM2 = 0.0980665
MATURITY = {7: 0.65, 14: 0.88, 21: 0.95, 28: 1.0}  # PBI 1971 [2nd]: share of the 28-day strength
EARLY_MATURITY = {3: 0.40}  # PBI 1971 [2nd]. It depends much on the cement: enough for a forecast, not for a K grade
# PBI 1971 [unconfirmed]: the same, for ordinary and for rapid-hardening cement. To recognise a lab's own conversion.
MATURITY_BY_CEMENT = {
    3: (0.40, 0.55),
    7: (0.65, 0.75),
    14: (0.88, 0.90),
    21: (0.95, 0.95),
    28: (1.0, 1.0),
    90: (1.20, 1.15),
    365: (1.35, 1.20),
}
BRICK_CLASSES = (
    (150, 15.0, 15.0),
    (100, 10.0, 15.0),
    (50, 5.0, 22.0),
)  # SNI 15-2094 [2nd]: class, least mean, most CoV
MORTAR_RANGE_OF_THREE, MORTAR_RANGE_OF_TWO = 0.087, 0.076  # ASTM C109 [2nd]
DIAGONAL_FACTOR = 0.707  # ASTM E519 [2nd]
# ASTM C293 and C78, SNI 4154 and 4431 [unconfirmed]: times P L / (b d²).
FLEXURE_FACTORS = {"flexure_3_point": 1.5, "flexure_4_point": 1.0}
# Our own decision rule, after SNI 2847 [unconfirmed]: one specimen may be short by the greater of these.
SHORTFALL_MPA, SHORTFALL_SHARE = 3.5, 0.10
CONCRETE_CHORD_STRAIN, CONCRETE_CHORD_TOP = 50e-6, 0.40  # ASTM C469 [2nd]
MASONRY_CHORD = (0.05, 0.33)  # ASTM C1314 [unconfirmed]
YIELD_OFFSET = 0.002  # [2nd]


def _look_up(value: float, table: dict[float, float]) -> float | None:
    if not min(table) * (1 - _TABLE_SLACK) <= value <= max(table) * (1 + _TABLE_SLACK):
        return None
    return float(np.interp(value, list(table), list(table.values())))


def cylinder_factor(slenderness: float) -> float | None:
    return 1.0 if slenderness > max(_CYLINDER) else _look_up(slenderness, _CYLINDER)


def prism_factor(slenderness: float) -> float | None:
    return _look_up(slenderness, _PRISM)


def unit_shape_factor(height_mm: float, width_mm: float) -> float | None:
    """None outside the table, which has no values for flat, wide units."""
    by_height = {
        height: _look_up(min(width_mm, _UNIT_WIDTHS_MM[-1]), dict(zip(_UNIT_WIDTHS_MM, row, strict=False)))
        for height, row in _UNIT.items()
    }
    return (
        _look_up(min(height_mm, max(_UNIT)), {h: factor for h, factor in by_height.items() if factor})
        if any(by_height.values())
        else None
    )


def characteristic_factor(count: int) -> float:
    """kn of EN 1990 Annex D [2nd], for a variance that is not known beforehand."""
    return float(scipy.special.stdtrit(count - 1, 0.95)) * math.sqrt(1 + 1 / count)


def grubbs_limit(count: int) -> float:
    """Two-sided, at 5 % [2nd]."""
    t = float(scipy.special.stdtrit(count - 2, 1 - 0.025 / count))
    return (count - 1) / math.sqrt(count) * t / math.sqrt(count - 2 + t**2)
