"""Frames against handbook formulas, statics, reciprocity, the beam solver and PyNite."""

import math
import random
import re
from itertools import pairwise

import pytest
import sympy

import exact
from exact import InputError, UnstableError, frames

h, L, k, w, P = sympy.symbols("h L k w P")


def chain(points, first="fixed", last="fixed", loads=(), **more):
    names = "ABCDEFGHIJKLMNOP"[: len(points)]
    ends = ((names[0], first), (names[-1], last))
    return {
        "EI": 1,
        "joints": dict(zip(names, points, strict=True)),
        "members": [{"from": a, "to": b} for a, b in pairwise(names)],
        "supports": [{"at": at, "type": kind} for at, kind in ends if kind],
        "loads": list(loads),
    } | more


def portal(base, loads=(), **more):
    return chain([[0, 0], [0, 4], [6, 4], [6, 0]], base, base, loads, **more)


def plain(number):
    return number.exact.xreplace({s: sympy.Symbol(s.name) for s in number.exact.free_symbols})


UNIFORM = {"type": "distributed", "member": ["B", "C"], "down": "w"}
CENTRAL = {"type": "point", "member": ["B", "C"], "at": "L/2", "down": "P"}
SWAY = {"type": "point", "at": "B", "right": "P"}


# Kleinlogel's rigid frame formulas, with k = (I of the beam / I of a column) × h / L.
@pytest.mark.parametrize(
    ("base", "load", "left", "up", "couple"),
    [
        ("pin", UNIFORM, -w * L**2 / (4 * h * (2 * k + 3)), w * L / 2, 0),
        ("pin", CENTRAL, -3 * P * L / (8 * h * (2 * k + 3)), P / 2, 0),
        ("pin", SWAY, P / 2, -P * h / L, 0),
        ("fixed", UNIFORM, -w * L**2 / (4 * h * (k + 2)), w * L / 2, -w * L**2 / (12 * (k + 2))),
        ("fixed", CENTRAL, -3 * P * L / (8 * h * (k + 2)), P / 2, -P * L / (8 * (k + 2))),
        (
            "fixed",
            SWAY,
            P / 2,
            -3 * P * h * k / L / (6 * k + 1),
            P * h * (3 * k + 1) / (12 * k + 2),
        ),
    ],
)
def test_portals_match_the_handbook(base, load, left, up, couple):
    frame = chain([[0, 0], [0, "h"], ["L", "h"], ["L", 0]], base, base, [load])
    frame["members"][1]["EI"] = "k*L/h"
    values = {"h": 4, "L": 7, "k": "5/3", "w": 3, "P": 11}
    formulas = frames.solve(frame).reactions[0][1:]
    numbers = frames.solve(frames.Frame.from_dict(frame, values)).reactions[0][1:]
    for formula, number, expected in zip(formulas, numbers, (left, up, couple), strict=True):
        assert sympy.cancel(plain(formula) - expected) == 0
        assert number.exact == sympy.S(expected).subs(values)


def test_a_gable_matches_the_handbook_with_its_square_root():
    span, eaves, rise, q = 10, 4, 2, 3
    snow = [
        {"type": "distributed", "member": m, "down": q, "projected": True} for m in ("BC", "DC")
    ]
    points = [[0, 0], [0, eaves], [5, eaves + rise], [span, eaves], [span, 0]]
    thrust = -frames.solve(chain(points, "pin", "pin", snow)).reactions[0].left
    ratio, m = eaves / sympy.sqrt(29), 1 + sympy.Rational(rise, eaves)
    expected = q * span**2 * (3 + 5 * m) / (16 * eaves * (2 * ratio + 2 + 2 * m + 2 * m**2))
    assert sympy.simplify(thrust.exact - expected) == 0
    assert thrust.digits(60) == (str(expected.evalf(60)), True)


def test_a_straight_frame_is_a_beam():
    beam = exact.solve(
        {
            "length": 10,
            "EI": 1,
            "supports": [{"at": 0, "type": "fixed"}, {"at": 10, "type": "roller"}],
            "loads": [
                {"type": "distributed", "from": 1, "to": 3, "start": 2, "end": 5},
                {"type": "distributed", "from": 4, "to": 10, "value": "(10-x)^2"},
                {"type": "couple", "at": 8, "value": 7},
                {"type": "point", "at": 4, "value": 3},
            ],
        }
    )
    loads = [
        {"type": "distributed", "member": "B-A", "from": 1, "to": 3, "start": 5, "end": 2},
        {"type": "distributed", "from": "C", "to": "B", "value": "x^2"},
        {"type": "couple", "member": ["C", "B"], "at": 2, "value": 7},
        {"type": "point", "at": "B", "down": 3},
    ]
    frame = frames.solve(chain([[0, 0], [4, 0], [10, 0]], "fixed", "roller", loads))
    assert [(r.up.exact, r.couple.exact) for r in frame.reactions] == [
        r[1:] for r in beam.reactions
    ]
    moved, end = frame.displacements["B"], frame.member_ends[1][0]
    assert (moved.down.exact, moved.rotation.exact) == (beam.deflection(4), beam.slope(4))
    assert (end.shear.exact, end.moment.exact) == (beam.shear(4), beam.moment(4))


