"""Strut models, their fit to one test and their calibration on many. Pure; N, mm and MPa."""
