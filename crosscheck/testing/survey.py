"""The report on the real solvers: a run of each, and the defects confirmed without us."""

import subprocess
import sys
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module, metadata, resources
from textwrap import shorten
from typing import Any

from crosscheck.output.document import Block, Code, Heading, Paragraph, Table
from crosscheck.output.figures.plots import canvas, report_figure
from crosscheck.output.figures.sketch import draw_beam
from crosscheck.output.numbers import counted, number_text
from crosscheck.testing.cases.generation import DEFAULT_FEATURES
from crosscheck.testing.cases.plain import part_count, plain
from crosscheck.testing.cases.traits import features_in, traits
from crosscheck.testing.cases.truth import QUANTITIES, Truth
from crosscheck.testing.result import SolverCheck
from crosscheck.testing.run import check_solver
from crosscheck.testing.solvers.opening import ADAPTERS
from exact import Real
from exact.model.beam import as_beam
from exact.model.values import ValueReader
from exact.model.writing import toml_text


@dataclass(frozen=True)
class Defect:
    """One of the files in defects/. Its snippet uses nothing but the solver."""

    name: str
    solver: str
    title: str
    kind: str
    snippet: str
    beam: dict[str, Any]
    quantity: str = ""
    at: float = 0

    @property
    def expected(self) -> Real | None:
        if self.kind != "mismatch":
            return None
        truth = Truth(plain(self.beam), [self.at])
        return truth.values[self.quantity][truth.positions(self.quantity).index(self.at)]

    def reproduce(self) -> tuple[bool, str]:
        """Whether the snippet still shows the defect, and the last line that it wrote."""
        run = subprocess.run(
            [sys.executable, "-c", self.snippet], capture_output=True, text=True, timeout=300
        )
        lines = (run.stderr if run.returncode else run.stdout).strip().splitlines()
        last = lines[-1] if lines else ""
        if run.returncode or self.kind == "crash":
            return bool(run.returncode) and self.kind == "crash", last
        if (expected := self.expected) is None:
            return True, last
        gap = last != "nan" and abs(Real.of(ValueReader().read(last, None)) - expected)
        return gap is False or (gap * 10**6 - abs(expected)).sign() == 1, last


def defects() -> list[Defect]:
    files = sorted((resources.files("crosscheck.testing") / "defects").iterdir(), key=str)
    return [
        Defect(file.name.removesuffix(".toml"), **tomllib.loads(file.read_text(encoding="utf-8")))
        for file in files
    ]


@dataclass(frozen=True)
class Entry:
    check: SolverCheck
    version: str
    features: str
    confirmed: Sequence[tuple[Defect, str]]


def _examine(name: str, examples: int, seed: int) -> Entry:
    check = check_solver(name, examples=examples, seed=seed, out=None)
    adapter = import_module(f"crosscheck.testing.adapters.{name}")
    outcomes = [(defect, *defect.reproduce()) for defect in defects() if defect.solver == name]
    confirmed = [(defect, output) for defect, shown, output in outcomes if shown]
    return Entry(check, metadata.version(adapter.DISTRIBUTION), adapter.FEATURES, confirmed)


def _overview(entries: Sequence[Entry]) -> Iterator[Block]:
    yield Paragraph(
        "Each solver was run through its adapter on the default features. Something is called a "
        "defect here only if a snippet that uses the solver alone showed it in this run. "
        "Some defects need a feature beyond the default ones, and say so."
    )
    yield Table(
        ["solver", "version", "beams checked", "unsupported", "failure groups", "defects"],
        [
            [
                e.check.name,
                e.version,
                *map(
                    str,
                    (e.check.checked, e.check.unsupported, len(e.check.groups), len(e.confirmed)),
                ),
            ]
            for e in entries
        ],
        records=True,
    )

    def digits(entry: Entry, name: str) -> str:
        found = entry.check.digits.get(name)
        return f"{found['worst_passing']}" if found else "not given"

    yield Table(
        ["solver", *(name.replace("_", " ") for name in QUANTITIES)],
        [[entry.check.name, *(digits(entry, name) for name in QUANTITIES)] for entry in entries],
        "Digits of agreement: the fewest on any beam that passed, of at most 16",
    )


def _outcome(defect: Defect, output: str) -> tuple[str, Table]:
    """What kind of defect it is, and what the snippet gives beside what is right."""
    if (expected := defect.expected) is not None:
        kind, truth = f"a wrong {defect.quantity.replace('_', ' ')}", number_text(expected, 10)
    elif defect.kind == "crash":
        kind, truth = "a crash", "a result: the beam is stable"
    else:
        kind, truth = "a mechanism accepted", "a refusal: the beam is a mechanism"
    given = f"the snippet {'raises' if defect.kind == 'crash' else 'prints'}"
    return kind, Table([given, "it should give"], [[shorten(output, 200, placeholder=" …"), truth]])


def _defect(label: str, defect: Defect, output: str) -> Iterator[Block]:
    beam = plain(defect.beam)
    asked = sorted(features_in(traits(beam, True)) - set(DEFAULT_FEATURES))
    kind, outcome = _outcome(defect, output)
    yield Heading(f"{label}: {kind}", 3)
    yield Paragraph(defect.title.replace("`", ""))
    with canvas(4.2, 1.5) as figure:
        axes = figure.subplots()
        draw_beam(axes, as_beam(beam))
        axes.margins(x=0.12)
        caption = f"The beam has {counted(part_count(beam), 'part')}."
        caption += f" Beyond the default features, it needs: {', '.join(asked)}." * bool(asked)
        yield report_figure(figure, defect.name, caption)
    file = f"{defect.name}.toml"
    yield Code(toml_text(defect.beam), file, f"The beam, saved as {file}")
    yield Code(defect.snippet, caption="The snippet")
    yield outcome


def _solver(entry: Entry) -> Iterator[Block]:
    check = entry.check
    yield Heading(f"{check.name} {entry.version}")
    features = entry.features.replace("`", "")
    yield Paragraph(f"What the adapter covers: {features[0].lower()}{features[1:]}")
    rows = [
        [
            shorten(check.describe(failure, 6), 90, placeholder=" …"),
            "; or ".join(" and ".join(sorted(rule)) for rule in failure.rules)
            if sum(map(len, failure.rules)) < 5
            else "no one trait",
            str(failure.count),
            str(part_count(failure.trial.truth.beam)),
        ]
        for failure in check.groups
    ]
    if rows:
        caption = "What the run found. Each group's smallest beam is in index.json"
        columns = ["failure", "mostly on beams with", "beams", "parts in the smallest"]
        yield Table(columns, rows, caption, records=True)
    else:
        yield Paragraph(f"The run found no failure in {counted(check.checked, 'beam')}.")
    for n, (defect, output) in enumerate(entry.confirmed, 1):
        yield from _defect(f"{check.name}, defect {n} of {len(entry.confirmed)}", defect, output)


def survey(
    examples: int, seed: int, digits: int, names: Sequence[str] = ADAPTERS
) -> tuple[list[Block], list[Block], Any]:
    """The summary, the whole report's blocks, and its JSON."""
    entries = [_examine(name, examples, seed) for name in names]
    overview = list(_overview(entries))
    data = {
        "solvers": [
            entry.check.to_json(digits)
            | {
                "version": entry.version,
                "defects": [
                    {key: getattr(defect, key) for key in ("title", "kind", "beam", "snippet")}
                    | {"output": output}
                    for defect, output in entry.confirmed
                ],
            }
            for entry in entries
        ]
    }
    blocks = [*overview, *(block for entry in entries for block in _solver(entry))]
    return overview, blocks, data
