"""The results of material tests."""

from schemas.declare import Column, Table
from schemas.sheets import SPECIMENS

_TYPED = (
    "material",
    "test",
    "length_mm",
    "width_mm",
    "diameter_mm",
    "height_mm",
    "span_mm",
    "mass_g",
    "cast_date",
    "test_date",
    "specified",
    "reported_strength_mpa",
    "precompression_mpa",
    "exclude",
    "notes",
)

SPECIMEN_RESULTS = Table(
    "specimen_results",
    "One row a specimen",
    ("specimen_id",),
    (
        Column("specimen_id", "text", "The specimen's name", required=True),
        Column("group_id", "text", "The group that it is averaged in"),
        Column(
            "status",
            "text",
            "ok, excluded (by the sheet), not_failed (no strength), waiting (still curing) or rejected (see problems)",
            required=True,
            choices=("ok", "excluded", "not_failed", "rejected", "waiting"),
        ),
        *(Column(c.name, c.type, c.description) for c in SPECIMENS.columns if c.name in _TYPED),
        Column("age_days", "int", "Days from casting to testing, by the dates or else as typed; planned, if it waits"),
        Column("due_date", "date", "Day on which a waiting specimen is to be tested"),
        Column("area_mm2", "float", "Area that the stress refers to"),
        Column("peak_load_kn", "float", "Highest load", minimum=0),
        Column("strength_mpa", "float", "Strength, without shape correction", minimum=0),
        Column("strength_method", "text", "Formula of the strength"),
        Column("correction_factor", "float", "Factor to the standard shape"),
        Column("correction_method", "text", "Source of that factor, or why there is none"),
        Column(
            "corrected_strength_mpa", "float", "Strength times the factor; for concrete, that of a standard cylinder"
        ),
        Column("density_kg_m3", "float", "Mass over gross volume"),
        Column("modulus_mpa", "float", "Measured modulus of elasticity", minimum=0),
        Column(
            "modulus_method",
            "text",
            "How it was measured; starts with apparent_ where it includes the machine's flexibility",
        ),
        Column("modulus_is_apparent", "bool", "True where it comes from crosshead or platen travel, and so is too low"),
        Column("modulus_from_mpa", "float", "Lower stress of the modulus line"),
        Column("modulus_to_mpa", "float", "Upper stress of the modulus line"),
        Column("estimated_modulus_mpa", "float", "Modulus estimated from the strength; not a measurement"),
        Column("estimate_method", "text", "Formula of that estimate"),
        Column(
            "strain_at_peak",
            "float",
            "Strain at the highest load, mm/mm, without the seating toe; apparent if the modulus is",
        ),
        Column("yield_mpa", "float", "Steel's 0.2 % offset yield strength, or else the typed yield load over the area"),
        Column("upper_yield_mpa", "float", "Steel's upper yield strength, where the curve has one"),
        Column("load_channel", "text", "The channel used as the load"),
        Column("deformation_channels", "text", "The gauges that were averaged, joined by |"),
        Column("gauge_length_mm", "float", "Length that their travel was divided by"),
    ),
)

GROUP_RESULTS = Table(
    "group_results",
    "One row a group, from its specimens whose status is ok",
    ("group_id",),
    (
        Column("group_id", "text", "The group's name", required=True),
        Column("material", "text", "What its specimens are made of"),
        Column("test", "text", "The kind of test that gives its strength"),
        Column("test_date", "date", "Day of its last test"),
        Column("age_days", "float", "Mean age at testing, where every specimen has one"),
        Column(
            "n",
            "int",
            "Specimens in the mean strength, or in the mean modulus of a group without strengths",
            required=True,
        ),
        Column("mean_strength_mpa", "float", "Mean strength, without shape correction"),
        Column("cov_pct", "float", "Sample standard deviation of the strength over its mean"),
        Column(
            "characteristic_strength_mpa",
            "float",
            "5 % fractile of the uncorrected strength (EN 1990 Annex D), from 3 specimens up",
        ),
        Column("mean_corrected_strength_mpa", "float", "Mean corrected strength, where every specimen has one"),
        Column("n_modulus", "int", "Specimens in the mean modulus"),
        Column("mean_modulus_mpa", "float", "Mean measured modulus; of the apparent ones only where there is no other"),
        Column("modulus_is_apparent", "bool", "True where that mean is of apparent moduli"),
        Column("estimated_modulus_mpa", "float", "Modulus estimated from the mean strength; not a measurement"),
        Column("mean_density_kg_m3", "float", "Mean density"),
        Column("mean_yield_mpa", "float", "Mean 0.2 % offset yield; the upper yield stands in for a bar that has none"),
        Column("cohesion_mpa", "float", "Triplets' shear strength at no precompression"),
        Column("friction", "float", "Slope of the triplets' strength against precompression"),
        Column(
            "brick_class",
            "text",
            "Class after SNI 15-2094: 150, 100, 50 or below 50; empty where only the scatter is too wide",
        ),
        Column(
            "k_grade_kgf_cm2",
            "float",
            "Concrete's mean as a 150 mm cube at 28 days (PBI 1971); a mean, not a characteristic value. Empty for "
            "unknown or mixed ages",
        ),
        Column(
            "specified", "text", "The strength that was ordered, as fc' 25 (a cylinder, MPa) or K-250 (a cube, kgf/cm²)"
        ),
        Column(
            "achieved_pct", "float", "The mean, in the specified strength's shape and at 28 days, over that strength"
        ),
        Column(
            "verdict",
            "text",
            "meets or below; before 28 days, on_track or behind. Not the acceptance of a structure",
            choices=("meets", "below", "on_track", "behind"),
        ),
        Column("verdict_reason", "text", "Code of why there is no verdict, or why it is no pass; empty for a pass"),
        Column("method", "text", "The rules that were applied"),
    ),
)
