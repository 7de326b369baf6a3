"""A column keeps its values, whatever its length was guessed to be."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.ingest.logger.column import GrowingColumn


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 5), st.lists(st.tuples(st.lists(st.floats(), max_size=20), st.integers(0, 200)), max_size=8))
def test_a_column_is_its_parts_in_order_with_nan_for_what_is_no_number(empty_rows, parts):
    column, wanted = GrowingColumn(empty_rows), [np.nan] * empty_rows
    for values, guess in parts:
        column.extend([np.array(values[:3], float), np.array(values[3:], float)], guess)
        wanted += [value if np.isfinite(value) else np.nan for value in values]
    np.testing.assert_array_equal(column.finished(), wanted)
