"""The quantities that a printed number can stand for."""

from typing import Any

from exact import InputError, Real, Solution
from exact.errors import TooHard, unknown_name
from exact.model import units
from exact.model.beam import read_position
from exact.numbers.scalars import file_text, lowest

DIMENSIONS = {
    "deflection": units.LENGTH,
    "slope": units.ANGLE,
    "shear": units.FORCE,
    "moment": units.MOMENT,
    "reaction": units.FORCE,
    "reaction_couple": units.MOMENT,
    "max_deflection": units.LENGTH,
    "max_moment": units.MOMENT,
    "max_shear": units.FORCE,
}


def check_quantity(name: Any, has_position: bool) -> str:
    if not isinstance(name, str) or name not in DIMENSIONS:
        raise unknown_name("quantity", name, DIMENSIONS)
    if not has_position and not name.startswith("max_"):
        raise InputError(f"{name} needs a position", "Give one with 'at'")
    return name


def measure(solution: Solution, name: str, at: Any) -> Real:
    """A maximum takes no notice of `at`. One that cannot be given raises TooHard."""
    if name.startswith("max_"):
        peak = getattr(solution, name.removeprefix("max_")).peak
        if isinstance(peak, str):
            raise TooHard(f"no maximum can be given: {peak}", "Check a value at a position instead")
        return Real.of(peak.value)
    if not name.startswith("reaction"):
        return Real.of(getattr(solution, name).at(at))
    position, known = read_position(solution.beam, at)
    for n, support in enumerate(solution.beam.supports):
        if known.sign(lowest(support.at - position)) == 0:
            return solution.reaction(n)[name == "reaction_couple"]
    places = ", ".join(file_text(support.at) for support in solution.beam.supports[:12])
    raise InputError(f"there is no support at {file_text(position)}", f"Use one of: {places}")
