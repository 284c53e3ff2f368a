"""Beam files as people write them, and the errors for bad ones."""

import dataclasses
import json
import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import exact
from exact import Beam, DistributedLoad, InputError, PointLoad, Segment, Support
from tests.beams import KOO, beam, cantilever, couple, point, simple, spread, support

SI = {"force": "N", "length": "m"}


def value_of(text, **keys):
    return Beam(**cantilever(point(1, text), **keys)).loads[0].value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (0.1, R(1, 10)),
        ("1e-3", R(1, 1000)),
        ("-1/3", R(-1, 3)),
        ("1 + 2*3^2", 19),
        ("-2**2", -4),
        ("2^3^2", 512),
        ("2^-1", R(1, 2)),
        ("8/4/2", 1),
        ("sqrt(16) + abs(-1) + min(3, 2, 5) + max(1, 0)", 8),
        ("sin(pi/6)", R(1, 2)),
        ("−1.2×10⁻³", R(-12, 10000)),
        ("1_000", 1000),
        ("E*I", sympy.Symbol("E", positive=True) * sympy.Symbol("I", positive=True)),
    ],
)
def test_value(text, value):
    assert value_of(text) == value


@pytest.mark.parametrize(
    ("text", "newtons"),
    [
        ("2 kN", 2000),
        ("1 lbf", R("4.4482216152605")),  # exact by the definitions of the pound and of gravity
        ("1/2 kip", R("4448.2216152605") / 2),
        ("1 lb", R("4.4482216152605")),
        ("1 psi*in²", R("4.4482216152605")),
        ("3 MPa mm^2", 3),
        ("(1 + 1) kN-m/cm", 200_000),
    ],
)
def test_unit(text, newtons):
    assert value_of(text, units=SI) == newtons


def test_units_may_be_left_out_when_every_value_has_one():
    model = cantilever(point("2 m", "3 kN"), length="2000 mm", EI="8 kN*m^2")
    assert exact.solve(model).deflection("2 m") == 1000
    with pytest.raises(InputError, match="EI: '8' has no unit"):
        Beam(**model | {"EI": 8})


def test_a_segment_overrides_the_beam_and_gaps_take_the_beams_section():
    model = Beam(**cantilever(length=3, E=2, I=3, segments=[{"from": 1, "to": 2, "I": 5}]))
    assert [(s.from_, s.to, s.EI) for s in model.segments] == [(0, 1, 6), (1, 2, 10), (2, 3, 6)]


def test_a_beam_built_from_parts_is_immutable_and_equals_its_file():
    built = Beam(
        length=2,
        segments=[Segment(0, 2, EI=1)],
        supports=[Support(0, "fixed")],
        loads=[PointLoad(1, 0.5), DistributedLoad(value=2)],
    )
    assert built == Beam(**cantilever(point(1, "1/2"), spread(2), length=2))
    assert {built} == {pickle.loads(pickle.dumps(built))}
    with pytest.raises(dataclasses.FrozenInstanceError):
        built.length = 3


