"""The beam model and its files."""
