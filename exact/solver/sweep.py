"""The one sweep, over any field: rationals, rational functions or balls.

The state (y, ψ, M, V) is carried from left to right as an affine function of two unknowns. Each
support or hinge uses one up and brings one in, the far end settles the last two, and a backward
pass fills in the rest. That is O(n) operations and no global matrix.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from exact.model.layout import Node
from exact.numbers.scalars import ONE, ZERO, Scalar

Y, PSI, M, V = range(4)

State: TypeAlias = list[Any]


class Field(NamedTuple):
    """How to bring a beam's value into a field, and which of two coefficients to divide by."""

    number: Callable[[Scalar], Any]
    pivot: Callable[[Any, Any], int]


class Link(Protocol):
    """The beam between two joints."""

    @property
    def loaded(self) -> State:
        """The state at the right end under the link's own loads, from a zero state at the left."""

    def carry(self, state: State) -> State:
        """The state at the right end from this one at the left, with no loads between."""


class Sweep:
    """The solved states at the joints. A mechanism raises ZeroDivisionError in an exact field."""

    def __init__(self, joints: Sequence[Node], links: Sequence[Link], field: Field) -> None:
        self._field = field
        self._joints = joints
        self._zero, self._one = field.number(ZERO), field.number(ONE)
        # The state is constant + u0*columns[0] + u1*columns[1]. Left of the beam, y and ψ are free.
        self._constant: State = [self._zero] * 4
        self._columns = [self._unit(Y), self._unit(PSI)]
        self._eliminations: list[tuple[int, Any, Any]] = []
        self._snapshots: list[tuple[State, State, State, int]] = []
        self._reactions: dict[tuple[int, int], int] = {}
        for n, joint in enumerate(joints):
            if n:
                self._cross(links[n - 1])
            self._enter(n, joint)
            first, second = self._columns
            self._snapshots.append((self._constant, first, second, len(self._eliminations)))
        self._unknowns = self._backward_pass()

    def _unit(self, row: int) -> State:
        column = [self._zero] * 4
        column[row] = self._one
        return column

    def _cross(self, link: Link) -> None:
        self._constant = [
            a + b for a, b in zip(link.carry(self._constant), link.loaded, strict=True)
        ]
        self._columns = [link.carry(column) for column in self._columns]

    def _enter(self, n: int, joint: Node) -> None:
        number, support = self._field.number, joint.support
        is_last = joint is self._joints[-1]
        if is_last:
            self._dislocate(joint)
        if joint.force != ZERO:
            self._constant[V] -= number(joint.force)
        if joint.couple != ZERO:
            self._constant[M] += number(joint.couple)
        if support:
            if support.k != ZERO:
                self._spring(Y, V, number(support.k), number(support.settlement))
            if support.kr != ZERO:
                self._spring(PSI, M, -number(support.kr), number(support.rotation))
            if support.fixes_deflection:
                self._reactions[n, V] = self._constrain(Y, number(support.settlement), V)
            if support.fixes_rotation:
                self._reactions[n, M] = self._constrain(PSI, number(support.rotation), M)
        if joint.hinge:
            self._constrain(M, self._zero, PSI)
        if not is_last:
            self._dislocate(joint)

    def _dislocate(self, joint: Node) -> None:
        if joint.slip or joint.kink:
            self._constant[Y] += self._field.number(joint.slip)
            self._constant[PSI] += self._field.number(joint.kink)

    def _spring(self, movement: int, force: int, stiffness: Any, base: Any) -> None:
        self._constant[force] += stiffness * (self._constant[movement] - base)
        for column in self._columns:
            column[force] += stiffness * column[movement]

    def _constrain(self, row: int, target: Any, jump: int) -> int:
        """Spend an unknown on state[row] = target, and let state[jump] jump by a new one."""
        slot = self._field.pivot(self._columns[0][row], self._columns[1][row])
        spent, kept = self._columns[slot], self._columns[1 - slot]
        offset = (target - self._constant[row]) / spent[row]
        share = -kept[row] / spent[row]
        # The constrained row is set, not computed, so that it is exact in balls too.
        self._constant = [
            target if r == row else c + offset * spent[r] for r, c in enumerate(self._constant)
        ]
        self._columns[1 - slot] = [
            self._zero if r == row else c + share * spent[r] for r, c in enumerate(kept)
        ]
        self._columns[slot] = self._unit(jump)
        self._eliminations.append((slot, offset, share))
        return len(self._eliminations)

    def _backward_pass(self) -> list[list[Any]]:
        """The two unknowns after each number of eliminations. No M or V leaves the far end."""
        constant, (first, second) = self._constant, self._columns
        determinant = first[M] * second[V] - first[V] * second[M]
        pair = [
            (second[M] * constant[V] - second[V] * constant[M]) / determinant,
            (first[V] * constant[M] - first[M] * constant[V]) / determinant,
        ]
        history = [pair]
        for slot, offset, share in reversed(self._eliminations):
            pair = pair.copy()
            pair[slot] = offset + share * pair[1 - slot]
            history.append(pair)
        return history[::-1]

    def state(self, joint: int) -> State:
        """The state just right of a joint."""
        constant, first, second, stage = self._snapshots[joint]
        u, v = self._unknowns[stage]
        return [c + u * a + v * b for c, a, b in zip(constant, first, second, strict=True)]

    def reaction(self, joint: int) -> tuple[Any, Any]:
        """The force (up) and couple (anticlockwise) of the support at a joint."""
        support, number = self._joints[joint].support, self._field.number
        assert support is not None

        def part(force: int, movement: int, stiffness: Scalar, base: Scalar, sense: int) -> Any:
            stage = self._reactions.get((joint, force))
            if stage is not None:
                jump = self._unknowns[stage][self._eliminations[stage - 1][0]]
                return jump if sense > 0 else -jump
            if stiffness == ZERO:
                return self._zero
            return number(stiffness) * (self.state(joint)[movement] - number(base))

        return (
            part(V, Y, support.k, support.settlement, 1),
            part(M, PSI, support.kr, support.rotation, -1),
        )
