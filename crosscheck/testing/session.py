"""Putting beams to a solver, and boiling its failures down."""

import time
from collections.abc import Collection, Sequence

from flint import fmpq

from crosscheck.testing.cases.plain import Table
from crosscheck.testing.cases.shrinking import complexity, shrink
from crosscheck.testing.cases.traits import features_in, traits
from crosscheck.testing.cases.truth import Truth
from crosscheck.testing.conventions import flipped_input, flipped_outputs
from crosscheck.testing.grouping import Failure, Symptom, common_symptoms, common_traits
from crosscheck.testing.judging import Trial, judge_reply
from crosscheck.testing.solvers.replies import Solver
from exact import InputError

MOST_FAILURES = 20
_SHRINKING_REQUESTS = 400
_SHRINKING_RESTARTS = 30
_FICKLE = "It passed when it was asked again, so the solver's answer depends on more than the beam."


class Session:
    """`trials` are the run's own beams, which are the evidence for conventions and groups."""

    def __init__(
        self, solver: Solver, tolerance: fmpq, timeout: float, features: Collection[str]
    ) -> None:
        self._solver, self._tolerance, self._timeout = solver, tolerance, timeout
        self._features = set(features)
        self._slowest: float | None = None
        self._has_hung = False
        self._near_misses: list[Trial] = []
        self._settled: set[tuple[int, Symptom]] = set()
        self.trials: list[Trial] = []
        self.failures: list[Failure] = []
        self.flipped: frozenset[str] = frozenset()

    @property
    def has_replied(self) -> bool:
        return self._slowest is not None

    def ask(self, truth: Truth, patient: bool = False) -> Trial:
        """Once a solver has hung it gets less time, but only the whole timeout convicts it."""
        seconds = self._timeout
        if self._has_hung and self._slowest is not None and not patient:
            seconds = min(seconds, max(0.3, 10 * self._slowest))
        began = time.monotonic()
        reply = self._solver.ask(truth.beam, truth.at, seconds)
        took = time.monotonic() - began
        trial = judge_reply(truth, reply, self._tolerance)
        trial.hurried = seconds < self._timeout
        self._has_hung |= trial.outcome == "timeout"
        if not trial.lost_process:
            self._slowest = max(took, self._slowest or 0)
        return trial

    def unexplained(self, trial: Trial) -> list[Symptom]:
        return [
            symptom
            for symptom in trial.symptoms(self.flipped)
            if (id(trial), symptom) not in self._settled
            and not any(failure.explains(trial, symptom) for failure in self.failures)
        ]

    def find_convention(self) -> None:
        self.flipped = flipped_outputs(self.trials)

    def triage(self, trials: Sequence[Trial], shrinking: bool = True) -> None:
        """Open a group for each failure that none accounts for yet, the smallest beams first."""
        failing = [trial for trial in trials if self.unexplained(trial)]
        # A wrong deflection spoils the other quantities too, so it is looked into before them.
        failing.sort(
            key=lambda t: (
                ("mismatch", "deflection") not in t.symptoms(self.flipped),
                complexity(t.truth.beam),
            )
        )
        for trial in failing:
            while (symptoms := self.unexplained(trial)) and self._has_room():
                self._investigate(trial, symptoms[0], shrinking)

    def _has_room(self) -> bool:
        return sum(not failure.known for failure in self.failures) < MOST_FAILURES

    def _investigate(self, trial: Trial, symptom: Symptom, shrinking: bool) -> None:
        own = frozenset(trial.symptoms(self.flipped))
        if not (shrinking and self.has_replied):
            when = frozenset() if shrinking else trial.traits
            self.failures.append(Failure(trial, symptom, own, when))
            return
        again = self.ask(trial.truth, patient=True)
        if symptom not in again.symptoms(self.flipped):
            self._fickle(trial, symptom, again)
            return
        smallest = self._shrink(trial, symptom)
        if smallest is not trial:
            confirmed = self.ask(smallest.truth, patient=True)
            if symptom not in confirmed.symptoms(self.flipped):
                smallest = trial
        alike = [t for t in self.trials if symptom in self.unexplained(t)]
        passing = [
            t
            for t in (*self.trials, *self._near_misses)
            if t.outcome == ("refused" if "mechanism" in trial.traits else "answered")
            and symptom not in t.symptoms(self.flipped)
        ]
        when = common_traits(smallest.traits & trial.traits, alike, passing)
        when |= trial.traits & {"mechanism"}
        shown = [t.symptoms(self.flipped) for t in alike if when <= t.traits]
        symptoms = {*smallest.symptoms(self.flipped), *common_symptoms(symptom[0], shown)}
        failure = Failure(smallest, symptom, frozenset(symptoms), when)
        if smallest.values and (name := flipped_input(smallest, self.trials, self.flipped)):
            failure.hint = (
                f"This is a sign convention, not a bug: the answers are right for {name} of the "
                f"opposite sign. Negate the {name} that the solver is given."
            )
        self.failures.append(failure)

    def _fickle(self, trial: Trial, symptom: Symptom, again: Trial) -> None:
        """Such failures cannot be shrunk, and all of one kind make one group."""
        own = trial.symptoms(self.flipped)
        if trial.outcome == "timeout" and trial.hurried:
            vars(trial).update(vars(again))  # it was only slower than the shortened wait
            return
        self._settled.update((id(trial), each) for each in own)
        for failure in self.failures:
            if failure.hint == _FICKLE and failure.symptom[0] == symptom[0]:
                failure.count += 1
                return
        self.failures.append(Failure(trial, symptom, frozenset(), frozenset(), 1, _FICKLE))

    def _shrink(self, trial: Trial, symptom: Symptom) -> Trial:
        best, requests, restarts = trial, 0, 0
        stable = trial.truth.solution is not None

        def fails(beam: Table) -> bool:
            nonlocal best, requests, restarts
            if requests >= _SHRINKING_REQUESTS or restarts >= _SHRINKING_RESTARTS:
                return False
            try:
                truth = Truth(beam)
                if (truth.solution is not None) != stable or not truth.is_fair:
                    return False
            except InputError:
                return False
            found = traits(beam, stable)
            # Slipping into a bug that is already known would hide this one.
            known = any(
                symptom in f.symptoms and f.when <= found for f in self.failures if not f.flipped
            )
            if known or not features_in(found) <= self._features:
                return False
            attempt = self.ask(truth)
            requests, restarts = requests + 1, restarts + attempt.lost_process
            if symptom not in attempt.symptoms(self.flipped):
                self._near_misses += [attempt] * (symptom[0] in ("crash", "timeout"))
                return False
            best = attempt
            return True

        shrink(trial.truth.beam, fails)
        return best

    def convention(self) -> Failure | None:
        """The flipped quantities as one failure, on the smallest beam that shows one of them."""
        names = sorted(self.flipped)
        shown = [
            t for t in self.trials if t.values and set(t.wrong(())) - set(t.wrong(self.flipped))
        ]
        if not shown:
            return None
        trial = min(shown, key=lambda t: complexity(t.truth.beam))
        quantity = next(q for q in trial.wrong(()) if q not in trial.wrong(self.flipped))
        symptom = "mismatch", quantity
        groups, flipped = self.failures, self.flipped
        self.failures, self.flipped = [], flipped - {quantity}
        trial = self._shrink(trial, symptom)
        self.failures, self.flipped = groups, flipped
        hint = (
            f"This is a sign convention, not a bug: {', '.join(names)} came with the opposite sign "
            "on every beam, and the other checks allowed for that. Negate it in the reply."
        )
        return Failure(trial, symptom, frozenset(), frozenset(), len(shown), hint, tuple(names))
