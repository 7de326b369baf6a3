"""The results of structural analyses."""

from schemas.declare import Column, Table
from schemas.tables.lateral import DISPLACEMENT, DRIFT, FRAME_ID, POINT

_STRUT = Column(
    "model", "text", "The strut in the frame: bare (none), fitted, calibrated or a published model", required=True
)

PUSHOVER_RESULTS = Table(
    "pushover_results",
    "One row a pushover of a frame",
    ("frame_id", "model"),
    (
        FRAME_ID,
        _STRUT,
        Column("peak_load_kn", "float", "Highest base shear"),
        Column("displacement_at_peak_mm", "float", "Top displacement at that load"),
        Column("drift_at_peak_pct", "float", "Drift at that load"),
        Column("reached_drift_pct", "float", "Drift at the end of the curve"),
        Column("completed", "bool", "False where it stopped short of its target"),
        Column("stopped_because", "text", "Why, and where"),
    ),
)

PUSHOVER_CURVES = Table(
    "pushover_curves",
    "One row a point of a capacity curve",
    (),
    (
        FRAME_ID,
        _STRUT,
        POINT,
        DISPLACEMENT,
        DRIFT,
        Column("load_kn", "float", "Base shear", required=True),
    ),
)

_WALL_MODEL = Column("model", "text", "framed (bonded in its frame) or alone", True, ("framed", "alone"))
_COMBINATION = Column(
    "combination", "text", "Of D (self-weight), L (vertical load), H (lateral load) and E (spectrum)", required=True
)

# Each is an option of strutlab wall too.
WALL_INPUTS = (
    Column("length_mm", "float", "Length of the panel", minimum=50, maximum=1e5),
    Column("height_mm", "float", "Height of the panel", minimum=50, maximum=1e5),
    Column("thickness_mm", "float", "Thickness of the panel", minimum=1, maximum=5000),
    Column("modulus_mpa", "float", "Masonry modulus", minimum=10, maximum=1e6),
    Column("poisson", "float", "The masonry's Poisson's ratio; by default 0.15", minimum=0, maximum=0.499),
    Column("density_kg_m3", "float", "Masonry density, for self-weight and periods", minimum=50, maximum=20_000),
    Column("compressive_strength_mpa", "float", "What the compression is compared with; by default fm_mpa"),
    Column("tensile_strength_mpa", "float", "What the tension is compared with; by default shear_strength_mpa"),
    Column("opening_width_mm", "float", "Width of an opening in the middle of the length", minimum=0),
    Column("opening_height_mm", "float", "Height of that opening", minimum=0),
    Column(
        "sill_mm",
        "float",
        "Height of its lower edge; by default centred, or 0 if it is over two thirds as high as the wall",
        minimum=0,
    ),
    Column("column_depth_mm", "float", "Column's size in the wall's plane"),
    Column("column_width_mm", "float", "Column's size across the wall"),
    Column("beam_depth_mm", "float", "Depth of the beam"),
    Column("beam_width_mm", "float", "Width of the beam"),
    Column("concrete_modulus_mpa", "float", "Concrete modulus", minimum=10, maximum=1e6),
    Column("lateral_kn", "float", "The load H, spread along the top; by default 10", minimum=0),
    Column("vertical_kn", "float", "The load L, spread along the top; by default the test's axial load", minimum=0),
    Column("top_mass_kg", "float", "A mass that moves with the top; its weight is not added", minimum=0),
    Column("element", "text", "quad (the default) or triangle", choices=("quad", "triangle")),
    Column(
        "mesh_mm", "float", "Size of an element; by default 1/32 of the shorter side, or a quarter of a member's depth"
    ),
)

WALL_ANALYSES = Table(
    "wall_analyses",
    "One row a load combination on a linear, uncracked wall in plane stress",
    ("frame_id", "model", "combination"),
    (
        FRAME_ID,
        _WALL_MODEL,
        _COMBINATION,
        Column("lateral_stiffness_kn_mm", "float", "Load along the top over its mean displacement; an upper bound"),
        Column("bare_stiffness_kn_mm", "float", "The same of the frame without its wall"),
        Column("strut_width_mm", "float", "Width of the strut that adds the same stiffness"),
        Column(
            "mesh_change_pct",
            "float",
            "How much stiffer a mesh twice as coarse is; the remaining error is usually less",
        ),
        Column("degrees_of_freedom", "int", "Size of the model"),
        Column("top_displacement_mm", "float", "Mean horizontal displacement of the top"),
        Column("base_shear_kn", "float", "Horizontal reaction"),
        Column("vertical_reaction_kn", "float", "Vertical reaction"),
        Column("tension_mpa", "float", "Highest principal tension in the masonry, away from corners"),
        Column("compression_mpa", "float", "Highest principal compression in the masonry, away from corners"),
        Column("tension_ratio", "float", "That tension over the tensile strength; no capacity"),
        Column("compression_ratio", "float", "That compression over the compressive strength; no capacity"),
        *(Column(f"period_{number}_s", "float", f"Natural period of mode {number}") for number in (1, 2, 3)),
        Column("modal_mass_pct", "float", "Share of the mass that the computed modes move sideways"),
        Column("spectrum", "text", "The spectrum, and how the modes were combined"),
        *WALL_INPUTS,
    ),
)

WALL_MODES = Table(
    "wall_modes",
    "One row a natural mode of a wall",
    ("frame_id", "model", "mode"),
    (
        FRAME_ID,
        _WALL_MODEL,
        Column("mode", "int", "Its number, from the longest period", required=True),
        Column("period_s", "float", "Its period"),
        Column("effective_mass_kg", "float", "The mass that it moves sideways"),
        Column("spectral_acceleration_g", "float", "The spectrum at its period"),
        Column("base_shear_kn", "float", "Its base shear under that spectrum"),
    ),
)

WALL_STRESSES = Table(
    "wall_stresses",
    "One row a point of a wall's stress field, on at most 41 by 41 grid lines",
    (),
    (
        FRAME_ID,
        _WALL_MODEL,
        _COMBINATION,
        Column("x_mm", "float", "From the panel's left edge"),
        Column("y_mm", "float", "From the base"),
        Column("larger_stress_mpa", "float", "The larger principal stress; tension is positive"),
        Column("smaller_stress_mpa", "float", "The smaller principal stress"),
        Column("angle_deg", "float", "Direction of the smaller one from the horizontal; empty under a spectrum"),
        Column("near_corner", "bool", "True where the stress depends on the mesh, and means nothing"),
    ),
)
