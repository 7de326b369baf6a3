"""The full-rate records, which stay out of the database."""

from schemas.declare import Column, Table

SAMPLES = Table(
    "samples",
    "Each record at full rate as it was analysed: cleaned, zeroed where it starts at rest, and in common units",
    (),
    (
        Column("time_s", "float", "Time, where the file has it"),
        Column("load_kn", "float", "Load; a specimen's is positive, and a frame's is positive in push", required=True),
        Column("displacement_mm", "float", "A frame's top displacement less its base slip; positive in push"),
        Column("stress_mpa", "float", "A specimen's load over its area"),
        Column("strain", "float", "Mean of a specimen's sound gauges, mm/mm, with the seating toe taken out"),
    ),
)
