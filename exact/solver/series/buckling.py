"""Whether an axial load is below the first buckling load.

It is, exactly when the stiffness matrix of the unloaded beam is positive definite and no element
would buckle by itself with its ends clamped (Wittrick and Williams). The steps of the series are
far too short to do that, so they serve as elements, and the matrix's pivots decide.
"""

from collections import defaultdict
from typing import Any

from flint import arb, arb_mat, fmpq

from exact.errors import BucklingError
from exact.model.layout import Layout
from exact.numbers.balls import ball, bounds, precision
from exact.numbers.decimals import significant
from exact.numbers.real import Real
from exact.numbers.scalars import ONE, ZERO, Scalar, X, lowest
from exact.solver.series.steps import Coefficients, Integrator

_DIGITS = 7


def _element_stiffness(transfer: Any) -> Any:
    """End forces from (y, ψ) at both ends, in the senses that do work on them."""
    rows = transfer.tolist()
    movements = arb_mat([[1, 0, 0, 0], [0, 1, 0, 0], rows[0], rows[1]])
    forces = arb_mat([[0, 0, 0, -1], [0, 0, 1, 0], rows[3], [-entry for entry in rows[2]]])
    return forces * movements.inv(nonstop=True)


def _stiffness(layout: Layout, axial: Scalar, bits: int) -> dict[int, dict[int, Any]]:
    """The banded matrix, by row and column, without the freedoms that supports hold."""
    integrator = Integrator(axial, bits, len(layout.pieces))
    matrix: dict[int, dict[int, Any]] = defaultdict(lambda: defaultdict(arb))
    held: set[int] = set()
    y, psi = 0, 1
    for n, node in enumerate(layout.nodes):
        if support := node.support:
            matrix[y][y] += ball(support.k)
            matrix[psi][psi] += ball(support.kr)
            held.update([y] * support.fixes_deflection + [psi] * support.fixes_rotation)
        psi += node.hinge
        for piece in layout.pieces[n : n + 1]:
            unloaded = Coefficients.of(piece)._replace(load=ZERO, curvature=ZERO)
            for step in integrator.steps(piece, unloaded, ZERO, ONE):
                freedoms, element = (y, psi, psi + 1, psi + 2), _element_stiffness(step.transfer)
                for i, row in enumerate(freedoms):
                    for j, column in enumerate(freedoms):
                        matrix[row][column] += element[i, j]
                y, psi = freedoms[2:]
    return {
        i: defaultdict(arb, {j: entry for j, entry in matrix[i].items() if j not in held})
        for i in sorted(matrix)
        if i not in held
    }


def _pivots_are_positive(matrix: dict[int, dict[int, Any]]) -> bool | None:
    for i, row in matrix.items():
        if not row[i] > 0:
            return False if row[i] < 0 else None
        later = [j for j in row if j > i]
        for r in later:
            share = matrix[r][i] / row[i]
            for j in later:
                matrix[r][j] -= share * row[j]
    return True


def _stands(layout: Layout, axial: Scalar) -> bool:
    """A load that cannot be told from the buckling load counts as reaching it."""
    for bits in (48, 160, 480 + 16 * len(layout.pieces)):
        with precision(bits + 32):
            verdict = _pivots_are_positive(_stiffness(layout, axial, bits))
        if verdict is not None:
            return verdict
    return False


def check_buckling(layout: Layout) -> None:
    axial = layout.beam.axial
    with precision(64):
        ceiling = bounds(ball(axial))[1]
        middles = [(p.section.EI, ball(lowest((p.left + p.right) / 2))) for p in layout.pieces]
        weakest = min(ball(stiffness, {X: x}).mid() for stiffness, x in middles)
        trial = (256 * weakest / ball(layout.beam.length) ** 2).mid().fmpq()
    # A huge load would need a huge number of steps, so work up to it from a modest one.
    low = ZERO
    while 4 * trial < ceiling and _stands(layout, trial):
        low, trial = trial, 4 * trial
    if 4 * trial >= ceiling:
        if _stands(layout, axial):
            return
        trial = ceiling
    raise BucklingError(
        f"the axial load {Real.of(axial).decimal(_DIGITS)} is at or past the first buckling load, "
        f"{_bisect(layout, low, trial)}",
        "Reduce the load, or stiffen the beam",
        "axial",
    )


def _bisect(layout: Layout, low: fmpq, high: fmpq) -> str:
    # The second test ends the search when the buckling load is itself a tie between roundings.
    while significant(low, _DIGITS) != significant(high, _DIGITS) and high - low > high / 10**20:
        middle = (low + high) / 2 if low else high / 16
        low, high = (middle, high) if _stands(layout, middle) else (low, middle)
    return significant(high, _DIGITS)
