"""Decimal text to exact rationals and back, with no float in between."""

import re

from flint import fmpq, fmpz

from exact.errors import MAX_DIGITS, InputError, quoted

_DIGITS = r"[0-9]++(?:_[0-9]++)*"  # possessive, or a long run of digits takes quadratic time
NUMERAL = rf"(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_SIGNED_NUMERAL = re.compile(rf"[+-]?{NUMERAL}")
_TEN = fmpq(10)


def too_many_digits(what: str) -> InputError:
    return InputError(
        f"{what} passes the limit of {MAX_DIGITS:,} digits", "Use a number of ordinary size"
    )


def parse_decimal(text: str) -> fmpq | None:
    """Exactly the number written, or None if the text is not a decimal numeral."""
    if not _SIGNED_NUMERAL.fullmatch(text):
        return None
    mantissa, _, exponent = text.replace("_", "").lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+-").partition(".")
    if len(exponent) > 12:
        raise too_many_digits(quoted(text))
    shift = int(exponent or 0) - len(fraction)
    if max(len(whole) + len(fraction) + max(shift, 0), -shift) > MAX_DIGITS:
        raise too_many_digits(quoted(text))
    value = fmpz(whole + fraction) * _TEN**shift
    return -value if text[0] == "-" else value


def leading_place(value: fmpq) -> int:
    """The n for which 10**n <= |value| < 10**(n + 1). The value is not zero."""
    size = abs(value)
    place = (size.p.bit_length() - size.q.bit_length()) * 30102999566 // 10**11
    while size < _TEN**place:
        place -= 1
    while size >= _TEN ** (place + 1):
        place += 1
    return place


def _nearest_integer(size: fmpq) -> fmpz:
    return (size + fmpq(1, 2)).floor()  # ties go away from zero, as by hand


def significant(value: fmpq, digits: int) -> str:
    """The value rounded to this many significant digits."""
    if not value:
        return "0"
    place = leading_place(value)
    figures = str(_nearest_integer(abs(value) * _TEN ** (digits - 1 - place)))
    if len(figures) > digits:  # 9.99 became 10.0
        figures, place = figures[:digits], place + 1
    sign = "-" if value < 0 else ""
    if -5 <= place < 0:
        return f"{sign}0.{'0' * (-place - 1)}{figures}"
    point, suffix = (place + 1, "") if 0 <= place < digits else (1, f"e{place:+d}")
    return f"{sign}{figures[:point]}{'.' if point < digits else ''}{figures[point:]}{suffix}"


def fixed(value: fmpq, places: int) -> str:
    """The value rounded to this many decimal places; to tens, hundreds... if it is negative."""
    count = _nearest_integer(abs(value) * _TEN**places)
    sign = "-" if value < 0 and count else ""
    if places <= 0:
        return f"{sign}{count * 10**-places}"
    figures = str(count).rjust(places + 1, "0")
    return f"{sign}{figures[:-places]}.{figures[-places:]}"
