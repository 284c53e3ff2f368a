"""The limits of a TOML or JSON file, checked on its outline before it is parsed.

A parser takes many seconds over 20 MB, and quadratic time over a long integer or a dotted key.
These checks refuse only what is certainly past a limit; the readers make the exact ones.
"""

import re

from exact.errors import (
    MAX_ASSUMPTIONS,
    MAX_DIGITS,
    MAX_JOINTS,
    MAX_LOADS,
    MAX_MEMBERS,
    MAX_NESTING,
    MAX_SEGMENTS,
    MAX_SUPPORTS,
    InputError,
    too_many_entries,
)
from exact.numbers.decimals import too_many_digits

_LISTS = {
    "assume": MAX_ASSUMPTIONS,
    "supports": MAX_SUPPORTS,
    "members": MAX_MEMBERS,
    "joints": MAX_JOINTS,
    "loads": MAX_LOADS,
    "segments": MAX_SEGMENTS,
    "hinges": MAX_SEGMENTS,
    "examples": MAX_LOADS,
    "printed": MAX_LOADS,
}
# The closing marks are optional, so that no text is scanned twice.
_PROSE = re.compile(
    rb'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'
    rb"|'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+"
)
_ENTRY = rb"(?:\{[^{}]*+\}|\[[^\[\]]*+\]|[^,\[\]{}]++)*+,"
_JOINT = rb"[^=\[\]{}]*+=\s*+(?:\{[^{}]*+\}|\[[^\[\]]*+\])"
_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_ANY_DIGITS = bytes.maketrans(b"123456789abcdefABCDEF", b"0" * 21)
_BRACKETS = bytes.maketrans(b"[{]}", b"(())")
_NOT_MARKS = bytes(set(range(256)) - set(b"[]{}.,=\n"))


def too_deep() -> InputError:
    return InputError(f"the file passes the limit of {MAX_NESTING} levels of nesting", "Flatten it")


def has_long_number(data: bytes) -> bool:
    return b"0" * (MAX_DIGITS + 1) in data.translate(_DIGITS)


def _check_depth(outline: bytes) -> None:
    marks = outline.translate(_BRACKETS, _NOT_MARKS)
    brackets = marks.translate(None, b".,=\n")
    if b"." * (MAX_NESTING + 1) in marks or b"(" * (MAX_NESTING + 1) in brackets:
        raise too_deep()
    for _ in range(MAX_NESTING):  # each round takes off the innermost level
        brackets = brackets.replace(b"()", b"")
    if b"()" in brackets:
        raise too_deep()


def _is_too_long(outline: bytes, key: bytes, limit: int) -> bool:
    inline = rb"%b\s*+[=:]\s*+[\[{](?:%b){%d}+\s*+[^\s\]}]" % (key, _ENTRY, limit)
    if re.search(inline, outline):
        return True
    if key == b"joints":
        return bool(re.search(rb"joints\s*+\](?:%b){%d}+" % (_JOINT, limit + 1), outline))
    # In an audit file, each example starts its lists afresh.
    parts = [outline] if key == b"examples" else re.split(rb"examples\s*+\]\]", outline)
    return any(part.count(key + b"]]") + part.count(key + b" ]]") > limit for part in parts)


def check_outline(text: str) -> None:
    data = text.encode(errors="replace")
    present = [key for key, limit in _LISTS.items() if len(data) > limit and key in text]
    for name in map(str.encode, present):
        data = re.sub(rb'"%b"(?<!\\"%b")(?=\s*+[=:\]])' % (name, name), name, data)
    outline = _PROSE.sub(b"", data)
    if b"0" * (MAX_DIGITS + 2) in outline.translate(_ANY_DIGITS, b"_"):  # hexadecimal too
        raise too_many_digits("a number in the file")
    _check_depth(outline)
    for key in present:
        if _is_too_long(outline, key.encode(), _LISTS[key]):
            raise too_many_entries(_LISTS[key], key)
