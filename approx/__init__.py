"""What the papers do: their numerical methods, run in exact arithmetic."""

from approx import finite_difference, koo, mazzarella
from approx.method import Estimate, Method, OutOfScope, Step

__all__ = ["METHODS", "Estimate", "Method", "OutOfScope", "Step"]

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method("koo", "four segments, then four more inside one of them", koo.run),
        Method("finite-difference", "n segments, mean I at a step", finite_difference.run, 4),
        Method(
            "finite-difference-harmonic",
            "n segments, mean 1/I at a step",
            finite_difference.run_harmonic,
            4,
        ),
        Method("mazzarella", "ΣP·N, each distributed load lumped in n sections", mazzarella.run, 4),
    )
}
