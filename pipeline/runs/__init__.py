"""One run, from what is due to its summary. Prefect and --direct both come through here."""
