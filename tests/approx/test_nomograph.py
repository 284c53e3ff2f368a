from itertools import product

import numpy as np
import pytest

import exact
from approx.nomograph import chart
from crosscheck.output.figures.alignment_chart import chart_figure, draw_scales
from crosscheck.output.figures.plots import canvas
from tests.beams import simple


def equation(couples, load, span, k, limit):
    if couples:
        return load * span * (1 - 4 * k**2) / (16 * 30e6 * limit)
    return load * span**2 * (3 * k - 4 * k**3) / (48 * 30e6 * limit)


def across(first, second, x):
    return x, np.interp(x, *zip(first, second, strict=True))


@pytest.mark.parametrize("couples", [False, True])
def test_a_straightedge_on_the_drawn_labels_gives_the_equations(couples):
    with canvas() as figure:
        axes = figure.subplots()
        draw_scales(axes, chart(30e6, couples, [500, 2e4], [200]), exact.Beam(**simple()))
    columns = {}
    for text in axes.texts:
        x, y = text.get_position()
        if text.get_text()[0].isdigit():
            top, _, bottom = text.get_text().replace(",", "").partition("/")
            columns.setdefault(x, []).append((float(top) / float(bottom or 1), y))
    upright = sorted(xs[0] for line in axes.lines if (xs := line.get_xdata())[0] == xs[1])
    left, right = upright.pop(1), upright.pop(-2)
    loads, spans, inertias, ks, limits = (
        [(value, (x, y)) for value, y in sorted(columns[key])]
        for x, key in zip(upright, sorted(columns), strict=True)
    )
    ruler = np.polyfit([y for _, (_, y) in inertias], np.log10([v for v, _ in inertias]), 1)
    for marks in product(loads[::3], spans[::3], ks, limits[::3]):
        values, (p, l, k, d) = zip(*marks, strict=True)
        _, y = across(across(p, l, left), across(k, d, right), upright[2])
        assert 10 ** np.polyval(ruler, y) == pytest.approx(equation(couples, *values), rel=1e-9)


@pytest.mark.parametrize("couples", [False, True])
def test_a_chart_stretches_to_unusual_values(couples):
    layout = chart(30e6, couples, [1e-3, 1e9], [7], [0.001, 0.499], [1e-5])
    for values in product([1e-3, 1e9], [7], [0.001, 0.499], [1e-5]):
        reading = layout.read(*values)
        assert reading.inertia == pytest.approx(equation(couples, *values), rel=1e-9)
        assert all(-1e-9 < y < 1 + 1e-9 for line in reading.lines for _, y in line)


def test_the_report_figure_is_the_same_each_time():
    figure = chart_figure()
    assert figure == chart_figure() and figure.name == "blodgett-nomograph"
    assert "68.75" in figure.caption  # 10,000 · 200² · (11/16) · 360/(48 · 30e6)
