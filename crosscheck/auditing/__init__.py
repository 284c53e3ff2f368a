"""Audits: every printed number of a source, recomputed and judged."""
