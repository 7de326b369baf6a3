"""What the store's code names are called on a page. The English is the key of its Indonesian."""

from pipeline.wording import Wording

MODELS = {
    "maidiawati": "Maidiawati and Sanada (2013)",
    "chen": "Chen (2003)",
    "holmes": "Holmes (1961)",
    "paulay_priestley": "Paulay and Priestley (1992)",
    "mainstone": "Mainstone (1971)",
    "liauw_kwan": "Liauw and Kwan (1984)",
    "bertoldi": "Bertoldi et al. (1993)",
    "panagiotakos_fardis": "Panagiotakos and Fardis (1996)",
    "tms402": "TMS 402",
    "calibrated": "Calibrated strut",
    "fitted": "Fitted strut",
    "bare": "Bare frame",
    "bare_frame": "Bare frame",
}
_IDEALISATIONS = {"astm_e2126": "ASTM E2126", "secant_70": "Vanin et al. (2017)", "asce41": "ASCE 41"}
_CHOICES = {
    "aac": "AAC",
    "flexure_3_point": "flexure, one load",
    "flexure_4_point": "flexure, two loads",
    "diagonal": "diagonal shear",
    "modulus": "modulus of elasticity",
    "not_failed": "not failed",
    "on_track": "on track",
    "info": "remark",
    "infilled": "infilled frame",
    "framed": "in its frame",
    "alone": "without a frame",
    "hollow_clay": "hollow clay bricks",
    "solid_clay": "solid clay bricks",
    "hollow_concrete": "hollow concrete blocks",
    "solid_concrete": "solid concrete blocks",
    "other": "other units",
}
# A frame's values in the order of its table, each with its unit.
FRAME_SIZES = {
    "clear_height_mm": ("clear height", "mm"),
    "clear_length_mm": ("clear length", "mm"),
    "wall_thickness_mm": ("wall thickness", "mm"),
    "opening_width_mm": ("opening width", "mm"),
    "opening_height_mm": ("opening height", "mm"),
    "drift_height_mm": ("height for drift", "mm"),
    "column_depth_mm": ("column depth", "mm"),
    "column_width_mm": ("column width", "mm"),
    "beam_depth_mm": ("beam depth", "mm"),
    "column_tension_steel_mm2": ("column tension steel", "mm²"),
    "axial_load_kn": ("axial load", "kN"),
    "unit_length_mm": ("unit length", "mm"),
    "unit_height_mm": ("unit height", "mm"),
    "unit_width_mm": ("unit width", "mm"),
    "bed_joint_mm": ("bed joint", "mm"),
    "head_joint_mm": ("head joint", "mm"),
    "strut_axial_load_kn": ("axial load on the strut", "kN"),
}
QUANTITIES = FRAME_SIZES | {
    "fc_mpa": ("concrete strength fc'", "MPa"),
    "ec_mpa": ("concrete modulus Ec", "MPa"),
    "fy_mpa": ("yield strength fy", "MPa"),
    "es_mpa": ("steel modulus Es", "MPa"),
    "fm_mpa": ("masonry strength fm", "MPa"),
    "em_mpa": ("masonry modulus Em", "MPa"),
    "density_kg_m3": ("masonry density", "kg/m³"),
    "unit_strength_mpa": ("unit strength", "MPa"),
    "mortar_strength_mpa": ("mortar strength", "MPa"),
    "shear_strength_mpa": ("masonry shear strength", "MPa"),
}
_STRENGTHS = {
    "compression": "Compressive strength (MPa)",
    "tension": "Tensile strength (MPa)",
    "splitting": "Splitting strength (MPa)",
    "shear": "Shear strength (MPa)",
    "diagonal": "Shear strength (MPa)",
    "flexure_3_point": "Flexural strength (MPa)",
    "flexure_4_point": "Flexural strength (MPa)",
}
NAMES = MODELS | _IDEALISATIONS | _CHOICES | {code: name for code, (name, _) in QUANTITIES.items()}


def named(code: str, w: Wording) -> str:
    """A code that is a plain word, such as `concrete`, is its own name."""
    return w(NAMES.get(code, code))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def strength_heading(*tests: str | None) -> str:
    """The kind of strength, where these tests all give the same."""
    headings = {_STRENGTHS[test] for test in tests if test in _STRENGTHS}
    return headings.pop() if len(headings) == 1 else "Strength (MPa)"
