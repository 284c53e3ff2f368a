import pytest
from hypothesis import assume, given, settings
from sympy import Rational as R

import exact
from approx import METHODS, OutOfScope
from crosscheck.strategies import beams
from exact.model.layout import Layout
from exact.statics import redundancy
from tests.beams import beam, cantilever, point, simple, spread, support

segment_sum = METHODS["segment-sum"]


def test_equation_12_on_a_cantilever():
    # M = X at the centres 1/8, 3/8, 5/8 and 7/8, so ΣM·X·s = (1 + 9 + 25 + 49)/256.
    assert segment_sum(cantilever(point(1, 1)), 4).peak.value.exact == R(84, 256)


def test_problem_2():
    depth = "(32 - abs(x - 180)*24/180)"
    section = {"length": 360, "E": 30e6, "I": f"5*({depth} + 1)^2 + {depth}^3/24"}
    peak = segment_sum(simple(point(120, 50000), point(240, 50000), **section)).peak
    assert peak.x.exact == 180 and float(peak.value) == pytest.approx(0.76688, abs=2e-5)


@settings(max_examples=25)
@given(beams(["steps", "overhangs", "hinges", "springs", "settlement", "couples", "ramps"]))
def test_converges_on_any_determinate_beam(model):
    assume(not redundancy(Layout(model)))
    curve, estimate = exact.solve(model).deflection, segment_sum(model, 512)
    for n in range(5):
        at = model.length * n / 4
        assert abs(float(estimate.at(at) - curve(at))) <= abs(float(curve.peak.value)) / 300


def test_declines_an_indeterminate_beam():
    with pytest.raises(OutOfScope, match="indeterminate"):
        segment_sum(beam(1, [support(0, "fixed"), support(1)], [spread(1)]))
