"""The laboratory for discretization error: convergence, worst cases and sweeps."""
