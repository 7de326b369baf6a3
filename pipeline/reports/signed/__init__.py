"""The test report: the short one, which the head of a lab signs."""
