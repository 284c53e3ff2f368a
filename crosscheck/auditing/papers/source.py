"""A paper's data files: its beams and the numbers that it prints."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from crosscheck.auditing.records import Claim
from crosscheck.output.document import Block, Bullets, Code, Paragraph
from crosscheck.verdicts.printed import read_printed
from crosscheck.verdicts.verdict import Verdict
from exact import Beam, Real
from exact.model.files import parse_document
from exact.model.writing import toml_text


def data_text(name: str) -> str:
    return files("crosscheck.auditing.papers").joinpath(name).read_text(encoding="utf-8")


class Paper:
    def __init__(self, name: str) -> None:
        self.name = name
        self.data = parse_document(data_text(f"{name}.toml"))
        self.heading: str = self.data["author"]

    def beam(self, name: str) -> Beam:
        return Beam(**self.data["beams"][name])

    def claims(
        self,
        computed: Mapping[str, Any],
        other_readings: Mapping[str, list[tuple[str, Any]]] | None = None,
    ) -> list[Claim]:
        """Judge each printed number against the computed value that it names."""
        claims = []
        for entry in self.data["printed"]:
            where, number = entry["where"], read_printed(entry["value"])
            if "needs" in entry:
                claims.append(
                    Claim(self.name, where, number, None, Verdict.UNVERIFIABLE, entry["needs"])
                )
                continue
            others = (other_readings or {}).get(entry["is"], [])
            readings = [(cause, Real.of(value)) for cause, value in others]
            value = Real.of(computed[entry["is"]])
            claims.append(Claim.judged(self.name, where, number, value, other_readings=readings))
        return claims

    def setting(self) -> list[Block]:
        """What the paper is, and how its beams were rebuilt."""
        blocks: list[Block] = [
            Paragraph(f"“{self.data['title']}”. {self.data['summary']}"),
            Bullets(self.data["rebuilt"]),
        ]
        for name, beam in self.data["beams"].items():
            blocks.append(Code(f"# {name}\n{toml_text(beam)}"))
        return blocks
