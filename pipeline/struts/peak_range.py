"""The peak loads that a frame's sizes allow. The range finds a slip of a unit or a decimal mark, and judges no model.

The less is known of a frame, the wider it is.
"""

from dataclasses import replace

from pipeline.notes import Refusal
from pipeline.struts.calibrated import wall_strength_n
from pipeline.struts.frame import Frame
from pipeline.struts.mechanics import bare_strength_n, opening_factor
from pipeline.struts.shipped import SHIPPED

Range = tuple[float, float]

# About the root of ten, so that a test is as far from the limit as its tenfold is. Published tests lie within 2.
_OFF_THE_MODEL = 3.2
# Where the sheet gives no axial load, there may have been this share of the column's squash load.
_UNSTATED_AXIAL_SHARE = 0.2
# Mu / (b D²) of a column whose bars are unknown: from 0.4 % of mild steel to a heavily reinforced, loaded one.
_COLUMN_MOMENT_MPA = (0.4, 14.0)
# Strength over the height squared, where the columns are unknown: from a thin tie column to a stocky laboratory one.
_FRAME_BY_HEIGHT_MPA = (0.0005, 0.4)
# The wall's share over its bed area t l, where fm was not measured. Published tests reach 2 MPa.
_WALL_SHEAR_MPA = (0.04, 3.0)
# A wall with no frame and no load on it rocks under little more than its own weight.
_ROCKING_MPA = 0.002
# For a wall of unknown length or thickness, as multiples of its height.
_LONGEST_WALL, _THICKEST_WALL = 2.5, 0.15


def peak_range_n(frame: Frame, kind: str, drift_height_mm: float | None) -> Range | None:
    """None where no size is given."""
    height = frame.clear_height_mm or drift_height_mm or frame.clear_length_mm
    if not height:
        return None
    if kind == "wall":
        low = _ROCKING_MPA * (frame.wall_thickness_mm or 0.0) * (frame.clear_length_mm or 0.0)
        # Friction can add as much as the load on the wall.
        return low, _wall_range_n(frame, height)[1] + frame.axial_load_n
    low, high = _bare_range_n(replace(frame, clear_height_mm=height), height)
    wall_low, wall_high = _wall_range_n(frame, height) if kind == "infilled" else (0.0, 0.0)
    return low + wall_low, high + wall_high


def _bare_range_n(frame: Frame, height_mm: float) -> Range:
    if not (frame.column_depth_mm and frame.column_width_mm):
        return _times(_FRAME_BY_HEIGHT_MPA, height_mm**2)
    section = frame.column_depth_mm * frame.column_width_mm
    by_section = _times(_COLUMN_MOMENT_MPA, 4 * section * frame.column_depth_mm / height_mm)
    axial = frame.axial_load_n or _UNSTATED_AXIAL_SHARE * section * (frame.fc_mpa or 0.0)
    try:
        stated, loaded = bare_strength_n(frame), bare_strength_n(replace(frame, axial_load_n=axial))
    except Refusal:
        return by_section
    return stated / _OFF_THE_MODEL, loaded * _OFF_THE_MODEL


def _wall_range_n(frame: Frame, height_mm: float) -> Range:
    length, thickness = frame.clear_length_mm, frame.wall_thickness_mm
    if not (length and thickness):
        most_mm2 = (length or _LONGEST_WALL * height_mm) * (thickness or _THICKEST_WALL * height_mm)
        return 0.0, _WALL_SHEAR_MPA[1] * most_mm2
    frame = replace(frame, clear_height_mm=height_mm)
    if frame.fm_mpa and "fm_mpa" not in frame.estimated:
        low, high = _times((1 / _OFF_THE_MODEL, _OFF_THE_MODEL), wall_strength_n(frame, SHIPPED))
    else:
        low, high = _times(_WALL_SHEAR_MPA, length * thickness)
    # An opening may cost far less than the formula says, so it lowers the least only.
    return low * opening_factor(frame), high


def _times(factors: Range, value: float) -> Range:
    return factors[0] * value, factors[1] * value
