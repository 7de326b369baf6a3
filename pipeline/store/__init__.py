"""DuckDB, the archive of raw files, and migrations."""
