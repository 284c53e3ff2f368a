"""The beams that a solver is asked: their form, their making, their answers, their shrinking."""
