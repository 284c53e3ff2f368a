"""The audit of Mazzarella's Table 1 and his example."""

import csv
from typing import Any

import sympy
from flint import fmpq

import exact
from approx import METHODS
from approx.mazzarella import coefficient, equation_1, table_entry
from crosscheck.auditing.papers.source import Paper, data_text, simple_span, symbols
from crosscheck.auditing.records import Claim, Gap, GeneralClaim, SourceAudit
from crosscheck.auditing.report import marked, tally_text
from crosscheck.comparison import compare
from crosscheck.output.document import Block, Cell, Paragraph, Table
from crosscheck.output.numbers import number_text, percent
from crosscheck.verdicts.printed import read_printed
from crosscheck.verdicts.verdict import Verdict
from exact import Beam, PointLoad, Real
from exact.model.assumptions import Assumptions
from exact.numbers.algebra import factored
from exact.numbers.scalars import file_text

_THIRDS = {"0.333": fmpq(1, 3), "0.667": fmpq(2, 3)}


def _table_claims(rows: list[list[str]], thirds: bool) -> list[list[Claim]]:
    def heading(text: str) -> fmpq:
        return _THIRDS[text] if thirds and text in _THIRDS else read_printed(text).value

    cells = {
        (i, j): read_printed(text)
        for i, row in enumerate(rows[1:-1], 1)
        for j, text in enumerate(row[1:-1], 1)
    }
    around = {"to its left": (0, -1), "to its right": (0, 1), "above": (-1, 0), "below": (1, 0)}
    return [
        [
            Claim.judged(
                "mazzarella",
                f"Table 1, c = {row[0]}, k = {k}",
                cells[i, j],
                Real.of(coefficient(heading(row[0]), heading(k))),
                [
                    (w, cells[i + a, j + b])
                    for w, (a, b) in around.items()
                    if (i + a, j + b) in cells
                ],
            )
            for j, k in enumerate(rows[0][1:-1], 1)
        ]
        for i, row in enumerate(rows[1:-1], 1)
    ]


def _working(beam: Beam, at: fmpq) -> dict[str, Any]:
    values: dict[str, Any] = {"sum": 0, "unrounded sum": 0}
    for n, load in enumerate(beam.loads, 1):
        assert isinstance(load, PointLoad)
        true = coefficient(*table_entry(at / beam.length, load.at / beam.length))
        tabulated = fmpq((true * 10**4 + fmpq(1, 2)).floor(), 10**4)
        values |= {f"N{n}": true, f"PN{n}": load.value * tabulated}
        values["sum"] += load.value * tabulated
        values["unrounded sum"] += load.value * true
    values["deflection"] = values["sum"] * beam.length**3 / (6 * beam.segments[0].EI)
    return values


def _lumping() -> Table:
    beam = simple_span({"type": "distributed", "value": 1})
    errors = {
        n: compare(beam, ["mazzarella"], n).methods[0].relative_error for n in (1, 2, 4, 8, 16)
    }
    return Table(
        ["sections", *map(str, errors)],
        [["error", *(percent(error) for error in errors.values())]],
        "Lumping a uniform load over the whole span: error in the maximum deflection",
    )


def _derived() -> dict[str, Any]:
    load = {"type": "point", "at": "k*l", "value": "P"}
    return {
        order: exact.solve(simple_span(load, length="l", EI="EI", assume=[order])).deflection("c*l")
        for order in ("c < k", "c > k")
    }


def _corollary() -> GeneralClaim:
    """N is concave in k, so by Jensen's inequality a load does most at its centre of gravity."""
    c, k = symbols("c k")
    branches = {k - c: equation_1(c, k), c - k: equation_1(k, c)}
    bends = [
        Assumptions().given([order, 1 - c, 1 - k]).sign(n.diff(k, 2))
        for order, n in branches.items()
    ]
    kink = sympy.expand((equation_1(c, k) - equation_1(k, c)).diff(k).subs(k, c))
    curvatures = " and ".join(file_text(factored(n.diff(k, 2))) for n in branches.values())
    return GeneralClaim(
        "mazzarella",
        "lumping",
        "Lumping a downward distributed load overestimates the deflection.",
        "proved" if bends == [-1, -1] and kink == 0 else "tested",
        f"On the two sides of c, ∂²N/∂k² is {curvatures}, both negative, and ∂N/∂k does not jump. "
        "So N is concave in k, and Jensen's inequality gives the claim at every point.",
    )


def audit() -> SourceAudit:
    paper = Paper("mazzarella")
    rows = list(csv.reader(data_text("mazzarella-table-1.csv").splitlines()))
    grid = _table_claims(rows, thirds=True)
    cells = [claim for row in grid for claim in row]
    literal = [claim for row in _table_claims(rows, thirds=False) for claim in row]
    false_alarms = sum(
        a.verdict == Verdict.WRONG != b.verdict for a, b in zip(literal, cells, strict=True)
    )
    beam, at = paper.beam("example"), fmpq(paper.data["at"])
    working = _working(beam, at)
    true = exact.solve(beam).deflection.at(at)
    what = f"deflection at {at} in, inches"
    gaps = [
        Gap(
            "mazzarella",
            "mazzarella",
            f"{what}, by the formula",
            METHODS["mazzarella"](beam).at(at),
            true,
        ),
        Gap(
            "mazzarella",
            "mazzarella-table",
            f"{what}, with N to four places",
            Real.of(working["deflection"]),
            true,
        ),
    ]

    def arithmetic() -> list[Block]:
        body: list[list[str | Cell]] = [
            [row[0], *map(marked, claims), row[-1]]
            for row, claims in zip(rows[1:-1], grid, strict=True)
        ]
        return [
            Table(
                rows[0],
                [*body, rows[-1]],
                "Table 1 as printed, with the right value under each bad cell",
            ),
            Paragraph(
                f"Its {len(cells)} cells: {tally_text(cells)}. The heading 0.333 is read as 1/3; "
                f"taken literally it would accuse {false_alarms} more cells. The headings at the "
                "right and the bottom read the same cells for the mirrored beam."
            ),
        ]

    def accuracy() -> list[Block]:
        sums = [number_text(working[name], 8) for name in ("sum", "unrounded sum")]
        text = f"ΣP·N is {sums[0]} with N to four places, and {sums[1]} with N unrounded."
        return [Paragraph(text), _lumping()]

    findings = [
        f"Mazzarella's Table 1 has {len(cells)} cells: {tally_text(cells)}.",
        f"On Mazzarella's example his formula has an error of {percent(gaps[0].relative_error)}. "
        f"With N rounded to four places it is {percent(gaps[1].relative_error)}.",
    ]
    claims = cells + paper.claims(working)
    return SourceAudit(
        "mazzarella",
        paper.heading,
        claims,
        gaps,
        findings,
        None,
        paper.setting,
        arithmetic,
        accuracy,
        paper.formulas(_derived()),
        [_corollary()],
    )
