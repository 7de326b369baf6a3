"""The names in the `model` column and in --model, besides those of the published models in `MODELS`."""

# The pooled model, for a wall that was not tested.
CALIBRATED = "calibrated"
# The free backbone fitted to a wall-alone curve, and the strut that is exported from it.
BACKBONE, FITTED = "backbone", "fitted"
# A bare frame's own strength in peak_predictions, and a pushover without a strut.
BARE_FRAME, BARE = "bare_frame", "bare"
