import pytest
import sympy
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exact
from approx import OutOfScope
from approx.finite_element import run
from crosscheck.strategies import FEATURES, beams
from tests.beams import beam, cantilever, couple, point, simple, spread, support

HALF = fmpq(1, 2)


def estimate(table, n):
    return run(exact.Beam(**table), n)


@settings(max_examples=40)
@given(beams({*FEATURES, "curvature"} - {"steps"}), st.integers(1, 6))
def test_nodal_values_are_exact_on_a_prismatic_beam(model, n):
    result, true = run(model, n), exact.solve(model).deflection
    for x in (*(model.length * i / n for i in range(n + 1)), *model.hinges):
        assert result.at(x).exact == true(x)


def test_one_element_gives_the_textbook_four_fifths():
    assert estimate(simple(spread(1)), 1).peak.value.exact == sympy.Rational(4, 384)


def test_a_step_inside_an_element_is_integrated_piecewise():
    # By hand: K = [[18, -15/2], [-15/2, 9/2]] for the tip's deflection and slope.
    table = cantilever(point(1, 1), EI=1, segments=[{"from": 0, "to": 0.5, "EI": 2}])
    assert estimate(table, 1).at(fmpq(1)).exact == sympy.Rational(2, 11)


@pytest.mark.parametrize("stiffness", ["1", "pi"])
def test_the_peak_lies_between_nodes(stiffness):
    x, value = estimate(simple(couple(1, -1), EI=stiffness), 2).peak
    true = 1 / (9 * sympy.sqrt(3) * sympy.sympify(stiffness))
    assert x.digits(40) == (str(sympy.N(1 / sympy.sqrt(3), 40)), True)
    assert abs(sympy.Rational(value.decimal(40)) / true - 1).n(60) < 1e-39
    assert value.digits(40).proved


@pytest.mark.parametrize(
    "table",
    [
        simple(spread(1), EI="1 + x"),
        simple(spread(1), foundation=100),
        simple(spread(1), axial=4),
        simple(spread("sin(x)"), EI="exp(x)"),
    ],
)
def test_fourth_order(table):
    true = exact.solve(table).deflection.at(HALF)
    coarse, fine = (float((estimate(table, n).at(HALF) - true) / true) for n in (8, 16))
    assert 15 < coarse / fine < 17
    assert 1e-8 < abs(fine) < 5e-6


@pytest.mark.parametrize("load", ["sqrt(x)", "1/(1 + x^2)"])
def test_integrals_in_balls_keep_nodal_values_exact(load):
    table = cantilever(spread(load))
    x = sympy.Symbol("x")
    true = sympy.integrate(sympy.expand(sympy.sympify(load) * x**2 * (3 - x) / 6), (x, 0, 1))
    text, proved = estimate(table, 2).peak.value.digits(25)
    assert proved and abs((sympy.Rational(text) - true).n(40)) < 1e-25


def test_a_tie_in_balls_is_the_leftmost_and_not_claimed_as_proved():
    table = beam(2, [support(0), support(1), support(2)], [spread("pi")])
    x, value = estimate(table, 4).peak
    assert float(x) < 1 and not x.digits().proved and value.digits().proved


@pytest.mark.parametrize("stiffness", ["1 + x", "exp(x)"])
def test_many_elements(stiffness):
    table = simple(spread(1), EI=stiffness)
    true = exact.solve(table).deflection.peak.value
    assert float(estimate(table, 256).peak.value) == pytest.approx(float(true), rel=1e-9)


@pytest.mark.parametrize(
    ("table", "error", "words"),
    [
        (simple(spread(1), GA=5), OutOfScope, "shear"),
        (simple(spread(1), hinges=[0.5]), exact.UnstableError, "unstable"),
        (simple(spread(1), axial=12), exact.BucklingError, "positive definite"),
        (simple(spread(1), axial="4*pi"), exact.BucklingError, "positive definite"),
        (simple(spread(1), axial="12*pi", EI="pi"), OutOfScope, "positive definite"),
    ],
)
def test_refusals(table, error, words):
    with pytest.raises(error, match=words):
        estimate(table, 1)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (cantilever(point(0.5, "pi")), 5 * sympy.pi / 48),  # straight beyond the load
        (beam(1, [], [spread("pi")], foundation=2), sympy.pi / 2),  # level all along
        (simple(point("pi/2", 48), length="pi"), sympy.pi**3),
    ],
)
def test_peaks_in_balls_of_degenerate_cubics(table, expected):
    assert estimate(table, 4).peak.value.digits(20) == (str(expected.n(20)), True)
