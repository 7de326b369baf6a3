"""The strutlab command."""
