from pathlib import Path
from typing import Any

import sympy
from flint import fmpq

import exact
from approx import Estimate, Method, finite_difference
from crosscheck.discretization.expansion import error_expansion

KOO = Path(__file__).parents[3] / "examples" / "koo.toml"
L, EI, w, P, A, B, h = sympy.symbols("L EI w P A B h")


def span(length: Any, load: dict[str, Any], **stiffness: Any) -> dict[str, Any]:
    supports = [{"at": 0, "type": "pin"}, {"at": length, "type": "roller"}]
    return {"length": length, "supports": supports, "loads": [load]} | (stiffness or {"EI": 1})


def plain(formula: Any) -> Any:
    return formula.xreplace({s: sympy.Symbol(s.name) for s in formula.free_symbols})


def test_a_uniform_load_in_symbols() -> None:
    beam = span("L", {"type": "distributed", "value": "w"}, EI="EI")
    found = error_expansion(beam, "finite-difference", "L/2")
    assert plain(found.formula) == w * L**2 * h**2 / (96 * EI)
    assert found.order == 2
    assert found.confirmed_on and not set(found.confirmed_on) & set(found.derived_from)


def test_the_mean_stiffness_costs_an_order_on_koos_beam() -> None:
    beam = exact.load(KOO)
    mean = error_expansion(beam, "finite-difference", 12)
    assert (mean.order, error_expansion(beam, "finite-difference-harmonic", 12).order) == (1, 2)
    # The wrong curvature at the step acts over h, as a kink that moves mid-span by L/4 of itself.
    moment, stiff = -46 + 10 * 3 + 4 * 6 + 24 * 3, sympy.Rational(29_000 * 540, 144)
    excess = moment * (1 / (stiff * 3 / 4) - (1 / stiff + 2 / stiff) / 2)
    assert sympy.expand(mean.formula).coeff(h, 1) == excess * 6


def test_a_step_in_symbols() -> None:
    halves = [{"from": 0, "to": "L/2", "EI": "A"}, {"from": "L/2", "to": "L", "EI": "B"}]
    beam = span("L", {"type": "point", "at": "L/2", "value": "P"}, segments=halves)
    first = sympy.expand(plain(error_expansion(beam, "finite-difference", "L/2").formula)).coeff(h)
    assert sympy.cancel(first - P * L**2 / 16 * (2 / (A + B) - (1 / A + 1 / B) / 2)) == 0


def test_a_load_between_nodes_has_a_formula_for_each_class() -> None:
    beam = span(1, {"type": "point", "at": "1/3", "value": 1})
    found = error_expansion(beam, "finite-difference", "1/2")
    assert [c.remainder for c in found.between] == [1, 2, 3, 4, 5]
    n, a = 104, sympy.Rational(1, 3)
    nodes = [sympy.Rational(i, n) for i in range(n)]
    summed = sum(min(x * (1 - a), a * (1 - x)) * min(x, 1 - x) / (2 * n) for x in nodes)
    formula: Any = found.between[n % 6 - 1].formula
    assert formula.subs(h, nodes[1]) == summed - a * (3 - 4 * a**2) / 48


def test_no_formula_is_claimed_where_none_holds() -> None:
    load = {"type": "distributed", "value": 1}

    def drifting(beam: exact.Beam, n: int) -> Estimate:
        """Follows a polynomial on small grids only."""
        if n < 20:
            return finite_difference.run(beam, n)
        return Estimate.from_nodes([fmpq(0), fmpq(1)], [fmpq(1, 2**n)] * 2)

    for beam, method, at in (
        (span(1, load, EI="1 + x"), "finite-difference", "1/2"),
        (span(1, load), "finite-difference", "1/pi"),
        (span(1, load), Method("drifting", "", drifting, 4), "1/2"),
    ):
        found = error_expansion(beam, method, at)
        assert found.formula is None
        assert "No formula was confirmed" in str(found.blocks())
