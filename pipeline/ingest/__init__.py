"""Bytes to named channels with units; sheets to validated rows."""
