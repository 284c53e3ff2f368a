"""Mirror symmetry, which proves zeros and ties that no number of digits could."""

import sympy

from exact.model.layout import Layout
from exact.numbers.functions import as_expr
from exact.numbers.scalars import Scalar, X, expanded_size, value_at


def is_symmetric(layout: Layout) -> bool:
    """True only if the beam and its loads are certainly their own mirror image."""
    length = layout.beam.length

    def mirrors(first: Scalar, second: Scalar, sense: int = 1) -> bool:
        if first is None or second is None:
            return first is second
        gap = as_expr(first) - sense * value_at(as_expr(second), length - X)
        return bool(gap == 0 or (expanded_size(gap) < 500 and sympy.expand(gap) == 0))

    for node, other in zip(layout.nodes, reversed(layout.nodes), strict=True):
        pairs = [
            (node.x, length - other.x, 1),
            (node.force, other.force, 1),
            (node.couple, other.couple, -1),
        ]
        a, b = node.support, other.support
        if node.hinge != other.hinge or (a is None) != (b is None):
            return False
        if a and b:
            if (a.fixes_deflection, a.fixes_rotation) != (b.fixes_deflection, b.fixes_rotation):
                return False
            pairs += zip(a[2:], b[2:], (1, 1, 1, -1), strict=True)
        if not all(mirrors(*pair) for pair in pairs):
            return False
    values = [
        (p.load, p.curvature, p.section.EI, p.section.foundation, p.section.GA)
        for p in layout.pieces
    ]
    return all(all(map(mirrors, a, b)) for a, b in zip(values, reversed(values), strict=True))
