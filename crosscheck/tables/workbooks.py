"""An xlsx workbook as rows of text. Each number appears as its format shows it."""

import io
import math
import re
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import openpyxl
from flint import fmpq

from crosscheck.tables.archives import check_archive
from crosscheck.tables.sheets import Sheet, too_many_cells
from exact.errors import MAX_CELLS, InputError, unknown_name
from exact.model.files import Numeral
from exact.numbers.decimals import fixed, leading_place, parse_decimal, significant

_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_LONGEST_FORMAT, _MOST_ROWS = 255, 2**20  # as in Excel
_GENERAL_DIGITS = 10  # the most that a cell in the General format shows


class Shown(Numeral):
    """`stored` is the number behind the text. If `fixed`, a format has set its precision."""

    stored: str
    fixed: bool


def _without_zeros(text: str, keep: int = 0) -> str:
    digits, mark, power = text.partition("e")
    whole, _, decimals = digits.partition(".")
    decimals = decimals.rstrip("0").ljust(keep, "0")
    return whole + "." * bool(decimals) + decimals + mark + power


def _formatted(value: fmpq, pattern: str) -> tuple[str, bool]:
    sections = _LITERALS.sub("", pattern[:_LONGEST_FORMAT]).split(";")
    code = (
        sections[1]
        if value < 0 and len(sections) > 1 and re.search("[0#]", sections[1])
        else sections[0]
    )
    if fraction := re.search(r"/\s*(\?+|#+|\d+)", code):
        ratio = Fraction(int(value.p), int(value.q))
        if fraction[1].isdigit() and int(fraction[1]):
            return str(Fraction(round(ratio * int(fraction[1])), int(fraction[1]))), True
        return str(ratio.limit_denominator(10 ** len(fraction[1]) - 1)), True
    shape = re.search(r"(?=\.?[0#?])[0#?,]*?(?:\.(0*)([#?]*))?(,*)([eE][+-]0+)?(?![0#?,.])", code)
    if not shape:
        return _without_zeros(significant(value, _GENERAL_DIGITS)), False
    least, optional = len(shape[1] or ""), len(shape[2] or "")
    if shape[4]:
        power = leading_place(value) if value else 0
    else:
        power = 3 * len(shape[3]) - 2 * ("%" in code)  # trailing commas count in thousands
    digits = _without_zeros(fixed(value / fmpq(10) ** power, least + optional), least)
    return digits + ("%" if "%" in code else f"e{power}" if power else ""), not optional


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if isinstance(value, float) and not math.isfinite(value):
        cause = "the number passes a spreadsheet's limit of about 1e308"
        raise InputError(cause, "Correct it, or store it as text", f"cell {cell.coordinate}")
    # Spreadsheets keep 15 digits, and round for display from those.
    stored = _without_zeros(significant(parse_decimal(repr(value)) or fmpq(0), 15))
    text, is_fixed = _formatted(parse_decimal(stored) or fmpq(0), cell.number_format or "General")
    shown = Shown(text)
    shown.stored, shown.fixed = Numeral(stored), is_fixed
    return shown


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # the recorded size is often wrong
    rows: list[list[str]] = []
    cells = 0
    for row in sheet.iter_rows():
        cells += len(row) or 1
        if cells > 3 * MAX_CELLS or len(rows) >= _MOST_ROWS:
            raise too_many_cells()
        rows.append([_text(cell) for cell in row])
    return rows


def _sheets(data: bytes, wanted: str | None, grid: bool) -> Iterator[Sheet]:
    check_archive(data, grid)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    names = [sheet.title for sheet in book.worksheets]
    if wanted is not None and wanted not in names:
        raise unknown_name("sheet", wanted, names)
    for name in [wanted] if wanted else names:
        rows = _rows(book[name])
        if not any(map(any, rows)):
            continue
        if not all(map(all, rows)):  # a formula that was never worked out looks like a blank
            formulas = _rows(openpyxl.load_workbook(io.BytesIO(data), read_only=True)[name])
            for row, written in zip(rows, formulas, strict=True):
                row[:] = [value or formula for value, formula in zip(row, written, strict=True)]
        others = not wanted and len(names) > 1
        notes = [f"The sheet {name!r} was read; --sheet chooses another."] * others
        yield Sheet(rows, list(range(1, len(rows) + 1)), notes=notes)


def workbook_sheets(data: bytes, wanted: str | None, grid: bool = False) -> Iterator[Sheet]:
    sheets = _sheets(data, wanted, grid)
    while True:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles and extensions
                sheet = next(sheets, None)
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its ZIP and XML readers raise
            raise InputError(
                f"the file is not a readable xlsx workbook ({type(error).__name__})",
                "Save it again as xlsx or CSV",
            ) from None
        if sheet is None:
            return
        yield sheet