def random_frame(seed):
    draw = random.Random(seed)
    points = [[3 * n + draw.randint(0, 2), draw.randint(-4, 4)] for n in range(draw.randint(3, 6))]
    frame = chain(points, "fixed", draw.choice(["pin", "fixed", "roller", None]))
    frame["members"] += [{"from": "C", "to": "A"}] * draw.randint(0, 1)

    def size():
        return draw.randint(-9, 9)

    for member in frame["members"]:
        member |= {"EI": draw.randint(1, 9), "EA": draw.randint(5, 90)}
        on = {"member": [member["from"], member["to"]]}
        frame["loads"] += [
            {"type": "point", "at": member["to"], "right": size(), "down": size()},
            on | {"type": "point", "at": 0.5, "right": size(), "down": size()},
            on | {"type": "couple", "at": 0.75, "value": size()},
            on
            | {"type": "distributed", "from": 0.25, "to": 1}
            | {"right": [size(), size()], "down": [size(), size()]},
        ]
    return frame


def pynite_model(frame):
    model = pytest.importorskip("Pynite").FEModel3D()
    model.add_material("unit", 1, 1, 0.3, 0)
    kinds = {support["at"]: support["type"] for support in frame["supports"]}
    for name, (x, y) in frame["joints"].items():
        kind = kinds.get(name)
        model.add_node(name, x, y, 0)
        model.def_support(name, kind in ("pin", "fixed"), bool(kind), *[True] * 3, kind == "fixed")
    for member in frame["members"]:
        name, bending = member["from"] + member["to"], member["EI"]
        model.add_section(name, member.get("EA", 1e9), bending, bending, 1)
        model.add_member(name, member["from"], member["to"], "unit", name)
    for load in frame["loads"]:
        name = "".join(load.get("member", ""))
        for key, direction, sign in (("right", "FX", 1), ("down", "FY", -1), ("value", "MZ", -1)):
            if key in load and load["type"] == "distributed":
                sizes = [sign * q for q in load[key]]
                model.add_member_dist_load(name, direction, *sizes, load["from"], load["to"])
            elif key in load and name:
                model.add_member_pt_load(name, direction, sign * load[key], load["at"])
            elif key in load:
                model.add_node_load(load["at"], direction, sign * load[key])
    model.analyze_linear(check_stability=False)
    return model


@pytest.mark.parametrize("seed", range(16))
def test_random_frames_match_pynite(seed):
    frame = random_frame(seed)
    for member in frame["members"] if seed % 2 else ():
        del member["EA"]
    solution, nodes = frames.solve(frame), pynite_model(frame).nodes
    got, expected = [], []
    for at, *parts in solution.reactions:
        got += parts
        expected += [-nodes[at].RxnFX["Combo 1"], nodes[at].RxnFY["Combo 1"]]
        expected += [nodes[at].RxnMZ["Combo 1"]]
    for at, parts in solution.displacements.items():
        got += parts
        expected += [nodes[at].DX["Combo 1"], -nodes[at].DY["Combo 1"], -nodes[at].RZ["Combo 1"]]
    tolerance = (1e-4 if seed % 2 else 1e-9) * max(map(abs, expected))  # its EA is only large
    assert list(map(float, got)) == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize("component", ["left", "up", "couple"])
@pytest.mark.parametrize("stretch", [{}, {"EA": 7}])
def test_ordinates_equal_direct_solves(component, stretch):
    frame = chain([[0, 0], [1, 2], [3, 4], [5, 0]], "fixed", "roller", **stretch)
    frame["supports"][1]["direction"] = [1, 2]

    def direct(*loads):
        return getattr(frames.solve(frame | {"loads": loads}).reactions[0], component).exact

    units = [{"type": "point", "right": 1}, {"type": "point", "down": 1}]
    units.append({"type": "couple", "value": 1})
    ramp = {"type": "distributed", "member": "CD", "right": [1, 4], "down": 2}
    influence = frames.solve(frame | {"loads": [ramp]}).influence("A", component)
    for ordinates, where in (
        (influence.displacements["C"], {"at": "C"}),
        (influence.at("C-B", 1), {"member": "C-B", "at": 1}),
    ):
        assert [part.exact for part in ordinates] == [direct(unit | where) for unit in units]
    assert influence.total.exact == direct(ramp)


