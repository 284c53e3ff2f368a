"""Successive integration: one sweep along the beam, and the solution it yields."""
