"""What is due, the steps of a run, and the thin Prefect layer over them."""
