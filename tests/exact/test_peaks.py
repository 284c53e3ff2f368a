"""The largest value of a piecewise polynomial, on curves built so that the answer is known."""

import pytest
import sympy
from flint import fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, sqrt

from exact.numbers.peaks import PolynomialPiece, polynomial_peak, rational_and_algebraic_roots
from exact.numbers.scalars import X

t = fmpq_poly([0, 1])
HAIR = fmpq(1, 2**400)


def peak(*pieces):
    """Each piece is (left, right, a polynomial in x itself)."""
    local = [PolynomialPiece(fmpq(a), fmpq(b), (p + 0 * t)(t + a)) for a, b, p in pieces]
    return polynomial_peak(local)


def exactly(*pieces):
    return tuple(part.exact for part in peak(*pieces))


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=6), st.integers(-2, 1))
def test_against_sympys_own_roots(coefficients, left):
    curve = sympy.Poly(coefficients[::-1], X)
    turns = curve.diff().real_roots() if curve.degree() > 1 else []
    places = [sympy.Integer(left), *(x for x in turns if left < x < 2), sympy.Integer(2)]
    sizes = [abs(curve.as_expr().subs(X, x.evalf(50))) for x in places]
    best = next(x for x, size in zip(places, sizes, strict=True) if size > max(sizes) - 1e-12)
    x, value = peak((left, 2, fmpq_poly(coefficients)))
    assert abs(x.exact.evalf(30) - best.evalf(30)) < 1e-20
    assert abs(value.exact.evalf(30) - curve.as_expr().subs(X, best.evalf(50))) < 1e-20
    assert float(x) == pytest.approx(float(best)) and float(value) == pytest.approx(
        float(value.exact)
    )


def test_a_tie_goes_left_and_a_hair_breaks_it():
    odd = t**3 - 2 * t  # it turns at ±√(2/3), with equal sizes
    assert exactly((-1, 1, odd)) == (-sqrt(6) / 3, 4 * sqrt(6) / 9)
    assert exactly((-1, 0, odd), (0, 1, odd))[0] == -sqrt(6) / 3
    assert exactly((-1, 0, odd), (0, 1, odd * (1 + HAIR)))[0] == sqrt(6) / 3
    assert exactly((-1, 0, odd * (1 + HAIR)), (0, 1, odd))[0] == -sqrt(6) / 3


def test_ties_between_ends_and_rational_turns():
    hump = 1 - t * t
    assert exactly((-1, 1, hump), (1, 2, t - 1)) == (0, 1)
    assert exactly((-2, -1, t + 1), (-1, 1, hump)) == (-2, -1)
    assert exactly((-1, 1, hump), (1, 3, -hump(t - 2))) == (0, 1)
    assert exactly((0, 1, t), (1, 2, t - 2)) == (1, -1)  # at a jump, the value on the right


def test_a_turn_a_hair_outside_the_piece_does_not_count():
    below = fmpq(int(sqrt(2).evalf(200) * 2**300), 2**300)
    curve = 6 * t - t**3  # it turns at √2
    assert peak((0, below, curve)).x.rational == below
    assert peak((0, below + fmpq(1, 2**300), curve)).x.exact == sqrt(2)


def test_roots_are_written_in_square_roots_where_they_can_be():
    quartic = (X - 3) ** 4 - 10 * (X - 3) ** 2 + 1
    roots = rational_and_algebraic_roots(sympy.expand(quartic * (2 * X - 1) * (X**3 - 2)))
    nested = {3 + a * sqrt(5 + b * 2 * sqrt(6)) for a in (1, -1) for b in (1, -1)}
    assert set(roots) == {*nested, Rational(1, 2), sympy.CRootOf(sympy.Symbol("x") ** 3 - 2, 0)}
