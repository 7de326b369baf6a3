"""The formulas that several models share."""

import math
from dataclasses import replace

from pipeline.notes import Refusal
from pipeline.struts.frame import Frame, Strut


def column_moment_n_mm(frame: Frame) -> float:
    """Mu = 0.8 at fy D + 0.5 N D (1 - N / (b D fc)), equation 5 of Erva et al."""
    steel, fy, depth, width = frame.need("column_tension_steel_mm2", "fy_mpa", "column_depth_mm", "column_width_mm")
    axial = frame.axial_load_n
    squash = width * depth * frame.need("fc_mpa")[0] if axial else math.inf
    if axial >= squash:
        raise Refusal("implausible_axial_load.crushing")
    return 0.8 * steel * fy * depth + 0.5 * axial * depth * (1 - axial / squash)


def bare_strength_n(frame: Frame) -> float:
    """Both columns hinged at both ends: 4 Mu / h."""
    return 4 * column_moment_n_mm(frame) / frame.need("clear_height_mm")[0]


def relative_stiffness_per_mm(frame: Frame) -> float:
    """λs = (Em t sin 2θ / (4 Ec Ic h))^¼, after Stafford Smith."""
    panel = frame.panel
    em, ec, depth, width = frame.need("em_mpa", "ec_mpa", "column_depth_mm", "column_width_mm")
    inertia = width * depth**3 / 12
    return math.pow(
        em * panel.thickness_mm * math.sin(2 * panel.angle_rad) / (4 * ec * inertia * panel.height_mm), 0.25
    )


def relative_stiffness(frame: Frame) -> float:
    """λs H, with H the clear height plus half the beam's depth."""
    return relative_stiffness_per_mm(frame) * (frame.panel.height_mm + frame.need("beam_depth_mm")[0] / 2)


def opening_factor(frame: Frame) -> float:
    """Decanini et al. (2014) [2nd]: 0.55 exp(-0.035 area %) + 0.44 exp(-0.025 length %)."""
    if not frame.has_opening:
        return 1.0
    width, height = frame.need("opening_width_mm", "opening_height_mm")
    length_pct = 100 * width / frame.panel.length_mm
    return 0.55 * math.exp(-0.035 * length_pct * height / frame.panel.height_mm) + 0.44 * math.exp(-0.025 * length_pct)


def bilinear(frame: Frame, width_mm: float, strength_n: float | None) -> Strut:
    """Elastic up to its strength, then flat."""
    stiffness = frame.panel.stiffness_n_mm(width_mm, frame.em_mpa) if frame.em_mpa else None
    backbone = ((strength_n / stiffness, strength_n),) if strength_n and stiffness else ()
    return Strut(width_mm, strength_n, stiffness, backbone)


def from_width(frame: Frame, width_mm: float) -> Strut:
    """The strut of a model that gives only a width."""
    if frame.fm_mpa is None:
        return replace(bilinear(frame, width_mm, None), remarks=("the strength needs fm_mpa",))
    strut = bilinear(frame, width_mm, frame.panel.strength_n(width_mm, frame.fm_mpa))
    return replace(strut, remarks=("the model gives only a width, so the strength is taken as w t fm cos θ",))


def scaled(strut: Strut, factor: float) -> Strut:
    """A narrower strut: less load at the same displacements."""

    def times(value: float | None) -> float | None:
        return None if value is None else factor * value

    return replace(
        strut,
        width_mm=factor * strut.width_mm,
        strength_n=times(strut.strength_n),
        stiffness_n_mm=times(strut.stiffness_n_mm),
        residual_n=times(strut.residual_n),
        backbone=tuple((displacement, factor * load) for displacement, load in strut.backbone),
    )


def with_opening(frame: Frame, strut: Strut) -> Strut:
    if not frame.has_opening:
        return strut
    factor = opening_factor(frame)
    return replace(scaled(strut, factor), remarks=(*strut.remarks, f"times {factor:.3f} for the opening"))


def round_bar_diameter_mm(area_mm2: float) -> float:
    return math.sqrt(4 * area_mm2 / math.pi)


def masonry_strength_mpa(normalised_unit_mpa: float, mortar_mpa: float) -> float:
    """An estimate: 0.55 fb^0.7 fj^0.3, with fj at most 20 MPa and 2 fb (EN 1996-1-1 [2nd]). A characteristic value."""
    mortar = min(mortar_mpa, 20.0, 2 * normalised_unit_mpa)
    return 0.55 * math.pow(normalised_unit_mpa, 0.7) * math.pow(mortar, 0.3)


# Medians of the published tests' prisms for clay, and Zarkasi's unit for AAC [unconfirmed]. Others are a guess.
_DEFAULT_FM_MPA, _OTHER_FM_MPA = {"hollow_clay": 2.6, "solid_clay": 5.0, "aac": 2.2}, 3.0


def default_masonry_strength_mpa(unit_type: str | None) -> float:
    return _DEFAULT_FM_MPA.get(unit_type or "", _OTHER_FM_MPA)
