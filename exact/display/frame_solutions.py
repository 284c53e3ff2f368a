"""A frame's solution, and its influence ordinates."""

from collections.abc import Iterable, Iterator
from typing import Any

from exact.display.markup import listing, table, title
from exact.frames.solution import FrameSolution, Influence


def _known(values: Iterable[Any]) -> list[Any]:
    return ["undetermined" if value is None else value for value in values]


def _joints(caption: str, source: FrameSolution | Influence) -> str:
    return listing(
        f"{caption} (rotation clockwise)",
        ["joint", "right", "down", "rotation"],
        source.frame.joints,
        lambda joint: [joint.name, *source.displacements[joint.name]],
    )


def solution_html(solution: FrameSolution) -> str:
    frame = solution.frame

    def ends() -> Iterator[list[Any]]:
        for n, pair in enumerate(solution.member_ends):
            yield from ([frame.member_name(n), *_known(end)] for end in pair)

    reactions = "Reactions (couple anticlockwise)"
    forces = "Member ends (tension positive, moment clockwise)"
    return (
        title("Exact solution", frame.units, solution.notes)
        + listing(reactions, ["at", "left", "up", "couple"], solution.reactions, _known)
        + _joints("Displacements", solution)
        + table(
            forces, ["member", "at", "axial", "shear", "moment"], ends(), 2 * len(frame.members)
        )
    )


def influence_html(influence: Influence) -> str:
    name = f"Influence ordinates of the reaction {influence.component} at {influence.support}"
    return title(name, influence.frame.units) + _joints("At the joints", influence)
