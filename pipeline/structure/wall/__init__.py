"""A wall in plane stress: linear, uncracked, and in N, mm and tonnes."""
