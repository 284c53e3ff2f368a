"""A formula's text as MathML and LaTeX.

Nothing is evaluated or reordered, so a misprinted formula still looks as it was printed.
"""

import ast
import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple

LONGEST = 1_500
# Brackets and roots stretch only in a font made for mathematics.
FONTS = "Cambria Math, STIX Two Math, Latin Modern Math, DejaVu Math TeX Gyre, Noto Sans Math, math"
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?|[^\W\d]\w*")
_GREEK_NAMES = "alpha beta gamma delta epsilon theta kappa lambda mu nu pi rho sigma tau phi omega"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεθκλμνπρστφω", strict=True))
_SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(5)


class Typeset(NamedTuple):
    mathml: str
    latex: str
    binding: int = _ATOM  # how tightly it holds together, which decides on brackets
    terms: tuple[str, ...] = ()  # of a sum, each with its sign

    @property
    def html(self) -> str:
        """A browser never breaks a <math> element across lines, so each term has its own."""
        terms = self.terms or (self.mathml,)
        return "<wbr/>".join(f'<math displaystyle="true">{term}</math>' for term in terms)


_MINUS, _PLUS = Typeset("<mo>−</mo>", "-"), Typeset("<mo>+</mo>", "+")
_DOT, _TIMES = Typeset("<mo>·</mo>", r"\cdot"), Typeset("<mo>×</mo>", r"\times")
_GAP = Typeset('<mspace width="0.17em"></mspace>', r"\,")


def _row(binding: int, *parts: Typeset) -> Typeset:
    mathml = "".join(part.mathml for part in parts)
    return Typeset(f"<mrow>{mathml}</mrow>", " ".join(part.latex for part in parts), binding)


def _bracketed(inner: Typeset, below: int = _ATOM + 1) -> Typeset:
    if inner.binding >= below:
        return inner
    return _row(_ATOM, Typeset("<mo>(</mo>", r"\left("), inner, Typeset("<mo>)</mo>", r"\right)"))


def _pair(tag: str, latex: str, binding: int, first: Typeset, second: Typeset) -> Typeset:
    mathml = f"<{tag}>{first.mathml}{second.mathml}</{tag}>"
    return Typeset(mathml, latex % (first.latex, second.latex), binding)


def _power(base: Typeset, exponent: Typeset) -> Typeset:
    return _pair("msup", "{%s}^{%s}", _POWER, _bracketed(base, _ATOM), exponent)


def _token(text: str) -> Typeset:
    if text[0] in ".0123456789":
        digits, _, power = text.partition("e")
        if not power:
            return Typeset(f"<mn>{digits}</mn>", digits)
        size = _token(power.lstrip("+-").lstrip("0") or "0")
        exponent = _row(_SUM, _MINUS, size) if power[0] == "-" else size
        return _row(_PRODUCT, _token(digits), _TIMES, _power(_token("10"), exponent))
    if indexed := re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W\d_]+))", text):
        name, index = _token(indexed[1]), _token(indexed[2] or indexed[3])
        return _pair("msub", "%s_{%s}", _ATOM, name, index)
    if text in _GREEK:
        return Typeset(f"<mi>{_GREEK[text]}</mi>", f"\\{text}")
    if text == "oo":
        return Typeset("<mi>∞</mi>", r"\infty")
    latex = text.replace("_", r"\_")
    return Typeset(f"<mi>{escape(text)}</mi>", rf"\mathrm{{{latex}}}" if text[1:] else latex)


def _call(name: str, arguments: Sequence[Typeset]) -> Typeset:
    inner = arguments[0]
    for argument in arguments[1:]:
        inner = _row(_SUM, inner, Typeset("<mo>,</mo>", ","), argument)
    if name == "sqrt":
        return Typeset(f"<msqrt>{inner.mathml}</msqrt>", rf"\sqrt{{{inner.latex}}}", _POWER)
    if name in ("abs", "Abs"):
        bar = "<mo>|</mo>"
        return _row(_ATOM, Typeset(bar, r"\left\lvert"), inner, Typeset(bar, r"\right\rvert"))
    return _row(_POWER, _token(name), _bracketed(inner))


def _sum(left: Typeset, sign: Typeset, right: Typeset) -> Typeset:
    term = f"<mi></mi>{sign.mathml}{right.mathml}"  # the blank keeps the sign's spacing
    return _row(_SUM, left, sign, right)._replace(terms=(*(left.terms or (left.mathml,)), term))


def _operation(operator: ast.operator, left: Typeset, right: Typeset) -> Typeset:
    match operator:
        case ast.Add():
            return _sum(left, _PLUS, right)
        case ast.Sub():
            return _sum(left, _MINUS, _bracketed(right, _PRODUCT))
        case ast.Mult():
            left, right = _bracketed(left, _PRODUCT), _bracketed(right, _PRODUCT)
            # Side by side, 2 and 3 would read as 23, and 2 and 1/3 as a mixed number.
            numeric = re.match(r"(<\w+>)*<mn>", right.mathml)
            return _row(_PRODUCT, left, _DOT if numeric else _GAP, right)
        case ast.Div():
            return _pair("mfrac", r"\frac{%s}{%s}", _FRACTION, left, right)
        case ast.Pow():
            return _power(left, right)
    raise ValueError("not arithmetic")


def _unsigned(node: ast.expr) -> ast.expr | None:
    """A product without its leading minus, which belongs before the whole fraction."""
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return operand
        case ast.BinOp(left, ast.Mult() | ast.Div() as operator, right) if rest := _unsigned(left):
            return ast.BinOp(rest, operator, right)
    return None


def _set(node: ast.expr, tokens: Sequence[str]) -> Typeset:
    if rest := _unsigned(node):
        return _row(_SUM, _MINUS, _bracketed(_set(rest, tokens), _PRODUCT))
    match node:
        case ast.Name(name):
            return _token(tokens[int(name[1:])])
        case ast.BinOp(left, operator, right):
            return _operation(operator, _set(left, tokens), _set(right, tokens))
        case ast.Call(ast.Name(name), [_, *_] as arguments, []):
            return _call(tokens[int(name[1:])], [_set(part, tokens) for part in arguments])
    raise ValueError("not arithmetic")


def typeset(text: str) -> Typeset | None:
    """None for text that is not arithmetic, or is too long to read as a formula."""
    tokens: list[str] = []

    def stand_in(token: re.Match[str]) -> str:
        # Python's parser would respell a number, and refuse a symbol named lambda.
        tokens.append(token[0])
        return f" _{len(tokens) - 1} "

    if len(text) > LONGEST:
        return None
    source = _TOKEN.sub(stand_in, text).replace("^", "**").strip()
    if not re.fullmatch(r"[-+*/(), _0-9]+", source):
        return None
    try:
        return _set(ast.parse(source, mode="eval").body, tokens)
    except (SyntaxError, ValueError, RecursionError):
        return None
