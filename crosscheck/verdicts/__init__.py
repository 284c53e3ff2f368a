"""Printed numbers, the verdicts on them, and hints at how a wrong one arose."""
