"""`audit`: run the sources' audits and gather them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from crosscheck.auditing import report
from crosscheck.auditing.records import Claim, Gap, SourceAudit, tally
from crosscheck.output.files import write_report
from exact.errors import unknown_name

PAPERS = ("koo", "mazzarella", "blodgett", "abiala")


@dataclass(frozen=True)
class Audit:
    sources: Sequence[SourceAudit]

    @property
    def claims(self) -> list[Claim]:
        return [claim for source in self.sources for claim in source.claims]

    @property
    def errors(self) -> list[Gap]:
        return [gap for source in self.sources for gap in source.gaps]

    def to_json(self, digits: int = 15) -> dict[str, Any]:
        return {
            "findings": [finding for source in self.sources for finding in source.findings],
            "general_claims": [asdict(c) for source in self.sources for c in source.general],
            "formulas": [asdict(check) for source in self.sources for check in source.formulas],
            "counts": {s.name: tally(claim.verdict for claim in s.claims) for s in self.sources},
            "errors": [gap.to_json(digits) for gap in self.errors],
            "measurements": {source.name: source.data for source in self.sources if source.data},
            "claims": [claim.to_json(digits) for claim in self.claims],
        }

    def write(self, folder: str | os.PathLike[str], digits: int = 15) -> list[Path]:
        """Write the report as HTML, Markdown and JSON. A partial audit gets a name of its own."""
        names = tuple(source.name for source in self.sources)
        name = "audit" if names == PAPERS else "-".join(("audit", *names))
        document = report.document(self.sources, digits, f"{name}-")
        return write_report(document, self.to_json(digits), Path(folder), name)


def audit(sources: Iterable[str] = ()) -> Audit:
    """Audit the named papers, or all of them."""
    names = list(dict.fromkeys([sources] if isinstance(sources, str) else sources)) or PAPERS
    for name in names:
        if name not in PAPERS:
            raise unknown_name("paper", name, PAPERS)
    return Audit([import_module(f"crosscheck.auditing.papers.{name}").audit() for name in names])
