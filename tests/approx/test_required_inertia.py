import pytest
import sympy
from flint import fmpq

import exact
from approx import OutOfScope
from approx.required_inertia import constant_a, constant_b, shares
from exact.numbers.scalars import to_sympy
from tests.beams import cantilever, couple, point, simple, spread


def test_constants_are_those_of_table_3():
    assert float(constant_a(fmpq(1, 4), 30_000_000)) == pytest.approx(4.774e-10, abs=5e-14)
    assert constant_b(fmpq(1, 10), 30_000_000) == fmpq(2, 10**9)
    modulus = sympy.Symbol("E")
    assert constant_a(sympy.Rational(1, 2), modulus) == 1 / (48 * modulus)


@pytest.mark.parametrize(
    "load",
    [
        *(kind(at, 7) for kind in (point, couple) for at in (0, 3, 5, 8, 10)),
        *(spread(3, *ends) for ends in ((), (1, 4), (2, 9), (6, 10))),
        spread("sin(pi*x/10)"),
        spread("abs(x - 3)"),
        {"type": "distributed", "from": 1, "to": 8, "start": -2, "end": 5},
    ],
)
def test_that_inertia_puts_the_centre_line_on_the_limit(load):
    beam = exact.Beam(**simple(load, length=10, E=200, I=1))
    inertia = to_sympy(sum(share.inertia for share in shares(beam, fmpq(1, 360))))
    assert sympy.simplify(inertia - exact.solve(beam).deflection(5) * 36) == 0


@pytest.mark.parametrize("beam", [cantilever(E=1, I=1), simple(), simple(E=1, I="1 + x")])
def test_declines(beam):
    with pytest.raises(OutOfScope):
        shares(exact.Beam(**beam), fmpq(1, 360))
