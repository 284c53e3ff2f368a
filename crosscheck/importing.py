"""Finding the function that `module:function` names."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any


def import_function(name: str) -> Callable[..., Any]:
    """The module may be in the current folder, or be a path that ends in .py.

    Whatever goes wrong is an ImportError that says what.
    """
    module, _, attribute = name.rpartition(":")
    folder = Path.cwd()
    if module.endswith(".py"):
        folder, module = Path(module).resolve().parent, Path(module).stem
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    try:
        found: Any = import_module(module)
        for part in attribute.split("."):
            found = getattr(found, part)
    except (Exception, SystemExit) as error:
        raise ImportError(f"{type(error).__name__}: {error}") from error
    if not callable(found):
        raise ImportError(f"{attribute} is not a function")
    function: Callable[..., Any] = found
    return function
