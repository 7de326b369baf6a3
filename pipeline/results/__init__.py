"""One module a kind of result: what it depends on, and its rows. `kinds` lists them in order."""
