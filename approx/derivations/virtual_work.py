"""Virtual work: a displacement is the work that a unit load's forces do on the real strains."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from approx.derivations.calculus import at, derivative, primitive, tidy, variable
from approx.derivations.primary import Freedom, Line, Primary
from approx.derivations.products import Product, Stretch
from approx.derivations.strains import Strains
from approx.method import Step
from exact.numbers.functions import Function
from exact.numbers.scalars import ONE, ZERO, Scalar, file_text


class VirtualWork:
    def __init__(self, product: Product, primary: Primary, strains: Strains) -> None:
        self._product, self._primary, self._strains = product, primary, strains
        self._x = variable(primary.layout)
        self._displacements: dict[Freedom, Scalar] = {}
        self._curves: dict[int, Function] = {}

    def _stretch(self, piece: int, left: Function, right: Function, virtual: Line) -> Stretch:
        curvature, origin = self._strains.curvature[piece], self._primary.xs[piece]
        return Stretch(curvature, left, right, virtual, origin, self._x)

    def _shear_work(self, piece: int, left: Function, right: Function, virtual: Line) -> Function:
        slip = primitive(self._strains.shearing[piece], self._primary.xs[piece])
        return virtual.gradient * (at(slip, right) - at(slip, left))

    def _work(self, piece: int, left: Function, right: Function, virtual: Line) -> Function:
        bending = self._product.value(self._stretch(piece, left, right, virtual))
        return bending + self._shear_work(piece, left, right, virtual)

    @cached_property
    def _weights(self) -> list[list[Scalar]]:
        """Each piece's work per unit of m's start and of its gradient, shared by all unit loads."""
        units = Line(ONE, ZERO), Line(ZERO, ONE)
        return [
            [tidy(self._work(n, piece.left, piece.right, unit)) for unit in units]
            for n, piece in enumerate(self._primary.layout.pieces)
        ]

    def displacement(self, freedom: Freedom) -> Scalar:
        if freedom not in self._displacements:
            reactions, moments = self._primary.unit_load(freedom)
            work = sum((r * self._strains.movement[kept] for kept, r in reactions.items()), ZERO)
            for line, (per_start, per_gradient) in zip(moments, self._weights, strict=True):
                work += line.start * per_start + line.gradient * per_gradient
            self._displacements[freedom] = tidy(work)
        return self._displacements[freedom]

    def deflection(self, piece: int) -> Function:
        """A unit load at x is its lever-rule shares on the two nodes, plus a triangle of m."""
        if piece not in self._curves:
            x, (left, right) = self._x, self._primary.xs[piece : piece + 2]
            on_left, on_right = (right - x) / (right - left), (x - left) / (right - left)
            self._curves[piece] = tidy(
                on_left * self.displacement(Freedom(piece))
                + on_right * self.displacement(Freedom(piece + 1))
                + self._work(piece, left, x, Line(ZERO, on_left))
                + self._work(piece, x, right, Line(on_left * (x - left), -on_right))
            )
        return self._curves[piece]

    def slope(self, piece: int) -> Function:
        return derivative(self.deflection(piece))

    def _rows(self, node: int) -> Iterator[list[Any]]:
        primary, blanks = self._primary, [""] * len(self._product.columns)
        reactions, moments = primary.unit_load(Freedom(node))
        shear_work = ZERO
        for n, line in enumerate(moments):
            left, right = primary.xs[n : n + 2]
            shear_work += self._shear_work(n, left, right, line)
            if line.start != 0 or line.gradient != 0:
                for row in self._product.rows(self._stretch(n, left, right, line)):
                    yield [left, right, *(c if isinstance(c, str) else tidy(c) for c in row)]
        others = {"shear, ∫ v·V/GA dx": shear_work} | {
            f"virtual {primary.name(kept)} × its movement": reaction * self._strains.movement[kept]
            for kept, reaction in reactions.items()
        }
        for name, work in others.items():
            if tidy(work) != 0:
                yield [name, *blanks, tidy(work)]
        yield ["deflection", *blanks, self.displacement(Freedom(node))]

    def steps(self, nodes: Sequence[int]) -> list[Step]:
        name, _, columns, _, note = self._product
        return [
            Step(
                f"Virtual work by {name}: unit load at {file_text(self._primary.xs[node])}",
                ("from", "to", *columns),
                list(self._rows(node)),
                note,
            )
            for node in nodes
        ]
