"""The ways of putting a request to a solver."""
