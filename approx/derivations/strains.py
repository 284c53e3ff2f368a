"""What a load case does to the primary beam, and what a route must make of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from approx.derivations.calculus import lifted, variable
from approx.derivations.primary import Freedom, Primary
from approx.method import Step
from exact.numbers.functions import Function
from exact.numbers.scalars import ZERO, Scalar
from exact.statics import Forces, forces_under


@dataclass(frozen=True)
class Strains:
    """M/EI with any imposed curvature, and V/GA, on each piece; and the kept supports' movement."""

    curvature: Sequence[Function]
    shearing: Sequence[Function]
    movement: Mapping[Freedom, Scalar]


class Route(Protocol):
    """One way from the strains of a determinate beam to its shape."""

    def displacement(self, freedom: Freedom) -> Scalar: ...

    def deflection(self, piece: int) -> Function: ...

    def slope(self, piece: int) -> Function: ...

    def steps(self, nodes: Sequence[int]) -> list[Step]:
        """The working for the deflection of these nodes."""


def under_loads(primary: Primary, reactions: Mapping[Freedom, Scalar]) -> tuple[Forces, Strains]:
    """The beam's own loads and imposed movements, held by these reactions."""
    layout = primary.layout
    forces = forces_under(layout, primary.by_support(reactions))
    curvature, shearing = _elastic(primary, forces.moment.parts, forces.shear.parts)
    imposed = [lifted(layout, piece.curvature) for piece in layout.pieces]
    curvature = [own + given for own, given in zip(curvature, imposed, strict=True)]
    movement = {r: primary.imposed(r) + reactions[r] * primary.compliance(r) for r in primary.kept}
    return forces, Strains(curvature, shearing, movement)


def under_unit_load(primary: Primary, freedom: Freedom) -> Strains:
    reactions, lines = primary.unit_load(freedom)
    x = variable(primary.layout)
    moments = [m + v * (x - left) for (m, v), left in zip(lines, primary.xs, strict=False)]
    movement = {kept: reactions[kept] * primary.compliance(kept) for kept in primary.kept}
    return Strains(*_elastic(primary, moments, [line.gradient for line in lines]), movement)


def _elastic(
    primary: Primary, moments: Sequence[Function], shears: Sequence[Function]
) -> tuple[list[Function], list[Function]]:
    layout, curvature, shearing = primary.layout, [], []
    for piece, moment, shear in zip(layout.pieces, moments, shears, strict=True):
        EI, GA = piece.section.EI, piece.section.GA
        curvature.append(lifted(layout, moment) / EI)
        shearing.append(lifted(layout, ZERO) if GA is None else lifted(layout, shear) / GA)
    return curvature, shearing
