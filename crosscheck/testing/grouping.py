"""One group for each bug: the symptoms, and the traits that the failing beams share."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from crosscheck.testing.judging import Trial

Symptom = tuple[str, str]

_MOST_TRAITS = 3
_COST_OF_A_PASS = 2  # a beam that has the traits and passes weighs as much as this many that fail
_COMMON = 4  # a symptom belongs to a group if one failure in this many shows it


@dataclass
class Failure:
    """A bug, as its smallest beam. It accounts for its `symptoms` on beams with the traits `when`.

    `flipped` lists the quantities of a sign convention, which accounts for nothing else.
    """

    trial: Trial
    symptom: Symptom
    symptoms: frozenset[Symptom]
    when: frozenset[str]
    count: int = 0
    hint: str = ""
    flipped: tuple[str, ...] = ()
    known: bool = False
    note: str = ""  # the user's own, in a known-failures file

    def explains(self, trial: Trial, symptom: Symptom) -> bool:
        return not self.flipped and symptom in self.symptoms and self.when <= trial.traits


def common_traits(
    candidates: Collection[str], failing: Sequence[Trial], passing: Sequence[Trial]
) -> frozenset[str]:
    """The few candidates that best part the beams that fail from those that pass."""

    def holders(trials: Sequence[Trial]) -> dict[str, int]:
        return {c: sum(1 << n for n, t in enumerate(trials) if c in t.traits) for c in candidates}

    fails, passes = holders(failing), holders(passing)

    def score(chosen: tuple[str, ...]) -> tuple[int, int, int]:
        caught, spared = (1 << len(failing)) - 1, (1 << len(passing)) - 1
        for trait in chosen:
            caught, spared = caught & fails[trait], spared & passes[trait]
        # A trait has to earn its place, and of two that fit alike the narrower hides less.
        fit = 2 * (caught.bit_count() - _COST_OF_A_PASS * spared.bit_count()) - len(chosen)
        return fit, -len(chosen), sum(map(len, chosen))

    names = sorted(candidates)
    options = (chosen for n in range(_MOST_TRAITS + 1) for chosen in combinations(names, n))
    return frozenset(max(options, key=score))


def common_symptoms(kind: str, seen: Sequence[Sequence[Symptom]]) -> set[Symptom]:
    counts = Counter(symptom for symptoms in seen for symptom in symptoms if symptom[0] == kind)
    return {symptom for symptom, count in counts.items() if count * _COMMON >= len(seen)}
