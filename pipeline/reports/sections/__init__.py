"""The sections of a campaign's report."""
