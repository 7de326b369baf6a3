"""What the lab has handed in: folders, intake, campaigns and their settings."""
