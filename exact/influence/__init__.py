"""Influence lines, and the worst place for a train of loads."""
