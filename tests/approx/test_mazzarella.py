import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import exact
from approx import METHODS, OutOfScope
from approx.mazzarella import coefficient, lumps, table_entry
from crosscheck import compare
from crosscheck.strategies import positions, simple_spans
from tests.beams import KOO, couple, simple, spread

shares = st.integers(0, 60).map(lambda n: fmpq(n, 60))


@given(simple_spans(steps=False, distributed=False), st.data())
def test_formula_equals_the_exact_solver(model, data):
    at = data.draw(positions(model))
    assert METHODS["mazzarella"](model).at(at).exact == exact.solve(model).deflection(at)
    assert abs(float(compare(model, ["mazzarella"]).methods[0].relative_error)) == 0


@given(shares, shares)
def test_mirror_rule(c, k):
    assert 2 * table_entry(c, k)[1] <= 1
    assert coefficient(*table_entry(c, k)) == coefficient(c, k)


@given(simple_spans(steps=False), st.integers(1, 6), st.data())
def test_lumping_a_downward_load_never_underestimates(model, sections, data):
    at = data.draw(positions(model))
    assert METHODS["mazzarella"](model, sections).at(at).exact >= exact.solve(model).deflection(at)


def test_a_triangle_is_lumped_at_two_thirds():
    ramp = exact.Beam(**simple(spread("2*x"), length=3)).loads[0]
    assert list(lumps(ramp, 1)) == [(2, 9)]


def test_one_lump_is_a_central_load():
    assert METHODS["mazzarella"](simple(spread(1)), 1).peak.value.exact == R(1, 48)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (exact.load(KOO), "one EI"),
        (simple(couple(0, 1)), "couple"),
        (simple(spread("2*x - 1")), "changes sign"),
    ],
)
def test_declines(model, reason):
    with pytest.raises(OutOfScope, match=reason):
        METHODS["mazzarella"](model, 1)
