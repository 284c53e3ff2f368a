"""Three ways to find ∫ m·M/EI dx over a stretch on which the virtual moment m is straight."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from approx.derivations.areas import beyond_chord, figures
from approx.derivations.calculus import at, primitive, tidy
from approx.derivations.primary import Line
from exact.numbers.functions import Function, as_expr
from exact.numbers.scalars import ZERO, Scalar, X, sympy_text, to_sympy


class Stretch(NamedTuple):
    """Either end may be the variable x. `origin` is a fixed point of the piece, and `x` that x."""

    curvature: Function
    left: Function
    right: Function
    virtual: Line
    origin: Scalar
    x: Function

    @property
    def ordinates(self) -> tuple[Function, Function]:
        start, gradient = self.virtual
        return start, start + gradient * (self.right - self.left)


class Product(NamedTuple):
    """A rule, and its rows in the working. Each row ends in its share of the value."""

    name: str
    value: Callable[[Stretch], Function]
    columns: Sequence[str]
    rows: Callable[[Stretch], list[list[Any]]]
    note: str


def _integral(stretch: Stretch) -> Function:
    curvature, left, right, (start, gradient), origin, x = stretch
    # m's two coefficients may hold the unit load's position, so they stay outside the integrals.
    plain, weighted = primitive(curvature, origin), primitive(curvature * x, origin)
    constant = (start - gradient * left) * (at(plain, right) - at(plain, left))
    return constant + gradient * (at(weighted, right) - at(weighted, left))


def _integral_rows(stretch: Stretch) -> list[list[Any]]:
    start, gradient = stretch.virtual
    virtual = (to_sympy(start) + gradient * (X - stretch.left)).expand()
    return [[sympy_text(as_expr(stretch.curvature)), sympy_text(virtual), _integral(stretch)]]


def _volumes(stretch: Stretch) -> Function:
    start, gradient = stretch.virtual
    return sum((f.area * start + f.moment * gradient for f in figures(*stretch[:3])), ZERO)


def _volume_rows(stretch: Stretch) -> list[list[Any]]:
    (start, gradient), rows = stretch.virtual, []
    for figure in figures(*stretch[:3]):
        if not figure.is_empty:
            volume = figure.area * start + figure.moment * gradient
            ordinate = "none" if tidy(figure.area) == 0 else volume / figure.area
            rows.append([figure.name, figure.area, figure.centroid(), ordinate, volume])
    return rows


def _cross_rows(stretch: Stretch) -> list[list[Any]]:
    curvature, left, right = stretch[:3]
    k1, k2, (m1, m2) = at(curvature, left), at(curvature, right), stretch.ordinates
    straight = (right - left) / 3 * (k1 * m1 + k2 * m2 + k1 * m2 / 2 + k2 * m1 / 2)
    curves = beyond_chord(curvature, left, right)
    remainder = sum((f.area * m1 + f.moment * stretch.virtual.gradient for f in curves), ZERO)
    return [[k1, k2, m1, m2, straight, remainder, straight + remainder]]


INTEGRATION = Product(
    "integration",
    _integral,
    ("M/EI", "m", "∫ m·M/EI dx"),
    _integral_rows,
    "m is the moment from a unit downward load at the point.",
)
AREAS = Product(
    "areas",
    _volumes,
    ("figure", "area of M/EI", "centroid x", "m there", "area × m"),
    _volume_rows,
    "m is the moment from a unit downward load at the point, read at each figure's centroid.",
)
CROSS = Product(
    "cross-multiplying",
    lambda stretch: _cross_rows(stretch)[0][-1],
    ("M1/EI", "M2/EI", "m1", "m2", "straight", "curved remainder", "sum"),
    _cross_rows,
    "straight = L/3 · (M1·m1 + M2·m2 + M1·m2/2 + M2·m1/2)/EI. The remainder is the share of "
    "whatever lies between the M/EI diagram and its chord.",
)
