"""Frame pushover and the plane-stress wall."""
