"""What `strutlab export` writes."""
