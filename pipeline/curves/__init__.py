"""Reversals, envelopes, idealisations and the wall-alone curve. Pure; N and mm."""