@pytest.mark.parametrize(
    "points",
    [
        [[0, 0], [1, 1], [3, 2], [6, 0]],
        [[0, 0], [1, "sqrt(3)"], [4, "sqrt(3)"], [5, 0]],
        [[0, 0], ["2*cos(7*pi/18)", "2*sin(7*pi/18)"], [4, 2], [5, 0]],
        [[n * (n + 1) // 2, n % 2] for n in range(12)],
    ],
)
def test_reactions_and_end_forces_are_in_equilibrium(points):
    frame = chain(points, loads=[{"type": "point", "at": "B", "right": 3, "down": 5}])
    solution = frames.solve(frame)
    first, last = solution.reactions
    (_, x, y), (_, far, high) = solution.frame.joints[1], solution.frame.joints[-1]
    turning = first.couple + last.couple + last.up * far + last.left * high - (3 * y + 5 * x)
    (_, before), (after, _) = solution.member_ends[:2]
    left_over = first.left + last.left - 3, first.up + last.up - 5, before.moment + after.moment
    assert all(abs(value.ball(300)) < 1e-80 for value in (*left_over, turning))
    assert first.left.digits(50).proved
    cos, sin = (float(v) / math.hypot(float(x), float(y)) for v in (x, y))
    push = float(first.up) * sin - float(first.left) * cos
    assert float(before.axial) == pytest.approx(-push)


def test_only_what_is_undetermined_is_withheld():
    load = {"type": "point", "at": "B", "right": 3, "down": 6}
    frame = chain([[0, 0], [1, 0], [3, 0]], "pin", "pin", [load])
    solution = frames.solve(frame)
    assert [(r.left, r.up.exact) for r in solution.reactions] == [(None, 4), (None, 2)]
    assert re.search("undetermined.*left at 'A', left at 'C'.*EA", solution.notes[0])
    with pytest.raises(InputError, match="undetermined"):
        solution.influence("A", "left")
    assert [r.left.exact for r in frames.solve(frame | {"EA": 1}).reactions] == [2, 1]


def test_redundant_bracing_leaves_the_reactions_determined():
    frame = portal("pin", [{"type": "point", "at": "B", "right": 3}])
    frame["supports"][1]["type"] = "roller"
    frame["members"] += [{"from": a, "to": b} for a, b in ("AC", "BD", "AD")]
    solution = frames.solve(frame)
    assert [(r.left.exact, r.up.exact) for r in solution.reactions] == [(3, -2), (0, 2)]
    assert solution.member_ends[0][0].axial is None


def test_mechanisms_name_what_moves():
    with pytest.raises(UnstableError, match=r"unstable.*'A', 'B', 'C', 'D' can slide"):
        frames.solve(portal("roller"))
    in_line = chain([[0, 0], [0, 2], [1, "sqrt(3)"]], "pin", "roller")
    in_line["supports"][1]["direction"] = ["sqrt(3)", 3]
    with pytest.raises(UnstableError, match="can turn"):
        frames.solve(in_line)
    apart = portal("fixed")
    del apart["members"][1], apart["supports"][1]
    with pytest.raises(UnstableError, match="joints 'C', 'D' can"):
        frames.solve(apart)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"member": []}, "Did you mean 'members'"),
        ({"members": [{"from": "A", "to": "b"}]}, r"members\[0\].to: unknown joint.*mean 'B'"),
        ({"members": [{"from": "A", "to": "A"}]}, "has no length"),
        ({"members": [{"from": "A", "to": "B"}, {"from": "B", "to": "A"}]}, "already joins"),
        ({"members": [{"from": "A", "to": "B"}]}, "no member reaches the joint 'C'"),
        ({"supports": [{"at": "A", "type": "pin"}] * 2}, "two supports"),
        ({"supports": [{}] * 2001}, "limit of 2,000"),
        ({"EA": 0}, "greater than zero"),
        ({"joints": {"A": [0]}}, "not a pair"),
        ({"loads": [{"type": "point", "at": "B"}]}, "no size"),
        ({"loads": [{"type": "point", "member": "BC", "at": 7, "down": 1}]}, "off the member"),
        (
            {"loads": [{"type": "distributed", "from": "A", "to": "C", "down": 1}]},
            "no member joins",
        ),
        ({"loads": [{"type": "distributed", "member": "BC", "down": "sin(x)"}]}, "polynomial"),
    ],
)
def test_bad_frames_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        frames.solve(portal("pin") | change)
