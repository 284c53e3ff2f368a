"""Units. Pint knows their sizes; it is imported only for a beam that names one."""

import re
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from exact.errors import InputError, quoted
from exact.model.expression import plain_notation
from exact.numbers.scalars import ONE, Scalar, lowest


class Dimension(NamedTuple):
    """Powers of force and length."""

    force: int
    length: int

    def __str__(self) -> str:
        return Units("force", "length").label(self) or "a pure number or an angle"


ANGLE = Dimension(0, 0)
LENGTH = Dimension(0, 1)
FORCE = Dimension(1, 0)
MOMENT = Dimension(1, 1)
INTENSITY = Dimension(1, -1)
PRESSURE = Dimension(1, -2)
STIFFNESS = Dimension(1, 2)
INERTIA = Dimension(0, 4)
CURVATURE = Dimension(0, -1)

# What structural engineers mean by these, where Pint means something else or nothing.
_TRADE_NAMES = {
    "lb": "lbf",
    "lbs": "lbf",
    "pound": "lbf",
    "pounds": "lbf",
    "k": "kip",
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "psf": "lbf/ft^2",
    "ksf": "kip/ft^2",
    "Nm": "N*m",
    "Nmm": "N*mm",
    "kNm": "kN*m",
    "MNm": "MN*m",
}
_DEGREE = sympy.pi / 180  # Pint's own is a long decimal, not the exact value
_ANGLES = {"1": ONE, "rad": ONE, "radian": ONE, "radians": ONE, "mrad": fmpq(1, 1000)}
_ANGLES |= dict.fromkeys(("deg", "degree", "degrees", "°"), _DEGREE)
_FACTOR = re.compile(r"([^\W\d]+|1|°)\.?(?:\s*(?:\^|\*\*)\s*([+-]?\d)|([2-9]))?(?![\w^])")
_BRACKETED_DIVISOR = re.compile(r"/\s*\(([^()/]*)\)")


class Units(NamedTuple):
    """The units that bare numbers are read in and results are given in."""

    force: str
    length: str

    def size(self, dimension: Dimension) -> Scalar:
        """This system's unit of the given dimension, in newtons and metres."""
        return unit(self.force)[0] ** dimension.force * unit(self.length)[0] ** dimension.length

    def label(self, dimension: Dimension) -> str:
        powers = list(zip(self, dimension, strict=True))
        above = "·".join(name if n == 1 else f"{name}^{n}" for name, n in powers if n > 0)
        below = "·".join(name if n == -1 else f"{name}^{-n}" for name, n in powers if n < 0)
        return f"{above or 1}/{below}" if below else above


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(non_int_type=Fraction)


def _named_unit(name: str) -> tuple[Scalar, Dimension]:
    if name in _ANGLES:
        return _ANGLES[name], ANGLE
    if name in _TRADE_NAMES:
        return unit(_TRADE_NAMES[name])
    from pint import PintError

    try:
        size, root = _registry().get_root_units(_registry().get_name(name))
        powers = dict(root.dimensionality)
    except (PintError, ValueError, TypeError):
        raise InputError(
            f"unknown unit {quoted(name)}",
            f"Use a unit such as m, mm, in, ft, N, kN, lbf, kip, MPa or psi; for a product, "
            f"write * before {quoted(name)}",
        ) from None
    force = int(powers.pop("[mass]", 0))
    length = int(powers.pop("[length]", 0)) - force
    time = powers.pop("[time]", 0)
    if powers or time != -2 * force or not (force or length) or isinstance(size, float):
        raise InputError(
            f"{quoted(name)} has the wrong dimension: it is not made of force and length",
            "For a weight use a force such as kgf or tf; for a product, write * before it",
        )
    ratio = Fraction(size)  # in grams, metres and seconds
    return fmpq(ratio.numerator, ratio.denominator) / fmpq(1000) ** force, Dimension(force, length)


@cache
def unit(text: str) -> tuple[Scalar, Dimension]:
    """A unit's size in newtons and metres, and its dimension.

    Only single names reach Pint, whose own parser would work out any power it was given.
    """
    rest = _BRACKETED_DIVISOR.sub(
        lambda group: "/" + re.sub(r"\s*(?<!\*)\*(?!\*)\s*|\s+", "/", group[1].strip()),
        plain_notation(text),
    )
    size, force, length, joint = ONE, 0, 0, "*"
    while len(text) <= 60 and (factor := _FACTOR.match(rest)):
        exponent = int(factor[2] or factor[3] or 1) * (-1 if joint == "/" else 1)
        base, dimension = _named_unit(factor[1])
        size *= base**exponent
        force += dimension.force * exponent
        length += dimension.length * exponent
        rest = rest[factor.end() :].lstrip()
        if not rest:
            return lowest(size), Dimension(force, length)
        if joint == "/" and rest[0] not in "*/":  # kN/m m could mean two things
            break
        joint = rest[0] if rest[0] in "*/-" else ""
        rest = rest[len(joint) :].lstrip()
    raise InputError(
        f"cannot read the unit {quoted(text)}", "Write it like kip/ft, kN*m, N/mm^2 or in^4"
    )


def unit_size(text: str, dimension: Dimension) -> Scalar:
    """The size of a unit that must have this dimension."""
    size, found = unit(text)
    if found != dimension:
        raise InputError(
            f"{quoted(text)} has the wrong dimension: it is {found}, and this value is {dimension}",
            f"Use a unit of {dimension}, or write * before a symbol",
        )
    return size
