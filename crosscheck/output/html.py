"""A document as a page that needs no network and no script."""

import re
from functools import cache

import jinja2

from crosscheck.output.document import Document, Heading, as_cell, visible


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("crosscheck.output", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: (
            visible(value) if isinstance(value, str) and not hasattr(value, "__html__") else value
        ),
    )
    environment.filters["cell"] = as_cell
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["anchor"] = lambda text: re.sub(r"\W+", "-", text.lower()).strip("-")
    return environment.get_template("page.html.jinja")


def to_html(document: Document, figure_prefix: str) -> str:
    sections = [b.text for b in document.blocks if isinstance(b, Heading) and b.level == 2]
    return _template().render(document=document, sections=sections, prefix=figure_prefix)
