"""A beam file's contents as TOML."""

import json
import re
from collections.abc import Mapping
from typing import Any


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    is_decimal = isinstance(value, str) and re.fullmatch(
        r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?", value
    )
    return str(value) if is_decimal else json.dumps(value, ensure_ascii=False)


def toml_text(table: Mapping[str, Any]) -> str:
    lines = []
    for key, value in table.items():
        line = f"{key} = {_value(value)}"
        if isinstance(value, list) and len(line) > 80:
            line = "\n".join([f"{key} = [", *(f"  {_value(entry)}," for entry in value), "]"])
        lines.append(line)
    return "\n".join(lines) + "\n"
