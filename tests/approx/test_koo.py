"""Koo's procedure and finite differences, against the paper and against known errors."""

import pytest
from hypothesis import given
from sympy import Rational as R

import exact
from approx import METHODS, OutOfScope, koo
from crosscheck import compare
from crosscheck.strategies import beams, simple_spans
from tests.beams import KOO, KOO_EI, beam, cantilever, couple, point, simple, spread, support


def error(model):
    return compare(model, ["koo"]).methods[0].relative_error


def test_both_steps_and_the_appendix_of_the_example():
    span, first, second = koo.stages(exact.load(KOO))
    assert [y * KOO_EI for y in first.deflections] == [0, 2004, 3432, 2940, 0]
    expected = [R(text) for text in ("3587.4375", "3554.4375", "3334.6875")]
    assert [y * KOO_EI for y in second.deflections[1:-1]] == expected
    assert koo.appendix(span, first.xs).constants == [-60, -60, -72]
    assert koo.appendix(span, first.xs).moments == [-76, 32, 80, 68, -16]
    assert koo.appendix(span, second.xs).moments[1:-1] == [R("83.75"), 83, R("77.75")]


def test_repeating_the_zoom_never_corrects_step_1():
    span, _, stage = koo.stages(exact.load(KOO))
    for _ in range(8):
        best = max(range(1, 4), key=stage.deflections.__getitem__)
        n = best if stage.deflections[best + 1] > stage.deflections[best - 1] else best - 1
        stage = span.stage(koo.grid(*stage.xs[n : n + 2], 4), *stage.deflections[n : n + 2])
    assert abs(max(stage.deflections) * KOO_EI - R("3597.4183")) < R("0.0001")


@pytest.mark.parametrize(
    ("method", "errors"),
    [
        ("finite-difference", ["66", "-43.5", "-40.875", "-25.21875"]),
        ("finite-difference-harmonic", ["306", "76.5", "19.125", "4.78125"]),
    ],
)
def test_errors_at_the_step(method, errors):
    found = [
        METHODS[method](exact.load(KOO), n).at(12).exact * KOO_EI - 3366 for n in (4, 8, 16, 32)
    ]
    assert found == [R(text) for text in errors]


def test_a_central_load_comes_out_an_eighth_high():
    assert error(simple(point(0.5, 1))).exact == R(1, 8)


def test_the_interval_follows_the_larger_neighbour():
    lefts = [koo.stages(exact.Beam(**simple(point(at, 1))))[2].xs[0] for at in (0.2, 0.8)]
    assert lefts == [R(1, 4), R(1, 2)]


def test_step_1_wins_when_the_rule_picks_the_wrong_interval():
    assert METHODS["koo"](simple(couple(0, 1), couple(1, 1))).peak.x.exact == R(1, 4)


def test_settlement_moves_the_end_values():
    settled = beam(1, [support(0, settlement=1), support(1, settlement=3)], [])
    assert METHODS["finite-difference"](settled).at(R(1, 2)).exact == 2


@given(beams(["couples", "ramps", "polynomials"]))
def test_the_appendix_gives_the_moments_of_statics(model):
    table = model.to_mapping() | {"supports": [support(0), support(model.length)]}
    span, *stages = koo.stages(exact.Beam(**table))
    for stage in stages:
        assert koo.appendix(span, stage.xs).moments[1:-1] == stage.moments


@given(simple_spans(steps=False))
def test_error_on_uniform_spans_stays_within_that_of_a_central_load(model):
    assert -0.03 < float(error(model)) <= 0.125


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (cantilever(point(1, 1)), "1 support"),
        (beam(2, [support(0), support(1)], [spread(1)]), "overhang"),
        (beam(1, [support(0, "fixed"), support(1)], [spread(1)]), "holds rotation"),
        (simple(spread(1), GA=1), "shear deformation"),
    ],
)
@pytest.mark.parametrize("method", ["koo", "finite-difference", "mazzarella"])
def test_declines_with_the_reason(method, model, reason):
    with pytest.raises(OutOfScope, match=f"{method} declines.*{reason}"):
        METHODS[method](model)
