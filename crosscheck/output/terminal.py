"""Blocks as plain text. Numbers are never wrapped or cut."""

import textwrap
from collections.abc import Iterable

from crosscheck.output.document import (
    Block,
    Bullets,
    Code,
    Formula,
    Heading,
    Paragraph,
    Table,
    as_cell,
    visible,
)

_WIDTH = 100


def _wrapped(text: str, first: str = "") -> str:
    return textwrap.fill(
        visible(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table(table: Table) -> str:
    rows = [[visible(as_cell(cell).text) for cell in row] for row in (table.columns, *table.rows)]
    widths = [min(max(map(len, column)), 60) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([visible(table.caption)] * bool(table.caption) + lines)


def to_text(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Heading | Paragraph):
            parts.append(_wrapped(block.text))
        elif isinstance(block, Bullets):
            parts.append("\n".join(_wrapped(item, "- ") for item in block.items))
        elif isinstance(block, Table):
            parts.append(_table(block))
        elif isinstance(block, Code | Formula):
            parts.append("\n".join(map(visible, block.text.splitlines())))
    return "\n\n".join(parts)
