"""Functions of x: rational constants or FLINT polynomials where possible, SymPy otherwise."""

from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_poly

from exact.numbers.integrals import antiderivative
from exact.numbers.scalars import ZERO, Scalar, lowest, polynomial_expr, to_sympy, value_at

# A Scalar, which may hold x, or an `fmpq_poly` in x.
Function: TypeAlias = Any


def as_expr(function: Function) -> sympy.Expr:
    return polynomial_expr(function) if type(function) is fmpq_poly else to_sympy(function)


def evaluate(function: Function, x: Scalar) -> Scalar:
    if type(function) is fmpq_poly and type(x) is fmpq:
        return function(x)
    return function if type(function) is fmpq else value_at(as_expr(function), x)


def integral(function: Function, start: Scalar, value: Scalar) -> Function:
    """The antiderivative that has this value at `start`, or NoClosedForm."""
    if type(function) in (fmpq, fmpq_poly) and type(start) is type(value) is fmpq:
        primitive = fmpq_poly([function]) if type(function) is fmpq else function
        primitive = primitive.integral()
        return primitive + (value - primitive(start))
    form = antiderivative(as_expr(function), to_sympy(start))
    return lowest(form + (value - value_at(form, start)))


def definite_integral(function: Function, left: Scalar, right: Scalar) -> Scalar:
    return evaluate(integral(function, left, ZERO), right)
