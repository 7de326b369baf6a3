"""One reader for every logger file: it finds the structure and knows no vendor."""
