"""How a table spells its numbers."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from exact.errors import InputError, quoted
from exact.model.expression import plain_notation
from exact.model.files import Numeral

_PLAIN = re.compile(r"-?(?:\d+|\d*\.(?:\d{1,2}|\d{4,})|0?\.\d{3})", re.ASCII)
_TIMES_TEN = r"(?:[*xX]\s*10(?:\^\s*[({]?|(?=-))([+-]?\d{1,4})[)}]?)"
_NUMBER = re.compile(
    rf"([+-]?) ?(\d[\d.,' ]*?|[.,]\d+) ?(?:[eE]([+-]?\d+)|{_TIMES_TEN})? ?(%?)", re.ASCII
)
_FRACTION = re.compile(r"[+-]?(?:\d+[ -])?\d+ ?/ ?0*[1-9]\d*", re.ASCII)
_WITH_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+)(?:\.\d*)?", re.ASCII)
_WITH_COMMA = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d+)?", re.ASCII)
_POWER_IN_WORDS = re.compile(
    r"(?<![\w.])[xX]?10(?:\^\s*[({]?|(?=-\d))([+-]?\d{1,3})|\b1?[eE]([+-]\d{1,3})\b"
)
_GAP = re.compile(r"(?:[-—―‒_.…*]*|n/?a|n\.a\.|nil)", re.IGNORECASE)


class Spelling(NamedTuple):
    """A cell's digits as they read with a decimal point, and with a decimal comma."""

    with_point: str | None
    with_comma: str | None
    power: int | None = None
    times_ten: bool = False  # the power is written out, and not with an e


def cleaned(text: str) -> str:
    """The text without typesetting, emphasis, footnote marks or a spreadsheet's quoting."""
    text = re.sub(r"(?<=\d)(?=[¼½¾⅐-⅞])", " ", text.replace("\\times", "×"))
    text = unicodedata.normalize("NFKC", plain_notation(text)).replace("⁄", "/").replace("’", "'")
    text = re.sub(r'^="(.*)"$', r"\1", " ".join(text.split())).replace("‐", "-")
    return text.replace("$", "").lstrip("*_`'\u200b").rstrip("*_`†‡\u200b").strip()


def is_gap(text: str) -> bool:
    """Whether a cell is blank or dashed."""
    return not text or (not text[-1].isdigit() and bool(_GAP.fullmatch(cleaned(text))))


@lru_cache(4096)
def spelling(text: str) -> Spelling | None:
    """None if the text is not a number."""
    if _PLAIN.fullmatch(text):
        return Spelling(text, None if "." in text else text)
    if len(text) > 400:
        return None
    text = re.sub(
        r"^\(([^-+].*)\)$|^([^-+].*)-$", r"-\1\2", cleaned(text)
    )  # accountants' negatives
    if _FRACTION.fullmatch(text):
        return Spelling(text, text)
    number = _NUMBER.fullmatch(text)
    if not number:
        return None
    sign, digits, exponent, times_ten, percent = number.groups("")
    point = sign + re.sub("[,' ]", "", digits) if _WITH_POINT.fullmatch(digits) else None
    comma = (
        sign + re.sub("[.' ]", "", digits).replace(",", ".")
        if _WITH_COMMA.fullmatch(digits)
        else None
    )
    written = exponent or times_ten
    power = int(written or 0) - 2 * len(percent) if written or percent else None
    return Spelling(point, comma, power, bool(times_ten)) if point or comma else None


def power_named_in(text: str) -> int | None:
    """A power of ten in a heading or a note, such as "A (×10⁻³)"."""
    found = _POWER_IN_WORDS.search(cleaned(text[:400]))
    return int(found[1] or found[2]) if found else None


class Notation:
    """A table's decimal mark. It matters only for cells such as 1,234, which read both ways."""

    def __init__(self, cells: Iterable[str], mark: str | None) -> None:
        self._given = mark
        self._marks: set[str] = set()
        for text in () if mark else cells:
            forms = None if isinstance(text, Numeral) else spelling(text)
            if forms and not (forms.with_point and forms.with_comma):
                self._marks.add("." if forms.with_point else ",")
        self.mark = mark or ("," if self._marks == {","} else ".")

    def read(self, text: str) -> tuple[str, Spelling]:
        """The cell's digits with a decimal point, and the rest of its spelling."""
        forms = spelling(text)
        if forms is None:
            raise InputError(
                f"{quoted(text)} is not a number", "Correct it, or put a dash there to skip it"
            )
        point, comma = forms[:2]
        if point and (isinstance(text, Numeral) or not comma or point == comma):
            return point, forms
        if comma and not point:
            return comma, forms
        assert point and comma
        # With nothing else to go on, 1.234 is what it seems; 1,234 is not obviously anything.
        if self._given or len(self._marks) == 1 or (not self._marks and "," not in text):
            return (point if self.mark == "." else comma), forms
        raise InputError(
            f"{quoted(text)} is ambiguous: it may be {point} or {comma}",
            "Say which with --decimal-mark . or --decimal-mark ,",
        )
