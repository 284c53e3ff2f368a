"""Prismatic beams under polynomial loads, solved in FLINT rationals."""

from bisect import bisect_right
from itertools import pairwise

import numpy as np
import sympy
from flint import fmpq, fmpq_poly

from exact.model.layout import Layout, Piece
from exact.numbers.algebra import factored
from exact.numbers.functions import Function
from exact.numbers.peaks import Peak, PolynomialPiece, polynomial_peak
from exact.numbers.real import Real
from exact.numbers.scalars import ONE, ZERO, Scalar, polynomial_expr
from exact.solver.engine import Floats, Quantity, horner
from exact.solver.sweep import PSI, Field, M, State, Sweep, V

RATIONALS = Field(lambda value: value, lambda first, _: 0 if first else 1)
_HALF, _THIRD, _QUARTER = fmpq(1, 2), fmpq(1, 3), fmpq(1, 4)
_WELL_CONDITIONED = 7  # above this degree, float coefficients may cancel


class _Span:
    """The pieces between two joints. Only the loads' own share is carried through each of them."""

    def __init__(self, layout: Layout, first: int, last: int) -> None:
        piece = layout.pieces[first]
        self.left = piece.left
        self.bending = ONE / piece.section.EI
        self.shearing = ONE / piece.section.GA if piece.section.GA else ZERO
        self._length = layout.nodes[last].x - piece.left
        self.load_states: list[State] = []
        state = [ZERO] * 4
        for n in range(first, last):
            if n > first:
                state[V] -= layout.nodes[n].force
                state[M] += layout.nodes[n].couple
            self.load_states.append(state)
            piece = layout.pieces[n]
            state = self.advance(state, piece, piece.right - piece.left)
        self.loaded = state

    def carry(self, state: State) -> State:
        return self.shift(state, self._length)

    def shift(self, state: State, t: fmpq, load: fmpq = ZERO) -> State:
        """`integrate` worked out at a distance t, for a uniform load. This is the hot path."""
        y, psi, moment, shear = state
        half = t * _HALF
        if load:
            total = load * t
            mean_shear = shear - total * _HALF
            turn = moment + (shear - total * _THIRD) * half
            sag = moment + (shear - total * _QUARTER) * t * _THIRD
            shear = shear - total
        else:
            mean_shear, turn, sag = shear, moment + shear * half, moment + shear * t * _THIRD
        gradient = psi - sag * (half * self.bending)
        if self.shearing:
            gradient += mean_shear * self.shearing
        return [y + gradient * t, psi - turn * (t * self.bending), moment + mean_shear * t, shear]

    def advance(self, state: State, piece: Piece, t: fmpq) -> State:
        if type(piece.load) is fmpq and not piece.curvature:
            return self.shift(state, t, piece.load)
        return [curve(t) for curve in self.integrate(state, piece)]

    def integrate(self, state: State, piece: Piece) -> list[fmpq_poly]:
        """Load to shear to moment to rotation to deflection, as polynomials in x - left."""
        y, psi, moment, shear = state
        shear = shear - _local(piece.load, piece.left).integral()
        moment = moment + shear.integral()
        psi = psi - (moment * self.bending + _local(piece.curvature, piece.left)).integral()
        return [y + (psi + shear * self.shearing).integral(), psi, moment, shear]


def _local(function: Function, origin: fmpq) -> fmpq_poly:
    return fmpq_poly([function]) if type(function) is fmpq else function(fmpq_poly([origin, 1]))


class RationalEngine:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._joints = layout.joints()
        self._spans = [_Span(layout, first, last) for first, last in pairwise(self._joints)]
        self._sweep = Sweep([layout.nodes[n] for n in self._joints], self._spans, RATIONALS)
        self._span_states: dict[int, State] = {}

    def _start(self, piece: int) -> tuple[_Span, State]:
        """The span that holds a piece, and the state at the piece's left end."""
        n = bisect_right(self._joints, piece) - 1
        if n not in self._span_states:
            self._span_states[n] = self._sweep.state(n)
        span, state, offset = self._spans[n], self._span_states[n], piece - self._joints[n]
        if offset:
            state = span.shift(state, self._layout.pieces[piece].left - span.left)
            state = [a + b for a, b in zip(state, span.load_states[offset], strict=True)]
        return span, state

    def polynomial(self, quantity: Quantity, piece: int) -> fmpq_poly:
        """The quantity on one piece, in x - left."""
        span, state = self._start(piece)
        curves = span.integrate(state, self._layout.pieces[piece])
        return curves[0].derivative() if quantity == Quantity.SLOPE else curves[quantity]

    def value(self, quantity: Quantity, piece: int, x: Scalar) -> Real:
        part = self._layout.pieces[piece]
        if type(x) is not fmpq:
            form = polynomial_expr(self.polynomial(quantity, piece)(fmpq_poly([-part.left, 1])), x)
            return Real.of(factored(form) if x.free_symbols else sympy.expand(form))
        span, state = self._start(piece)
        state = span.advance(state, part, x - part.left)
        if quantity == Quantity.SLOPE:
            return Real.of(state[PSI] + state[V] * span.shearing)
        return Real.of(state[quantity])

    def reaction(self, support: int) -> tuple[Real, Real]:
        joint = bisect_right(self._joints, self._layout.support_nodes[support]) - 1
        force, couple = self._sweep.reaction(joint)
        return Real.of(force), Real.of(couple)

    def _pieces(self, quantity: Quantity) -> list[PolynomialPiece]:
        return [
            PolynomialPiece(piece.left, piece.right, self.polynomial(quantity, n))
            for n, piece in enumerate(self._layout.pieces)
        ]

    def formulas(self, quantity: Quantity) -> list[sympy.Expr]:
        pieces = self._pieces(quantity)
        return [polynomial_expr(curve(fmpq_poly([-left, 1]))) for left, _, curve in pieces]

    def peak(self, quantity: Quantity) -> Peak:
        return polynomial_peak(self._pieces(quantity))

    def sample(self, quantity: Quantity, xs: Floats) -> Floats:
        pieces = self._layout.pieces
        lefts = np.array([float(piece.left) for piece in pieces])
        numbers = np.searchsorted(lefts, xs, side="right") - 1
        used, which = np.unique(numbers, return_inverse=True)
        curves = [self.polynomial(quantity, n) for n in used.tolist()]
        if max(curve.degree() for curve in curves) > _WELL_CONDITIONED:
            points = zip(xs.tolist(), numbers.tolist(), which.tolist(), strict=True)
            exact = (curves[k](fmpq(*x.as_integer_ratio()) - pieces[n].left) for x, n, k in points)
            return np.array([float(value) for value in exact])
        rows = [[float(c) for c in curve.coeffs()] for curve in curves]
        return horner(rows, which, xs - lefts[numbers])
