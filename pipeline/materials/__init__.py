"""Strength, modulus and group statistics. Pure; N, mm and MPa."""
