"""Exact numbers, their enclosures in balls, and their decimal digits."""
