"""Proved digits: the sweep over Arb balls, with Taylor series on short steps."""
