"""Laws that every linear beam obeys, held on random beams with exact equality."""

from itertools import pairwise

import numpy as np
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exact
from crosscheck.strategies import beams, positions
from exact import Beam, Couple, DistributedLoad, PointLoad
from exact.model.layout import Layout
from exact.numbers.scalars import X, to_sympy
from exact.statics import check_stable, determinate_forces, redundancy
from tests.beams import x

NAMES = ("deflection", "slope", "moment", "shear")


def changed(beam, **keys):
    return Beam(**beam.to_mapping() | keys)


def unmoved(beam):
    return [support._replace(settlement=0, rotation=0) for support in beam.supports]


def intensity(load):
    return to_sympy(load.intensity).subs(X, x)


def branch(curve, inside):
    return next(formula for formula, holds in curve.expr.args if holds.subs(x, inside))


def edges(beam):
    found = {0, beam.length, *beam.hinges}
    for part in (*beam.supports, *beam.segments, *beam.loads):
        found |= {getattr(part, key) for key in ("at", "from_", "to") if hasattr(part, key)}
    return sorted(map(to_sympy, found))


@given(beams())
def test_equilibrium(beam):
    reactions = exact.solve(beam).reactions
    force = sum(r.force for r in reactions)
    moment = sum(r.force * r.at + r.couple for r in reactions)
    for load in beam.loads:
        if isinstance(load, DistributedLoad):
            ends = (x, to_sympy(load.from_), to_sympy(load.to))
            force -= sympy.integrate(sympy.expand(intensity(load)), ends)
            moment -= sympy.integrate(sympy.expand(intensity(load) * x), ends)
        elif isinstance(load, PointLoad):
            force, moment = force - load.value, moment - load.value * load.at
        else:
            moment -= load.value
    assert force == 0 and moment == 0


@given(beams())
def test_differential_equation_on_every_piece(beam):
    solution = exact.solve(beam)
    for left, right in pairwise(edges(beam)):
        middle = (left + right) / 2
        y, slope, moment, shear = (branch(getattr(solution, name), middle) for name in NAMES)
        stiffness = next(s.EI for s in beam.segments if s.from_ < middle < s.to)
        spread = [load for load in beam.loads if isinstance(load, DistributedLoad)]
        q = sum(intensity(load) for load in spread if load.from_ < middle < load.to)
        residuals = [
            y.diff(x) - slope,
            slope.diff(x) + moment / stiffness,
            moment.diff(x) - shear,
            shear.diff(x) + q,
        ]
        assert [sympy.expand(residual) for residual in residuals] == [0] * 4


@given(beams())
def test_continuity_jumps_and_supports(beam):
    solution = exact.solve(beam)
    cuts = edges(beam)
    middles = [None, *((a + b) / 2 for a, b in pairwise(cuts)), None]
    for at, around in zip(cuts, pairwise(middles), strict=True):
        before, after = (
            [0 if m is None else branch(getattr(solution, n), m).subs(x, at) for n in NAMES]
            for m in around
        )
        reactions = [r for r in solution.reactions if r.at == at]
        here = [load for load in beam.loads if getattr(load, "at", None) == at]
        forces = sum(load.value for load in here if isinstance(load, PointLoad))
        couples = sum(load.value for load in here if isinstance(load, Couple))
        assert after[3] - before[3] == sum(r.force for r in reactions) - forces
        assert after[2] - before[2] == couples - sum(r.couple for r in reactions)
        if None not in around:
            assert after[0] == before[0]
            assert after[2] == 0 if at in beam.hinges else after[1] == before[1]
    for support, reaction in zip(beam.supports, solution.reactions, strict=True):
        drop = solution.deflection(support.at) - support.settlement
        turn = solution.slope(support.at) - support.rotation
        assert drop == 0 if support.fixes_deflection else reaction.force == support.k * drop
        assert turn == 0 if support.fixes_rotation else reaction.couple == support.kr * turn


@given(beams(), st.data())
def test_superposition(beam, data):
    at = data.draw(positions(beam))
    parts = [changed(beam, loads=[])]
    parts += [changed(beam, supports=unmoved(beam), loads=[load]) for load in beam.loads]
    whole, solutions = exact.solve(beam), [exact.solve(part) for part in parts]
    for name in NAMES:
        assert getattr(whole, name)(at) == sum(getattr(s, name)(at) for s in solutions)


