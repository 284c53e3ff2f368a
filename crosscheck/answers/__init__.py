"""Exact answers, laid out for people and for programs."""
