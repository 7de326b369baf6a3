"""Each sheet and table, declared once."""
