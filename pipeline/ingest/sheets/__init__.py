"""The specimens and frames sheets, as people type them."""