def segment(left, right):
    return {"from": left, "to": right, "EI": 1}


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (simple(lenght=1), "unknown key 'lenght'. Did you mean 'length'"),
        (simple({"type": "point", "at": 1, "vlaue": 1}), r"loads\[0\]: .* Did you mean 'value'"),
        (simple({"type": "pont"}), r"loads\[0\].type: .* Did you mean 'point'"),
        (simple({"type": ["point"]}), "unknown load type"),
        (simple({"type": "point", "at": 1}), "'value' is missing"),
        (simple(point(0, 1), point(2, 1)), r"loads\[1\].at: the position 2 is off the beam"),
        (simple(point(-1, 1)), "off the beam"),
        (simple(spread(1, 1, 0)), "reversed"),
        (simple(spread(1) | {"start": 1, "end": 2}), "given twice"),
        (simple(segments=[segment(0.5, 1), segment(0, 0.6)]), r"segments\[0\]: it overlaps"),
        (simple(segments=[segment(0, 0.5)]), "stiffness from 0.5 to 1 is missing"),
        (simple(EI=1, segments=[{"from": 0, "to": 1, "I": 2}]), "stiffness from 0 to 1 is missing"),
        (simple(EI=0), "EI: EI is 0. It must be greater than zero"),
        (simple(E=-1, I=-1), "E: E is -1"),
        (simple(E=1, I=1, EI=1), "given twice"),
        (simple(length=0), "length is 0"),
        (simple(point(1, float("nan"))), "not a finite number"),
        (simple(point(1, "inf")), "not a finite number"),
        (simple(point(1, True)), "not a number"),
        (simple(point(1, None)), "not a number"),
        (simple(point(1, "1/0")), "divides by zero"),
        (simple(point(1, "sqrt(-1)")), "not a finite real"),
        (simple(point(1, "(-8)^(1/3)")), "not a finite real"),
        (simple(point(1, "log(0)")), "not a finite real"),
        (simple(point(1, "1,5")), "decimal point"),
        (simple(point(1, "2x")), "with \\* for every product"),
        (simple(point(1, "x")), "cannot depend on x"),
        (simple(point(1, "__import__('os').getcwd()")), "unknown function"),
        (simple(point(1, "2 m"), units=SI), "wrong dimension"),
        (simple(point(1, "2 kg"), units=SI), "wrong dimension"),
        (simple(point(1, "2 kipp"), units=SI), "unknown unit"),
        (simple(point(1, "2 kN")), "declares no units"),
        (simple(units={"force": "m", "length": "m"}), "units: force: .*wrong dimension"),
        (simple(point(1, "9**9**9**9")), "10,000 digits"),
        (simple(point(1, "1e999999999")), "10,000 digits"),
        (simple(point(1, "exp(exp(99))")), "10,000 digits"),
        (simple(point(1, "exp(10^9*log(3))")), "10,000 digits"),
        (simple(spread("(1 + x)**1000000")), "degree passes the limit of 100"),
        (simple(point(1, "(" * 60 + "1" + ")" * 60)), "50 levels"),
        (simple(point(1, "1+" * 1000 + "1")), "2,000 characters"),
        (beam(1, [support(0)] * 2001, []), "limit of 2,000"),
        (beam(1, [support(1), support("2/2")], []), r"supports\[1\]: supports\[0\] is also at 1"),
        (beam(1, [support(0, "fixed", k=1)], []), "already holds deflection"),
        (beam(1, [support(0, "pin", rotation=1)], []), "leaves rotation free"),
        (beam(1, [support(0, "spring")], []), "no stiffness"),
        (beam(1, [support(0, "spring", k=-1)], []), "zero or more"),
        (beam(1, support(0), []), "not a list"),
        (beam(2, [support(1, "fixed")], [], hinges=[1]), "holds rotation on the hinge"),
        (beam(2, [support(1, kr=1)], [], hinges=[1]), "holds rotation on the hinge"),
        (cantilever(couple(1, 1), length=2, hinges=[1]), "couple on the hinge"),
        (cantilever(hinges=[1]), r"hinges\[0\]: .* at an end"),
    ],
)
def test_bad_beam(model, message):
    with pytest.raises(InputError, match=message):
        exact.solve(model)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings(tmp_path, encoding, newline):
    text = "# Träger\n" + KOO.read_text().replace("psi", "lbf/in²").replace(" = ", " =\xa0")
    (tmp_path / "beam.toml").write_bytes(text.replace("\n", newline).encode(encoding))
    assert exact.load(tmp_path / "beam.toml") == exact.load(KOO)


def test_a_long_decimal_in_a_file_loses_no_digit(tmp_path):
    digits = "1.00000000000000000000000001"
    (tmp_path / "b.json").write_text(json.dumps(cantilever(EI="?")).replace('"?"', digits))
    assert R(digits) == exact.load(tmp_path / "b.json").segments[0].EI


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("b.toml", "length = 1/3", "b.toml: .*not valid TOML.*line 1"),
        ("b.toml", "length = nan\nEI = 1", "b.toml: length: 'nan' is not a finite"),
        ("b.json", '{"length": NaN}', "not a finite"),
        ("b.json", '{"length": 1, "length": 2}', "given twice"),
        ("b.json", "[1]", "table of keys"),
        ("b.json", '{"a":' + "[" * 60 + "]" * 60 + "}", "50 levels"),
        ("b.toml", "a = " + "[" * 5000 + "]" * 5000, "50 levels"),
        ("b.toml", "", "'length' is missing"),
    ],
    ids=range(8),
)
def test_bad_file(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        exact.load(tmp_path / name)


@given(
    st.floats(allow_nan=False, allow_infinity=False)
    | st.integers(-(10**10), 10**10).map(lambda n: n / 256)
)
def test_a_float_means_its_shortest_decimal(value):
    beam = exact.Beam(length=1, EI=1, loads=[{"type": "point", "at": 0, "value": value}])
    assert Fraction(str(beam.loads[0].value)) == Fraction(repr(value))


def test_positions_that_floats_cannot_tell_apart_keep_their_order():
    near = Fraction(1, 2) + Fraction(1, 10**30)
    loads = [{"type": "point", "at": at, "value": v} for at, v in ((near, 1), (0.5, 2), (near, 4))]
    shear = exact.solve(
        {"length": 1, "EI": 1, "supports": [{"at": 0, "type": "fixed"}], "loads": loads}
    ).shear
    assert [shear(x) for x in (1 - near, 0.5, near)] == [7, 5, 0]
    alone = exact.solve(
        {"length": 1, "EI": 1, "supports": [{"at": 0, "type": "fixed"}], "loads": loads[:1]}
    ).shear
    assert [alone(x) for x in (0.5, near, 2 * near - Fraction(1, 2))] == [1, 0, 0]