@given(beams(), st.data())
def test_maxwell_reciprocity(beam, data):
    def deflection(at, load_at):
        loaded = changed(beam, supports=unmoved(beam), loads=[PointLoad(load_at, 1)])
        return exact.solve(loaded).deflection(at)

    a, b = data.draw(positions(beam)), data.draw(positions(beam))
    assert deflection(a, b) == deflection(b, a)


def mirrored(beam):
    end = beam.length

    def load(old):
        if isinstance(old, DistributedLoad):
            return DistributedLoad(end - old.to, end - old.from_, intensity(old).subs(x, end - x))
        return type(old)(end - old.at, old.value if isinstance(old, PointLoad) else -old.value)

    return Beam(
        length=end,
        segments=[s._replace(from_=end - s.to, to=end - s.from_) for s in beam.segments],
        supports=[s._replace(at=end - s.at, rotation=-s.rotation) for s in beam.supports],
        hinges=[end - hinge for hinge in beam.hinges],
        loads=[load(old) for old in beam.loads],
    )


@given(beams(), st.integers(1, 96))
def test_mirror_symmetry(beam, share):
    at = beam.length * share / 97  # never on a jump
    one, other = exact.solve(beam), exact.solve(mirrored(beam))
    for name, sign in zip(NAMES, (1, -1, 1, -1), strict=True):
        assert getattr(one, name)(at) == sign * getattr(other, name)(beam.length - at)
    assert [(r.force, -r.couple) for r in one.reactions] == [r[1:] for r in other.reactions]
    sizes = [solution.deflection.peak.value.decimal(40).lstrip("-") for solution in (one, other)]
    assert sizes[0] == sizes[1]


@given(beams(), st.data())
def test_scaling_with_the_units(beam, data):
    at = data.draw(positions(beam))
    metres = changed(beam, units={"force": "kN", "length": "m"})
    one, other = exact.solve(metres), exact.solve(metres.in_units("N", "cm"))
    for name, factor in zip(NAMES, (100, 1, 100_000, 1000), strict=True):
        assert getattr(one, name)(at) * factor == getattr(other, name)(at * 100)


@given(beams(["steps", "overhangs", "continuous", "hinges", "ramps"]), st.data())
def test_scaling_with_stiffness(beam, data):
    at = data.draw(positions(beam))
    stiffer = changed(beam, segments=[s._replace(EI=s.EI * 7) for s in beam.segments])
    one, other = exact.solve(beam), exact.solve(stiffer)
    assert one.deflection(at) == 7 * other.deflection(at) and one.reactions == other.reactions


@given(beams(), st.sampled_from(["deflection", "moment", "shear"]))
def test_maximum_is_reached_and_never_passed(beam, name):
    curve = getattr(exact.solve(beam), name)
    at, value = map(float, curve.peak)
    length = float(beam.length)
    assert abs(curve.sample(np.linspace(0, length, 2001))).max() <= abs(value) * (1 + 1e-11)
    beside = curve.sample([at, max(at - 1e-13, 0)])
    assert min(abs(beside - value)) <= abs(value) * 1e-9


@given(beams())
def test_statics_alone_gives_the_same_forces(beam):
    while redundancy(Layout(beam)) and len(beam.supports) > 1:
        beam = changed(beam, supports=beam.supports[:-1], hinges=[])
    if redundancy(Layout(beam)):
        beam = changed(beam, supports=[{"at": beam.supports[0].at, "type": "fixed"}], hinges=[])
    try:
        solution = exact.solve(beam)
    except exact.UnstableError:
        return
    forces = determinate_forces(Layout(beam))
    assert list(forces.reactions) == [r[1:] for r in solution.reactions]
    assert all(forces.moment(at) == solution.moment(at) for at in map(beam.length.__mul__, (0, 1)))


@given(beams(), st.data())
def test_a_zero_pivot_and_kinematics_agree_on_mechanisms(beam, data):
    kept = [support for support in beam.supports if data.draw(st.booleans())]
    weakened = changed(beam, supports=kept)
    outcomes = []
    for check in (exact.solve, lambda model: check_stable(Layout(model))):
        try:
            check(weakened)
            outcomes.append("stable")
        except exact.UnstableError:
            outcomes.append("unstable")
    assert outcomes[0] == outcomes[1]


@given(beams())
def test_a_beam_survives_its_own_file(beam):
    assert Beam(**beam.to_mapping()) == beam
