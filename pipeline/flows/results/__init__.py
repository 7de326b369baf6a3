"""One module a kind of result: validated rows in, the computation called, table rows out."""
