"""A computed number that yields as many right digits as are asked of it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

import sympy
from flint import arb, ctx, fmpq

from exact.errors import MAX_DIGITS, InputError
from exact.numbers.balls import ball, bounds, constant_sign, precision
from exact.numbers.decimals import significant
from exact.numbers.scalars import Scalar, lowest, to_sympy

_INFINITE = (sympy.oo, -sympy.oo, sympy.zoo)


class Digits(NamedTuple):
    text: str
    proved: bool


def check_digits(digits: int) -> int:
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(
            f"{digits} digits were asked for, and the limit is {MAX_DIGITS:,}",
            f"Ask for 1 to {MAX_DIGITS:,}",
            "digits",
        )
    return digits


class Real:
    """A result: its closed form where there is one, and a ball round it at any precision.

    Both are worked out only when they are needed.
    """

    def __init__(
        self,
        enclose: Callable[[int], arb] | None,
        derive: Callable[[], Scalar | None],
        rational: fmpq | None = None,
    ) -> None:
        self._enclose = enclose  # None while symbols remain
        self._derive = derive
        self.rational = rational
        self._certain: Callable[[], bool] | None = None

    def unless_doubted(self, certain: Callable[[], bool]) -> Real:
        """The same number, but with estimated digits and no closed form unless `certain()`."""
        certain = cache(certain)
        doubtful = Real(self._enclose, lambda: self.exact if certain() else None, self.rational)
        doubtful._certain = certain
        return doubtful

    @classmethod
    def of(cls, value: Real | Scalar) -> Real:
        """The number with this exact value."""
        if type(value) is fmpq:
            return cls(lambda _: ball(value), lambda: value, value)
        if isinstance(value, Real):
            return value
        if isinstance(value, Unnamed):
            return value.number
        scalar = lowest(value)
        no_digits = type(scalar) is not fmpq and (scalar.free_symbols or scalar in _INFINITE)
        enclose = None if no_digits else lambda bits: ball(scalar)
        return cls(enclose, lambda: scalar, scalar if type(scalar) is fmpq else None)

    @cached_property
    def exact(self) -> sympy.Expr | None:
        """The closed form, or None where none was found."""
        value = self._derive()
        return None if value is None else to_sympy(value)

    def as_sympy(self) -> sympy.Expr:
        """The closed form, or failing that a SymPy number that `evalf` works out to any digits."""
        if self.rational is not None and self._certain is None:
            return to_sympy(self.rational)
        return Unnamed(self) if self.exact is None else self.exact

    @property
    def symbolic(self) -> bool:
        """Whether it has no digits: it holds symbols, or is infinite."""
        return self._enclose is None

    def decimal(self, digits: int = 15) -> str | None:
        """The value rounded to this many significant digits, or None while symbols remain."""
        return None if self.symbolic else self.digits(digits).text

    def digits(self, digits: int = 15) -> Digits:
        """The decimal, and whether it is proved.

        It is only estimated when no ball could part the value from zero, or from the tie between
        two roundings, or a maximum from another of the same size.
        """
        check_digits(digits)
        text, proved = self.rounded(lambda value: significant(value, digits), digits * 10 // 3 + 16)
        return Digits(text, proved and self.is_certain)

    @property
    def is_certain(self) -> bool:
        return self._certain is None or self._certain()

    def rounded(self, write: Callable[[fmpq], str], bits: int = 80) -> Digits:
        """Narrow the value down until `write`, a rounding, gives one text for all that is left."""
        for low, high in self.narrowing(bits):
            if low == high or write(low) == write(high):
                return Digits(write(low), True)
        return Digits(write(fmpq(0) if low * high <= 0 else (low + high) / 2), False)

    def sign(self) -> int | None:
        """-1, 0 or 1, or None if the value cannot be told from zero."""
        for low, high in self.narrowing():
            if low == high or low * high > 0:
                return constant_sign(low)
        return None

    def ball(self, bits: int) -> arb:
        """An enclosure, worked out at about this many bits."""
        if self._enclose is None:
            raise InputError("a formula has no numerical value", "Give its symbols values")
        with precision(bits):
            return self._enclose(bits)

    def narrowing(self, bits: int = 80) -> Iterator[tuple[fmpq, fmpq]]:
        """Ever tighter bounds, the cheap ones first."""
        if self.rational is not None:
            yield self.rational, self.rational
            return
        enclosure = self.ball(bits)
        if enclosure.is_finite():
            yield bounds(enclosure)
        form = self.exact
        if form is not None and form.is_Rational:
            yield lowest(form), lowest(form)
            return
        # A closed form is cheap to evaluate, and may cancel over thousands of digits.
        ladder = [bits + 64, bits + 256] if form is None else [bits + (64 << n) for n in range(9)]
        source = self if form is None else Real.of(form)
        for more in ladder:
            enclosure = source.ball(more)
            if enclosure.is_finite():
                yield bounds(enclosure)
            suspect = more == ladder[1] and form is not None and enclosure.contains(0)
            if suspect and constant_sign(form) == 0:
                yield fmpq(0), fmpq(0)
        if not enclosure.is_finite():
            raise InputError("a result is undefined", "Look for a division by zero")

    def _combine(self, operation: Callable[[Any, Any], Any], operand: Real | Scalar) -> Real:
        other = Real.of(operand)
        if self.rational is not None and other.rational is not None:
            return Real.of(operation(self.rational, other.rational))

        def derive() -> Scalar | None:
            if self.exact is None or other.exact is None:
                return None
            return operation(self.exact, other.exact)

        if self.symbolic or other.symbolic:
            return Real(None, derive)
        return Real(lambda bits: operation(self.ball(bits), other.ball(bits)), derive)

    def __add__(self, other: Real | Scalar) -> Real:
        return self._combine(operator.add, other)

    def __sub__(self, other: Real | Scalar) -> Real:
        return self._combine(operator.sub, other)

    def __mul__(self, other: Real | Scalar) -> Real:
        return self._combine(operator.mul, other)

    def __truediv__(self, other: Real | Scalar) -> Real:
        return self._combine(operator.truediv, other)

    def __radd__(self, other: Scalar) -> Real:
        return self.__add__(other)

    def __rsub__(self, other: Scalar) -> Real:
        return (-self).__add__(other)

    def __rmul__(self, other: Scalar) -> Real:
        return self.__mul__(other)

    def __neg__(self) -> Real:
        return self * -1

    def __abs__(self) -> Real:
        return -self if self.sign() == -1 else self

    def __float__(self) -> float:
        return float(self.digits(20).text)

    def _repr_latex_(self) -> str | None:
        from exact.display.values import real_latex

        return real_latex(self)

    def __repr__(self) -> str:
        return f"Real({self.exact if self.symbolic else self.decimal()})"


class Unnamed(sympy.AtomicExpr):  # type: ignore[misc]
    """A number with no closed form, as SymPy sees it."""

    is_number = is_real = is_commutative = True
    number: Real

    def __new__(cls, number: Real) -> Unnamed:
        self: Unnamed = super().__new__(cls)
        self.number = number
        return self

    def _hashable_content(self) -> tuple[int]:
        return (id(self.number),)

    def _eval_evalf(self, bits: int) -> sympy.Float:
        digits = min(bits * 302 // 1000 + 3, MAX_DIGITS)
        return sympy.Float(self.number.digits(digits).text, precision=bits)

    def enclosure(self, _: object) -> arb:
        return self.number.ball(ctx.prec)

    def _sympystr(self, _: object) -> str:
        return f"{self.number.decimal()}..."

    def _latex(self, _: object) -> str:
        return rf"{sympy.latex(self.evalf(15))}\ldots"
