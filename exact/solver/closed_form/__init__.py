"""Closed forms: the sweep over rational functions of symbols and of special values."""
