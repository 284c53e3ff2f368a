import pytest
from flint import fmpq
from hypothesis import given
from sympy import Rational as R

import exact
from approx import METHODS, OutOfScope
from approx.abiala import scheme
from crosscheck.strategies import simple_spans
from tests.beams import beam, point, simple, spread, support

abiala = METHODS["abiala"]


@pytest.mark.parametrize(
    ("stiffness", "expected"),
    [(27700, [1.0652, 0.9982, 1.0681]), (2770, [1.08521, 1.05250, 1.11445])],
)
def test_the_papers_example(stiffness, expected):
    forcing = [fmpq(moment, stiffness) + fmpq(1, 2) for moment in (32, 80, 68)]
    found = scheme(fmpq(6), [fmpq(1, 2)] * 3, forcing)[1:-1]
    assert [float(y) for y in found] == pytest.approx(expected, abs=5e-5)


@given(simple_spans())
def test_with_no_axial_load_it_is_koos_procedure(model):
    assert abiala(model).peak.value.exact == METHODS["koo"](model).peak.value.exact


def test_second_order_on_a_settled_and_heated_beam_column():
    loads = [spread(1), point(0.25, 1), {"type": "curvature", "value": 0.1}]
    model = beam(1, [support(0), support(1, settlement=0.01)], loads, axial=5, EI="1 + x")
    true = exact.solve(model).deflection.at(0.5)
    coarse, fine = (float((abiala(model, n).at(R(1, 2)) - true) / true) for n in (16, 32))
    assert coarse / fine == pytest.approx(4, rel=0.02) and abs(fine) < 2e-3


@pytest.mark.parametrize(
    ("model", "segments", "reason"),
    [
        (simple(spread(1), axial=8), 2, "singular with k·h² = 2"),
        (simple(spread(1), axial=9), 3, "singular with k·h² = 1"),
        (simple(spread(1), axial="16*(2 - sqrt(2))"), 4, "singular"),
        (simple(spread(1), foundation=1), 4, "beam-column's"),
    ],
)
def test_declines(model, segments, reason):
    with pytest.raises(OutOfScope, match=reason):
        abiala(model, segments)
