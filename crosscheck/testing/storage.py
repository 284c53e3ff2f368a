"""What a run leaves on disk: saved failures, and the known-failures file."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from crosscheck.output.document import visible
from crosscheck.testing.cases.plain import Table, fingerprint, plain
from crosscheck.testing.grouping import Failure, Symptom
from crosscheck.testing.judging import KINDS
from exact.errors import InputError, quoted, unknown_name
from exact.model.files import read_document
from exact.model.reading import checked_table, read_list, required
from exact.model.writing import toml_text

KNOWN_FORMAT = 1


class Known(NamedTuple):
    beam: Table
    symptoms: set[Symptom]
    rules: list[frozenset[str]]
    flipped: tuple[str, ...]
    slight: bool
    note: str


def saved_name(failure: Failure) -> str:
    """Named by the beam, so that finding it again adds no file."""
    digest = hashlib.sha256(fingerprint(failure.trial.truth.beam).encode()).hexdigest()
    return f"{failure.symptom[0]}-{digest[:8]}.toml"


def saved_files(folder: Path) -> list[Path]:
    found = (path for kind in KINDS for path in folder.glob(f"{kind}-*.toml"))
    return sorted(found)


def saved_text(beam: Table, comments: Iterable[str]) -> str:
    return "".join(f"# {visible(line)}\n" for line in comments) + toml_text(beam)


def known_text(failures: Iterable[Failure]) -> str:
    entries = [
        {
            "note": failure.note,
            "symptoms": sorted(": ".join(filter(None, symptom)) for symptom in failure.symptoms),
            "when": list(map(sorted, failure.rules)),
            "flipped": list(failure.flipped),
            "slight": failure.slight,
            "beam": failure.trial.truth.beam,
        }
        for failure in failures
    ]
    return json.dumps({"format": KNOWN_FORMAT, "failures": entries}, indent=1) + "\n"


def _word(raw: Any) -> str:
    if not isinstance(raw, str):
        raise InputError(f"{quoted(raw)} is not text", "Put it in quotes")
    return str(raw)


def _words(raw: Any) -> list[str]:
    return read_list({"words": raw}, "words", _word, 1000)


def _symptom(raw: Any) -> Symptom:
    kind, _, detail = _word(raw).partition(": ")
    if kind not in KINDS:
        raise unknown_name("kind", kind, KINDS)
    return kind, detail


def _known(raw: Any) -> Known:
    entry = checked_table(raw, ("note", "symptoms", "when", "flipped", "slight", "beam"))
    beam = required(entry, "beam")
    try:
        beam = plain(beam)
    except InputError as error:
        raise error.within("beam") from None
    return Known(
        beam,
        set(read_list(entry, "symptoms", _symptom, 1000)),
        list(map(frozenset, read_list(entry, "when", _words, 1000))),
        tuple(read_list(entry, "flipped", _word, 1000)),
        entry.get("slight") is True,
        str(entry.get("note", "")),
    )


def read_known(path: Path) -> list[Known]:
    document = read_document(path)
    try:
        checked_table(document, ("format", "failures"))
        if str(version := required(document, "format")).removesuffix(".0") != str(KNOWN_FORMAT):
            raise InputError(
                f"this release reads format {KNOWN_FORMAT}, not {quoted(version)}",
                "Upgrade beam-crosscheck, or write the file again with --update-known-failures",
                "format",
            )
        required(document, "failures")
        return read_list(document, "failures", _known, 10_000)
    except InputError as error:
        raise error.within(str(path)) from None
