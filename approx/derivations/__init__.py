"""Blodgett's exact methods. Each derives the whole response without the integration solver."""

from approx.derivations.derivation import ROUTES, Derivation, derive

__all__ = ["ROUTES", "Derivation", "derive"]
