"""One module for each real solver. Each has `solve(beam, at)`, as any tested function does."""
