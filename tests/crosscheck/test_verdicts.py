import pytest
import sympy
from flint import arb

from crosscheck import judge
from crosscheck.verdicts.hints import hint
from crosscheck.verdicts.printed import read_printed
from exact import InputError, Real


@pytest.mark.parametrize(
    ("printed", "true", "verdict"),
    [
        ("0.12", "0.125", "match"),
        ("0.13", "0.125", "match"),
        ("0.12", "0.1251", "truncated"),
        ("-0.12", "-0.129", "truncated"),
        ("0.13", "0.1249", "last-digit"),
        ("-0.13", "-0.121", "last-digit"),
        ("0.12", "0.13", "last-digit"),
        ("0.14", "0.13", "last-digit"),
        ("0.14", "0.12999999999999999999999", "wrong"),
        ("0.12", "0.13000000000000000000001", "wrong"),
        ("0.120", "0.123", "wrong"),
        ("0.00", "-0.009", "truncated"),
        ("0.12", "-0.12", "wrong"),
        ("2,450,000", "2449489.74", "match"),
        ("3300", "3304", "match"),
        ("3300", "3320", "wrong"),
        ("100", "102", "wrong"),
        ("3300.", "3304", "wrong"),
        ("-6e6", "-6400000", "match"),
        ("1.2×10⁻³", "0.00124", "match"),
        ("−.0450", "-0.04504", "match"),
        ("-2/28", "-1/14", "match"),
        ("1 1/2", "1.5", "match"),
        ("1/3", "0.333333333333333333333333", "wrong"),
        ("22/7", "pi", "wrong"),
        ("1.414", "sqrt(2)", "match"),
        ("1.4", "sqrt(1.45^2 + 1e-60)", "truncated"),
        ("1.4", "sqrt(1.45^2 - 1e-60)", "match"),
    ],
)
def test_verdict(printed, true, verdict):
    assert judge(printed, true) == verdict


def test_a_sympy_number_may_be_the_true_value():
    assert judge("3.15", sympy.pi) == "last-digit"


def test_cannot_tell_on_a_boundary():
    assert judge("1", Real(lambda bits: arb(1.5, arb(2) ** -bits), lambda: None)) == "unverifiable"


@pytest.mark.parametrize("text", ["", ".", "abc", "1,23", "1/0", "1.2.3", "nan"])
def test_not_a_number(text):
    with pytest.raises(InputError, match="not a printed number"):
        read_printed(text)


@pytest.mark.parametrize(
    ("printed", "true", "cause"),
    [
        ("174.9735", "174.9375", "swapped digits"),
        ("185.75", "186.75", "one wrong digit: 5 for 6"),
        ("3554.3750", "3554.4375", "dropped digit"),
        ("300,000", "30000", "a factor of ten too large"),
        ("0.00123", "1.2304", "10^3 too small"),
        ("-4.5", "4.5", "the wrong sign"),
        ("77.0", "12.3", "neighbour's value"),
        ("55.5", "12.3", "carried forward"),
        ("14.6", "12.3", "19% too large"),
    ],
)
def test_hint(printed, true, cause):
    neighbours = [("above", read_printed("77.0"))]
    earlier = [("carried forward", Real.of(sympy.Rational("55.52")))]
    value = Real.of(sympy.Rational(true))
    assert cause in hint(read_printed(printed), value, neighbours, earlier)
