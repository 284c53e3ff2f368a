"""A run's beams with their answers, for a project that tests without Python."""

from collections.abc import Collection
from typing import Any

from crosscheck.testing.cases.generation import case
from crosscheck.testing.cases.truth import CURVES, QUANTITIES
from exact import Real


def exported(seed: int, features: Collection[str], digits: int, index: int) -> dict[str, Any]:
    """A request and its right reply in one. Numbers are text, so that no parser rounds them."""
    truth = case(seed, index, features)
    line: dict[str, Any] = {"id": index + 1, "beam": truth.beam, "at": truth.at}
    if truth.solution is None:
        return line | {"unstable": True}
    text = {name: [v.decimal(digits) for v in values] for name, values in truth.values.items()}
    pairs = zip(text["reaction_force"], text["reaction_couple"], strict=True)
    line |= {name: text[name] for name in CURVES}
    line["reactions"] = [{"force": force, "couple": couple} for force, couple in pairs]
    return line | {"scale": {name: Real.of(truth.scale(name)).decimal(6) for name in QUANTITIES}}
