"""One value of a file, from what the user wrote to an exact scalar in the file's units."""

import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from flint import fmpq, fmpz

from exact.errors import InputError, quoted
from exact.model.expression import MAX_BITS, evaluate, parse_with_unit
from exact.model.units import ANGLE, Dimension, Units, unit, unit_size
from exact.numbers.decimals import parse_decimal, too_many_digits
from exact.numbers.scalars import ZERO, Rewritten, Scalar, file_text, lowest, varies

_ORDINARY, _ONE_256TH = 2**1000, fmpq(1, 256)
_PLAIN = re.compile(r"(-?[0-9]{1,40})(?:\.([0-9]{1,40})|/([1-9][0-9]{0,40}))?")


def plain_number(raw: Any) -> fmpq | None:
    """A short cut for an ordinary number in its usual forms. None leaves it to the full reader."""
    kind = type(raw)
    if kind is int:
        return ZERO + raw if -_ORDINARY < raw < _ORDINARY else None  # quicker than fmpq(raw)
    if kind is float:
        if -1e7 < raw < 1e7 and (raw * 256).is_integer():  # its 15 digits or fewer are exact
            return _ONE_256TH * int(raw * 256)
        raw = repr(raw)
    elif kind is Fraction or kind is fmpq or isinstance(raw, sympy.Rational):
        value = raw if kind is fmpq else fmpq(raw.numerator, raw.denominator)
        return value if value.height_bits() < 1000 else None
    elif not isinstance(raw, str):
        return None
    found = _PLAIN.fullmatch(raw)
    if found is None:
        return None
    whole, decimals, divisor = found.groups("")
    return fmpq(int(whole + decimals), int(divisor) if divisor else 10 ** len(decimals))


class ValueReader:
    """Reads values in one system of units, with any values that were set for symbols."""

    def __init__(
        self,
        units: Units | None = None,
        settings: Mapping[str, Scalar] | None = None,
        bare_numbers: bool = True,
    ) -> None:
        self.units = units
        self.settings = settings or {}
        self.bare_numbers = bare_numbers
        self.rational = True  # until a value that is not has been read

    def read(self, raw: Any, dimension: Dimension | None, in_x: bool = False) -> Scalar:
        """With no dimension given, any unit of force and length is accepted."""
        if self.bare_numbers and (quick := plain_number(raw)) is not None:
            return quick
        value, unit_text = self._split(raw)
        if unit_text:
            value = lowest(value * self._conversion(unit_text, dimension))
        elif not self.bare_numbers and value != 0 and dimension not in (ANGLE, None):
            raise InputError(
                f"{quoted(raw)} has no unit, while the length has one",
                'Give it a unit, or add units = { force = "kN", length = "m" } for bare numbers',
            )
        if type(value) is not fmpq:
            self.rational = False
            if varies(value) and not in_x:
                raise InputError(
                    "this value cannot depend on x, the position along the beam",
                    "Give a constant, or call the symbol something else",
                )
        return value

    def _split(self, raw: Any) -> tuple[Scalar, str]:
        if isinstance(raw, bool):
            raise InputError(f"{quoted(raw)} is not a number", "Give a number")
        if isinstance(raw, fmpq | fmpz | numbers.Rational):
            value = fmpq(int(raw.numerator), int(raw.denominator))
            if value.height_bits() > MAX_BITS:
                raise too_many_digits("the number")
            return value, ""
        if isinstance(raw, sympy.Expr):
            text = str(file_text(raw))
        elif isinstance(raw, Rewritten):
            text = raw
        elif isinstance(raw, str | Decimal | numbers.Real):
            text = str(raw)  # for a float, the shortest decimal that stands for it
        else:
            raise InputError(
                f"{quoted(raw)} is not a number", 'Give a number, or a string such as "1/3"'
            )
        top, slash, bottom = text.partition("/")
        numerator = parse_decimal(top)
        if numerator is not None and (divisor := parse_decimal(bottom) if slash else 1):
            return numerator / divisor, ""
        tree, unit_text = parse_with_unit(text)
        return evaluate(tree, self.settings), unit_text

    def _conversion(self, unit_text: str, dimension: Dimension | None) -> Scalar:
        if dimension is None:
            dimension = unit(unit_text)[1]
        size = unit_size(unit_text, dimension)
        if dimension == ANGLE:
            return size
        if self.units is None:
            raise InputError(
                f"the value is in {quoted(unit_text)}, but the beam declares no units",
                'Add units = { force = "kN", length = "m" } or the like',
            )
        return size / self.units.size(dimension)
