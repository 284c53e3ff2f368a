"""The audit against values that were worked out separately from the papers' numbers."""

import json
from collections import Counter
from functools import cache

import pytest
from sympy import Rational as R

import crosscheck
from tests.beams import agrees


@cache
def audited(paper):
    return crosscheck.audit(paper)


def having(verdict, claims):
    return {claim.printed: claim.right for claim in claims if claim.verdict == verdict}


def test_koo_misprints():
    claims = audited("koo").claims
    assert having("wrong", claims) == {
        "174.9735": "174.9375",
        "185.75": "186.75",
        "-3554.3750": "-3554.4375",
        "0.775": "0.774",
    }
    assert having("truncated", claims) == {"0.791": "0.792"}
    assert not having("last-digit", claims)


def test_koo_gap():
    (gap,) = audited("koo").errors
    assert agrees(gap.exact.exact, "0.773768632", 9)
    assert round(float(gap.relative_error), 6) == 0.023187


def test_mazzarella_table_1():
    cells = [claim for claim in audited("mazzarella").claims if "Table 1" in claim.where]
    counts = Counter(claim.verdict for claim in cells)
    assert counts == {"match": 243, "truncated": 1, "last-digit": 1, "wrong": 2}
    assert {c.where[9:]: c.computed.exact for c in cells if c.verdict == "wrong"} == {
        "c = 0.30, k = 0.45": R("0.1002375"),
        "c = 0.95, k = 0.375": R("0.01606640625"),
    }


def test_mazzarella_example():
    result = audited("mazzarella")
    assert {c.verdict for c in result.claims if "Example" in c.where} == {"match"}
    formula, table = result.errors
    assert formula.approx.decimal() == formula.exact.decimal() == "0.444997971602434"
    assert table.relative_error.exact == R("1523.8") / R("1523.5") - 1


def test_command_writes_the_three_reports(cli, tmp_path):
    run = cli("audit", "mazzarella", "--json", "--out", "out")
    assert run.status == 0
    assert set(run.json["claims"][0]) == {
        "paper",
        "where",
        "printed",
        "computed",
        "verdict",
        "hint",
    }
    assert json.loads((tmp_path / "out/audit-mazzarella.json").read_text()) == run.json
    page = (tmp_path / "out/audit-mazzarella.html").read_text(encoding="utf-8")
    assert '<td class="wrong">0.0999<small>wrong, should be 0.1002</small>' in page
    assert "**0.0168**" in (tmp_path / "out/audit-mazzarella.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("arguments", [["mazzarella"], ["mazzarela"], ["--digits", "0"]])
def test_a_failed_run_leaves_the_earlier_report_whole(cli, tmp_path, arguments):
    (tmp_path / "audit-mazzarella.html").write_text("earlier")
    (tmp_path / "audit-mazzarella.json").mkdir()  # so that the last file cannot be written
    run = cli("audit", *arguments, "--out", ".")
    assert run.status == 2 and len(run.err.splitlines()) == 1
    assert (tmp_path / "audit-mazzarella.html").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2
