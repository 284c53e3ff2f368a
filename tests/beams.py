"""Beams and helpers that several test modules use."""

from pathlib import Path

import sympy

ROOT = Path(__file__).parent.parent
KOO = ROOT / "examples" / "koo.toml"
KOO_EI = sympy.Rational(29_000 * 270, 144)  # of the lighter half, in kip·ft²
x = sympy.Symbol("x")


def point(at, value):
    return {"type": "point", "at": at, "value": value}


def couple(at, value):
    return {"type": "couple", "at": at, "value": value}


def spread(value, *ends):
    return {"type": "distributed", "value": value} | dict(zip(("from", "to"), ends, strict=False))


def support(at, kind="roller", **options):
    return {"at": at, "type": kind, **options}


def beam(length, supports, loads, **keys):
    stiffness = {} if {"E", "segments"} & set(keys) else {"EI": 1}
    return {"length": length, "supports": supports, "loads": list(loads)} | stiffness | keys


def simple(*loads, length=1, **keys):
    return beam(length, [support(0, "pin"), support(length)], loads, **keys)


def cantilever(*loads, length=1, **keys):
    return beam(length, [support(0, "fixed")], loads, **keys)


def agrees(value, reference, digits=18):
    """Whether a value has the reference's digits. A reference of zero must be met exactly."""
    expected = sympy.Rational(str(reference))
    if expected == 0:
        return value == 0
    return abs(sympy.N(value, digits + 10) / expected - 1) < sympy.Rational(1, 10**digits)
