from decimal import ROUND_HALF_UP, Context, Decimal

import mpmath
import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from exact import InputError, Real


@given(st.fractions(), st.integers(-40, 40), st.integers(1, 30))
def test_rationals_round_as_the_decimal_module_does(fraction, power, digits):
    value = fmpq(fraction.numerator, fraction.denominator) * fmpq(10) ** power
    expected = Context(digits, ROUND_HALF_UP).divide(Decimal(int(value.p)), Decimal(int(value.q)))
    text = Real.of(value).decimal(digits)
    assert Decimal(text) == expected
    assert not value or len(Decimal(text).as_tuple().digits) == digits


def test_thousands_of_digits():
    with mpmath.workdps(3020):
        assert Real.of(sympy.sqrt(2)).decimal(3000) == mpmath.nstr(
            mpmath.sqrt(2), 3000, strip_zeros=False
        )


def test_cancellation_raises_the_precision():
    tiny = sympy.cosh(400) - sympy.sinh(400)
    assert Real.of(tiny).digits(10) == (mpmath.nstr(mpmath.exp(-400), 10), True)


def test_a_value_that_cannot_be_told_from_zero_says_so():
    blurred = Real(lambda bits: arb(0, arb(2) ** -bits), lambda: None)
    assert blurred.digits() == ("0", False) and blurred.sign() is None


@pytest.mark.parametrize("digits", [0, 10_001])
def test_limit_on_digits(digits):
    with pytest.raises(InputError, match="10,000"):
        Real.of(1).decimal(digits)
