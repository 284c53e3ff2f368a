"""The record of a run, as JSON, text, JUnit XML and saved files."""

import math
import shlex
import statistics
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from flint import fmpq

from crosscheck.output.document import Block, Bullets, Code, Heading, Paragraph, Table, visible
from crosscheck.output.files import write_files
from crosscheck.output.notebook import notebook_html
from crosscheck.output.numbers import counted, number_json, number_text
from crosscheck.output.terminal import to_text
from crosscheck.testing.cases.traits import features_in
from crosscheck.testing.cases.truth import QUANTITIES
from crosscheck.testing.grouping import Failure
from crosscheck.testing.judging import Trial
from crosscheck.testing.storage import Known, saved_name, saved_text
from exact.model.writing import toml_text

_MEANINGS = {
    "accepted-mechanism": "it gave numbers for a beam that can move without bending",
    "refused-stable": "it called a stable beam unstable",
}
_UNFAIR = "This beam is ill-conditioned, so rounding alone may be the cause."


@dataclass(frozen=True, kw_only=True)
class SolverCheck:
    """Use `passed`, `checked`, `unsupported`, `failures` and `to_json`; the rest is internal."""

    name: str
    words: Sequence[str]
    seed: int
    tolerance: fmpq
    features: Sequence[str]
    trials: Sequence[Trial]
    groups: Sequence[Failure]
    flipped: frozenset[str]
    ungrouped: int
    skipped: int
    replayed: Counter[bool]
    fixed: Sequence[Known]
    folder: Path | None

    @cached_property
    def _checked(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.outcome != "unsupported"]

    @property
    def checked(self) -> int:
        return len(self._checked)

    @property
    def unsupported(self) -> int:
        return len(self.trials) - self.checked

    @property
    def _new(self) -> list[Failure]:
        return [failure for failure in self.groups if not failure.known]

    @property
    def failures(self) -> list[dict[str, Any]]:
        """The failures that are not known ones, as in the JSON."""
        return [self._failure_json(failure, 15) for failure in self._new]

    @property
    def passed(self) -> bool:
        """A run that checked nothing has not passed."""
        return bool(self.checked) and not self._new and not self.ungrouped

    @cached_property
    def digits(self) -> dict[str, dict[str, int | None]]:
        """Whole digits of agreement on each beam's own scale."""
        found: dict[str, dict[str, int | None]] = {}
        for name in QUANTITIES:
            gaps = [t.gap(name, name in self.flipped) for t in self.trials if name in t.values]
            if gaps:
                every = [gap.digits for gap in gaps]
                passing = [gap.digits for gap in gaps if not gap.exceeds(self.tolerance)]
                found[name] = {
                    "median": statistics.median_low(every),
                    "worst": min(every),
                    "worst_passing": min(passing, default=None),
                }
        return found

    @cached_property
    def reached(self) -> dict[str, int]:
        counts = Counter(f for trial in self._checked for f in features_in(trial.traits))
        return {feature: counts[feature] for feature in self.features}

    @cached_property
    def declined(self) -> dict[str, int]:
        reasons = Counter(t.message for t in self.trials if t.outcome == "unsupported")
        return dict(reasons.most_common(10))

    def _file(self, failure: Failure) -> Path | None:
        return None if self.folder is None or failure.known else self.folder / saved_name(failure)

    def _replay(self, failure: Failure) -> str | None:
        file = self._file(failure)
        words = [
            "crosscheck",
            "test",
            *self.words,
            "--replay",
            str(file),
            "--out",
            str(self.folder),
        ]
        return None if file is None else shlex.join(words)

    def _hint(self, failure: Failure) -> str:
        unfair = failure.symptom[0] == "mismatch" and not failure.trial.truth.is_fair
        return " ".join(filter(None, (failure.hint, _UNFAIR * unfair)))

    def _point(self, failure: Failure) -> tuple[float, float, Any]:
        """Where a mismatch is worst, the solver's value there, and the exact one."""
        quantity, truth = failure.symptom[1], failure.trial.truth
        gap = failure.trial.gap(quantity, quantity in self.flipped and not failure.flipped)
        return truth.positions(quantity)[gap.point], gap.got, truth.values[quantity][gap.point]

    def describe(self, failure: Failure, digits: int = 15) -> str:
        kind, detail = failure.symptom
        if kind != "mismatch":
            return f"{kind}: {_MEANINGS.get(kind, failure.trial.message)}"
        at, got, expected = self._point(failure)
        name, right = detail.replace("_", " "), number_text(expected, digits)
        return f"mismatch: the {name} at x = {at} is {got!r}, and should be {right}"

    def _failure_json(self, failure: Failure, digits: int) -> dict[str, Any]:
        kind, detail = failure.symptom
        data: dict[str, Any] = {"kind": kind, "beam": failure.trial.truth.beam}
        if kind == "mismatch":
            at, got, expected = self._point(failure)
            data |= {"quantity": detail, "at": at, "got": got if math.isfinite(got) else None}
            data["expected"] = number_json(expected, digits)
        file = self._file(failure)
        return data | {
            "message": self.describe(failure, digits),
            "hint": self._hint(failure) or None,
            "when": list(map(sorted, failure.rules)),
            "count": failure.count,
            "file": file and str(file),
            "plot": file and str(file.with_suffix(".png")),
            "replay": self._replay(failure),
        }

    def to_json(self, digits: int = 15) -> dict[str, Any]:
        return {
            "solver": self.name,
            "seed": self.seed,
            "rtol": float(self.tolerance),
            "passed": self.passed,
            "checked": self.checked,
            "stable": sum("mechanism" not in trial.traits for trial in self._checked),
            "unsupported": self.unsupported,
            "unsupported_reasons": self.declined,
            "skipped": self.skipped,
            "features": self.reached,
            "traits": dict(sorted(Counter(n for t in self._checked for n in t.traits).items())),
            "digits": self.digits,
            "flipped": sorted(self.flipped),
            "failures": [self._failure_json(failure, digits) for failure in self._new],
            "known_failures": [self._failure_json(f, digits) for f in self.groups if f.known],
            "fixed": [entry.beam for entry in self.fixed],
            "ungrouped": self.ungrouped,
        }

    def failure_blocks(self, failure: Failure, digits: int = 15) -> Iterator[Block]:
        rules = [" and ".join(sorted(rule)) for rule in failure.rules if 0 < len(rule) <= 4]
        shared = f" with: {'; or '.join(rules)}" * (0 < len(rules) == len(failure.rules) <= 3)
        others = sorted({kind for kind, _ in failure.symptoms} - {failure.symptom[0]})
        shared += f". It also shows as {' and '.join(others)}" * bool(others)
        yield Paragraph(
            f"Seen on {counted(failure.count, 'beam')}{shared}. {self._hint(failure)}".strip()
        )
        yield Code(toml_text(failure.trial.truth.beam))
        if replay := self._replay(failure):
            yield Code(replay)

    def _repr_html_(self) -> str:
        return notebook_html(self.blocks(10))

    def blocks(self, digits: int = 15, brief: bool = False) -> Iterator[Block]:
        stable = sum("mechanism" not in trial.traits for trial in self._checked)
        verdict = "no failure" if self.passed else counted(len(self._new), "failure")
        yield Heading(
            f"{self.name}: {verdict if self.checked else 'nothing checked'} in "
            f"{counted(self.checked, 'beam')}, {stable:,} of them stable "
            f"(seed {self.seed}, tolerance {float(self.tolerance):g})."
        )
        for n, failure in enumerate(self._new, 1):
            yield Heading(f"{n}. {self.describe(failure, digits)}", 3)
            yield from self.failure_blocks(failure, digits)
        if notes := list(self._notes()):
            yield Bullets(notes)
        if self.digits and not brief:
            yield self.digits_table()
        if self.reached and not brief:
            counts = ", ".join(f"{feature} {count}" for feature, count in self.reached.items())
            yield Paragraph(f"Beams with each feature: {counts}.")

    def digits_table(self) -> Table:
        rows = [
            [name.replace("_", " "), *("-" if n is None else str(n) for n in found.values())]
            for name, found in self.digits.items()
        ]
        return Table(
            ["quantity", "median", "worst", "worst that passed"], rows, "Digits of agreement"
        )

    def _notes(self) -> Iterator[str]:
        for reason, count in self.declined.items():
            yield f"Unsupported, {counted(count, 'beam')}: {reason}"
        if self.ungrouped:
            yield f"{counted(self.ungrouped, 'more failing beam')} went unexamined."
        if self.skipped:
            yield f"Passed over {counted(self.skipped, 'beam')} with the traits of a failure."
        if total := self.replayed.total():
            yield f"Ran {counted(total, 'saved failure')} first; {self.replayed[True]} failed."
        for failure in self.groups:
            if failure.known:
                yield f"Known, on {counted(failure.count, 'beam')}: {self.describe(failure, 6)}"
        if self.fixed:
            yield (
                f"{counted(len(self.fixed), 'known failure')} no longer failed. Run with "
                "--update-known-failures to shorten the list."
            )

    def junit(self) -> bytes:
        """One case for the run, and one for each group. A known failure is a skipped case."""
        suite = ElementTree.Element("testsuite", name=visible(f"crosscheck {self.name}"))

        def add(name: str, outcome: str, message: str, text: str = "") -> None:
            case = ElementTree.SubElement(suite, "testcase", classname="crosscheck", name=name)
            if outcome:
                ElementTree.SubElement(case, outcome, message=visible(message)).text = text

        incomplete = not self.checked or self.ungrouped
        add("beams", "failure" if incomplete else "", "; ".join(self._notes()))
        for failure in self.groups:
            name = saved_name(failure).removesuffix(".toml")
            text = to_text(self.failure_blocks(failure))
            add(name, "skipped" if failure.known else "failure", self.describe(failure), text)
        suite.set("tests", str(len(suite)))
        for attribute, tag in (
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
        root = ElementTree.Element("testsuites")
        root.append(suite)
        ElementTree.indent(root)
        xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
        return xml + b"\n"

    def save(self) -> None:
        files: dict[Path, str | bytes] = {}
        for failure in self._new:
            if file := self._file(failure):
                from crosscheck.testing.pictures import failure_image

                comments = [self.describe(failure), self._replay(failure) or ""]
                files[file] = saved_text(failure.trial.truth.beam, comments)
                files[file.with_suffix(".png")] = failure_image(failure, self.describe(failure, 6))
        write_files(files)
