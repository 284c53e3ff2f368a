import pytest
import sympy

import exact
from crosscheck.answers.sizing import size
from tests.beams import ROOT, beam, cantilever, couple, point, simple, spread, support

FLOOR = ROOT / "examples" / "floor-beam.toml"


def required(cli, *arguments):
    found = cli("size", *arguments, "--json").json["required_I"]
    return [sympy.sympify(found[key]["exact"]) for key in ("midspan", "maximum")]


@pytest.mark.parametrize("limit", ["1/400", "L/400", "0.0025"])
@pytest.mark.parametrize("inertia", [{}, {"I": 77}, {"I": "I"}])
def test_handbook_formulas_for_an_end_couple(cli, limit, inertia):
    table = simple(couple(0, "C"), length=10, E=5, **inertia)
    found = required(cli, table, "--limit", limit, "--set", "C=2")
    assert found == [sympy.Rational(1600, 16), 1600 / (9 * sympy.sqrt(3))]


def test_units(cli):
    table = simple(point("1 m", "48 N"), length="2 m", E="1 Pa")
    assert required(cli, table) == [4 * 360] * 2
    assert required(cli, table, "--length-unit", "cm") == [4 * 360 * 100**4] * 2


def test_a_cantilever_is_measured_on_its_length():
    result = size(cantilever(point(1, -1), E=1), "1/48")
    assert (result.midspan.exact, result.maximum.exact) == (5, 16)
    assert "whole length" in " ".join(result.notes)


def test_steps_in_inertia_keep_their_ratio():
    def stepped(inertia):
        half = {"from": 0, "to": 0.5, "I": 2 * inertia}
        return cantilever(spread(1), E=3, I=inertia, segments=[half])

    needed = size(stepped(7), "1/360").maximum.exact
    assert exact.solve(stepped(needed)).max_deflection.value == sympy.Rational(1, 360)


def test_steps_and_plot(cli, tmp_path):
    run = cli("size", FLOOR, "--steps", "--plot", "chart.svg", "--json")
    rows = run.json["steps"][0]["rows"]
    # 5wL³/(384E) and −CL/(16E), each over the limit.
    assert [row[-1]["exact"] for row in rows[2:4]] == ["108", "-162/5"]
    assert "loads[3]" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        *((simple(E=1), [f"--limit={v}"], "--limit") for v in ("0", "-1/3", "L/0", "a", "1 in")),
        (simple(), [], "without E"),
        (simple(E="E"), [], "--set"),
        (cantilever(E=1), ["--plot", "chart.svg"], "Leave out --plot"),
        *((simple(E=1, **{key: 1}), [], "proportional") for key in ("axial", "GA", "foundation")),
        (simple({"type": "curvature", "value": 1}, E=1), [], "proportional"),
        (beam(1, [support(0, "fixed", settlement=1)], [], E=1), [], "proportional"),
        (beam(1, [support(0, "pin", kr=1)], [], E=1), [], "proportional"),
    ],
)
def test_refusals(cli, table, options, words):
    run = cli("size", table, *options)
    assert run.status == 2 and words in run.err
