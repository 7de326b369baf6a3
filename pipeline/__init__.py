"""strutlab."""
