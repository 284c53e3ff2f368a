import pytest
import sympy
from hypothesis import given

import exact
from approx import midspan
from approx.method import OutOfScope
from crosscheck import strategies
from exact.model.beam import as_beam
from tests.beams import beam, cantilever, point, simple, spread, support

R = sympy.Rational


@pytest.mark.parametrize(
    ("table", "handbook"),
    [
        (simple(point("1/4", 1)), R(11, 768)),
        (beam(1, [support(0, "fixed"), support(1)], [spread(1)]), R(1, 192)),
        (beam(1, [support(0, "fixed"), support(1, "fixed")], [spread(1)]), R(1, 384)),
    ],
)
def test_handbook_values(table, handbook):
    estimate = midspan.run(as_beam(table), 0)
    assert (estimate.peak.x.exact, estimate.peak.value.exact) == (R(1, 2), handbook)
    assert estimate.steps()[-1].rows[-1][-1] == handbook


def test_taper():
    table = simple(point("1/4", 1), EI="(1 + x)^3")
    found = midspan.run(as_beam(table), 0).peak.value
    assert found.decimal(30) == exact.solve(table).deflection.at("1/2").decimal(30)


@given(strategies.simple_spans())
def test_is_the_exact_centre_line_deflection(span):
    assert midspan.run(span, 0).peak.value.exact == exact.solve(span).deflection(span.length / 2)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (cantilever(spread(1)), "free to deflect"),
        (beam(2, [support(0), support(1), support(2)], [spread(1)]), "between its ends"),
        (beam(2, [support(0, "fixed"), support(2)], [spread(1)], hinges=[1]), "hinge"),
        (simple(spread(1), foundation=1), "foundation"),
        (simple(spread(1), EI="2 + sin(x)"), "closed form"),
    ],
)
def test_declines(table, reason):
    with pytest.raises(OutOfScope, match=reason):
        midspan.run(as_beam(table), 0)
