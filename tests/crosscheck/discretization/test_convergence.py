import json
import math
from fractions import Fraction
from pathlib import Path
from typing import Any

import pytest
import sympy

from crosscheck.cli import main
from crosscheck.discretization.convergence import converge, converge_data
from exact import InputError

EXAMPLES = Path(__file__).parents[3] / "examples"
STUDY, KOO = str(EXAMPLES / "grid-study.csv"), str(EXAMPLES / "koo.toml")
UNIFORM = {
    "length": 1,
    "EI": 1,
    "supports": [{"at": 0, "type": "pin"}, {"at": 1, "type": "roller"}],
    "loads": [{"type": "distributed", "value": 1}],
}


@pytest.mark.parametrize("power", [0, -9, -300, 300])
def test_the_reference_study_at_any_scale(power: int) -> None:
    pairs = [(2, "0.96854"), (1, "0.97050"), (4, "0.96178")]
    study = converge_data([(h, f"{value}e{power}") for h, value in pairs])
    assert study.kind == "monotone"
    assert study.order == pytest.approx(1.78617, abs=5e-6)
    assert study.extrapolated == pytest.approx(0.97130 * 10.0**power, rel=5e-6, abs=0)
    assert study.gci == pytest.approx(0.00103083, abs=5e-9)


@pytest.mark.parametrize(
    ("steps", "values", "kind"),
    [
        ((4, 2, 1), (2, 5, 17), "diverging"),
        ((4, 2, 1), (1, 2, 3), "diverging"),
        ((4, 2, 1), (1, 1, 2), "diverging"),
        ((8, 2, 1), (1, 3, 4), "diverging"),  # a logarithm: the changes shrink, to no limit
        ((4, 2, 1), (1, 3, 2), "oscillating"),
        ((4, 2, 1), (2, 1, 1), "monotone"),
        ((4, 2, 1), (7, 7, 7), "exact"),
    ],
)
def test_sequences_with_no_order(steps: Any, values: Any, kind: str) -> None:
    study = converge_data(zip(steps, values, strict=True))
    assert (study.kind, study.order, study.gci) == (kind, None, None)
    assert study.extrapolated == (7 if kind == "exact" else None)


@pytest.mark.parametrize("order", [0.3, 1, 1.5, 2, 4.25])
@pytest.mark.parametrize("steps", [(1.1, 1, 0.2), (3, 1.3, 1)])
def test_unequal_ratios_recover_a_planted_power(steps: Any, order: float) -> None:
    study = converge_data([(h, 3 + h**order) for h in steps], exact=3)
    assert study.order == pytest.approx(order, rel=1e-9)
    assert study.extrapolated == pytest.approx(3, rel=1e-9)
    assert study.covered is True


def test_a_zero_finest_value_has_a_band_and_no_index() -> None:
    study = converge_data([(4, 15), (2, 3), (1, 0)], exact=5)
    assert (study.order, study.extrapolated, study.gci, study.covered) == (2, -1, None, False)


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(1, 1), (2, 2), (2, 2)], "three levels"),
        ([(1, 1), (2, 2), (2, 3), (4, 5)], "another value"),
        ([(0, 1), (2, 2), (4, 3)], "not positive"),
        ([(1, math.nan), (2, 2), (4, 3)], "not a finite number"),
    ],
)
def test_bad_data(pairs: Any, message: str) -> None:
    with pytest.raises(InputError, match=message):
        converge_data(pairs)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Nozzle study\n\nH;Value\n1;0,97050\n2;0,96854\n4;0,96178\n", "utf-8-sig"),
        ("value\th (m)\r\n0.96178\t4\r\n0.96854\t2\r\n9.7050E-01\t1\r\n", "utf-16"),
        ("| h | value |\n|---|---|\n| 1/4 | .9705 |\n| 1/2 | .96854 |\n| 1 | .96178 |\n", "utf-8"),
    ],
)
def test_tables_as_people_have_them(tmp_path: Path, text: str, encoding: str) -> None:
    (path := tmp_path / "study.txt").write_bytes(text.encode(encoding))
    assert converge_data(path).order == pytest.approx(1.78617, abs=5e-6)


def test_finite_differences_on_a_uniform_load() -> None:
    study = converge(UNIFORM, "finite-difference", at="1/2", tolerance="0.1%")
    for level in study.to_json()["levels"]:
        assert Fraction(level["error"]["exact"]) == Fraction(1, 96 * level["segments"] ** 2)
        assert level["node_norm"] == level["max_error"] == level["error"]
    assert (study.order, study.extrapolated, study.covered) == (2, 5 / 384, True)
    # An odd n is off by −(2·h² + 3·h⁴)/5 of the deflection, and an even n by 4·h²/5.
    assert study.search and (study.search.segments, study.search.is_least) == (21, True)


def test_norms_see_between_the_nodes_of_finite_elements() -> None:
    # Within an element, the error is the deflection of a fixed-ended span of length h.
    study = converge(UNIFORM, "finite-element", at="1/2", segments=(2, 4, 8))
    level, t = study.levels[0], sympy.Symbol("t")
    bubble = t**2 * (1 - t) ** 2 / (24 * 2**4)
    assert study.kind == "exact"
    assert level.max_norm and level.max_norm.exact == bubble.subs(t, sympy.S.Half)
    true_norm = math.sqrt(sympy.integrate(bubble**2, (t, 0, 1)))
    assert level.l2_norm and float(level.l2_norm) == pytest.approx(true_norm, rel=0.1)
    assert float(study.orders("l2_norm")[-1] or 0) == pytest.approx(4)


def test_two_levels_give_errors_and_no_verdict() -> None:
    study = converge(UNIFORM, "finite-difference", segments=(8, 4))
    assert (study.kind, study.order, study.covered) == (None, None, None)
    assert study.to_json()["levels"][1]["observed_order"]["error"] == 2


def test_the_command_writes_files_that_it_reads_back(tmp_path: Path, capsys: Any) -> None:
    table, plot = tmp_path / "levels.csv", tmp_path / "errors.svg"
    words = [KOO, "--at", "12", "--segments", "16,32,64", "--csv", str(table), "--plot", str(plot)]
    assert main(["converge", *words, "--json"]) == 0
    first = json.loads(capsys.readouterr().out)
    assert main(["converge", "--data", str(table), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["order"] == pytest.approx(first["order"])
    assert "L2 norm" in plot.read_text()
    assert main(["converge", "--data", str(table), "--csv", str(table)]) == 2
    assert "never overwritten" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "one source"),
        ([KOO, "--method", "koo"], "no grid to refine"),
        ([KOO, "--segments", "4,8,100001"], "100,000"),
        ([KOO, "--segments", "4,x"], "list of counts"),
        ([KOO, "--tolerance", "0"], "not positive"),
        ([KOO, "--at", "0", "--tolerance", "1%"], "no relative error"),
        (["--data", STUDY, "--expansion"], "no meaning"),
    ],
)
def test_refusals(words: list[str], message: str, capsys: Any) -> None:
    assert main(["converge", *words]) == 2
    assert message in capsys.readouterr().err
