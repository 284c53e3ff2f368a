"""Sums of xⁿ·exp(r·x)·(a·cos(w·x) + b·sin(w·x)), which linear equations map to themselves."""

from collections.abc import Sequence
from math import comb, perm
from typing import TypeAlias

import sympy

from exact.errors import NoClosedForm
from exact.numbers.balls import constant_sign
from exact.numbers.scalars import X, expanded_size

_Pair: TypeAlias = tuple[sympy.Expr, sympy.Expr]
Waves: TypeAlias = dict[tuple[sympy.Expr, sympy.Expr, int], _Pair]  # (r, w, n): (a, b)

_0, _1 = sympy.S.Zero, sympy.S.One
_MAX_TERMS = 250
_MAX_SIZE = 1000


def _tidy(value: sympy.Expr) -> sympy.Expr:
    if value.is_Rational:
        return value
    if expanded_size(value) > _MAX_SIZE:
        raise NoClosedForm
    return sympy.expand_mul(sympy.expand_multinomial(value))


def _add(waves: Waves, r: sympy.Expr, w: sympy.Expr, n: int, a: sympy.Expr, b: sympy.Expr) -> None:
    if w.could_extract_minus_sign():
        w, b = -w, -b
    old = waves.get((r, w, n), (_0, _0))
    waves[r, w, n] = old[0] + a, _0 if w == 0 else old[1] + b
    if len(waves) > _MAX_TERMS:
        raise NoClosedForm


def _product(first: Waves, second: Waves) -> Waves:
    if len(first) * len(second) > 12 * _MAX_TERMS:
        raise NoClosedForm
    waves: Waves = {}
    for (r, w, n), (a, b) in first.items():
        for (s, v, m), (c, d) in second.items():
            _add(waves, r + s, w + v, n + m, (a * c - b * d) / 2, (a * d + b * c) / 2)
            _add(waves, r + s, w - v, n + m, (a * c + b * d) / 2, (b * c - a * d) / 2)
    return {key: (_tidy(a), _tidy(b)) for key, (a, b) in waves.items()}


def _line(value: sympy.Expr) -> _Pair:
    gradient = _tidy(value.diff(X))
    if gradient.has(X):
        raise NoClosedForm
    return gradient, _tidy(value.xreplace({X: _0}))


def as_waves(value: sympy.Expr) -> Waves:
    """The value in this form, or NoClosedForm."""
    if not value.has(X):
        return {(_0, _0, 0): (value, _0)}
    if value == X:
        return {(_0, _0, 1): (_1, _0)}
    if value.is_Add:
        waves: Waves = {}
        for term in value.args:
            for key, pair in as_waves(term).items():
                _add(waves, *key, *pair)
        return waves
    if value.is_Mul or (value.is_Pow and value.exp.is_Integer and value.exp > 0):
        factors = map(as_waves, value.args) if value.is_Mul else [as_waves(value.base)] * value.exp
        waves = as_waves(_1)
        for factor in factors:
            waves = _product(waves, factor)
        return waves
    if isinstance(value, sympy.sinh | sympy.cosh):
        rising, sense = sympy.exp(value.args[0]), 1 if isinstance(value, sympy.cosh) else -1
        return as_waves((rising + sense / rising) / 2)
    if isinstance(value, sympy.exp) or (value.is_Pow and not value.base.has(X)):
        base, exponent = value.as_base_exp()
        r, start = _line(exponent * sympy.log(base))
        return {(r, _0, 0): (sympy.exp(start), _0)}
    if not isinstance(value, sympy.sin | sympy.cos):
        raise NoClosedForm
    w, phase = _line(value.args[0])
    sine, cosine = sympy.sin(phase), sympy.cos(phase)
    waves = {}
    _add(waves, _0, w, 0, *((sine, cosine) if isinstance(value, sympy.sin) else (cosine, -sine)))
    return waves


def _times(first: _Pair, second: _Pair) -> _Pair:
    """The product of two complex numbers."""
    (a, b), (c, d) = first, second
    return _tidy(a * c - b * d), _tidy(a * d + b * c)


def _vanishes(value: sympy.Expr) -> bool:
    sign = int(sympy.cancel(value) != 0) if value.free_symbols else constant_sign(value)
    if sign is None:
        raise NoClosedForm
    return sign == 0


def _inverse_series(
    operator: Sequence[sympy.Expr], rate: _Pair, count: int
) -> tuple[int, list[_Pair]]:
    """m and the first terms of S, where 1/operator(rate + D) = S(D)/Dᵐ. m > 0 is resonance."""
    powers = [(_1, _0)]
    for _ in operator[1:]:
        powers.append(_times(powers[-1], rate))
    shifted = [
        tuple(
            _tidy(
                sum(comb(n, j) * c * powers[n - j][part] for n, c in enumerate(operator) if n >= j)
            )
            for part in (0, 1)
        )
        for j in range(len(operator))
    ]
    m = next(j for j, pair in enumerate(shifted) if not all(map(_vanishes, pair)))
    (a, b), *rest = shifted[m:]
    series = [(1 / a, _0) if b == 0 else (a / (a**2 + b**2), -b / (a**2 + b**2))]
    for _ in range(1, count):
        terms = [_times((c[0], c[1]), s) for c, s in zip(rest, reversed(series), strict=False)]
        total = -sum((t[0] for t in terms), _0), -sum((t[1] for t in terms), _0)
        series.append(_times(series[0], total))
    return m, series


def particular_solution(operator: Sequence[sympy.Expr], forcing: sympy.Expr) -> sympy.Expr:
    """A u for which Σ operator[j]·u⁽ʲ⁾ = forcing."""
    waves = as_waves(forcing)
    terms = []
    for r, w in dict.fromkeys(key[:2] for key in waves):
        own = {n: pair for (s, v, n), pair in waves.items() if (s, v) == (r, w)}
        m, series = _inverse_series(operator, (r, w), max(own) + 1)
        for n, (a, b) in own.items():
            for j, factor in enumerate(series[: n + 1]):
                if factor != (0, 0):
                    real, imaginary = _times((a, -b), factor)
                    wave = real * sympy.cos(w * X) - imaginary * sympy.sin(w * X)
                    weight = sympy.Rational(perm(n, j), perm(n - j + m, m))
                    terms.append(weight * X ** (n - j + m) * sympy.exp(r * X) * wave)
    return sympy.Add(*terms)
