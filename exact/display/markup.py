"""The HTML that every display is made of. A string is always text, never markup."""

from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

from exact.display.values import value_html
from exact.errors import InputError
from exact.model.units import Units

MOST_ROWS = 20
_LEFT = 'style="text-align: left; padding: .25em .6em"'


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def title(text: str, units: Units | None, notes: Iterable[str] = ()) -> str:
    measure = f", in {units.force} and {units.length}" if units else ""
    return f"<p><b>{escape(text)}</b>{escape(measure)}</p>" + "".join(map(paragraph, notes))


def _cell(value: Any) -> str:
    return "" if value is None else escape(value) if isinstance(value, str) else value_html(value)


def table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[Any]], total: int) -> str:
    """Only the rows that are shown are drawn from `rows`. A column of None is left out."""
    try:
        shown = [list(map(_cell, row)) for row in islice(rows, MOST_ROWS)]
    except InputError as error:  # results are lazy, so this is where one may prove too hard
        return paragraph(f"{caption}: {error.cause}.")
    if not shown:
        return ""
    kept = [n for n in range(len(columns)) if any(row[n] for row in shown)]
    head = "".join(f"<th {_LEFT}>{escape(columns[n])}</th>" for n in kept)
    body = "".join(
        "<tr>" + "".join(f"<td {_LEFT}>{row[n]}</td>" for n in kept) + "</tr>" for row in shown
    )
    caption += f": the first {len(shown)} of {total:,}" * (total > len(shown))
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f'{paragraph(caption)}<div style="overflow-x: auto">{grid}</div>'


def listing(
    caption: str, columns: Sequence[str], parts: Sequence[Any], row: Callable[[Any], Sequence[Any]]
) -> str:
    return table(caption, columns, map(row, parts), len(parts))
