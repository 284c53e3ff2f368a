"""An influence line."""

from exact.display.markup import table, title
from exact.display.solutions import curve_html
from exact.influence.line import InfluenceLine
from exact.model.layout import Layout
from exact.numbers.scalars import file_text


def line_html(line: InfluenceLine, layout: Layout) -> str:
    name = f"Influence line of the {line.effect.replace('_', ' ')} at {file_text(line.x)}"
    html = title(name, line.beam.units, line.notes)
    html += curve_html("For a unit load down at x", layout, lambda: line.branches, line.at)
    if line.effect == "shear":  # the line jumps there
        rows = ([x, line.at(x)] for x in [line.x])
        html += table("With the load on the section itself", ["x", "value"], rows, 1)
    return html
