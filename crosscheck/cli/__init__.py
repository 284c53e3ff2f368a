"""The `crosscheck` command. Nothing heavy is imported until a command runs."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from crosscheck.cli.arguments import parser
from crosscheck.output.document import visible


def main(argv: Sequence[str] | None = None) -> int:
    """Status 0: nothing at fault. 1: a wrong number or a failing solver. 2: bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Leaving by an exception lets a run end the processes that it started.
    handler = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        status = _run(argv)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("crosscheck: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        signal.signal(signal.SIGTERM, handler)
    return status


def _run(argv: Sequence[str] | None) -> int:
    options = parser().parse_args(argv)
    from exact.errors import InputError
    from exact.numbers.real import check_digits

    sys.set_int_max_str_digits(0)  # the readers enforce a limit of their own
    try:
        check_digits(options.digits)
        status: int = import_module(f"crosscheck.cli.{options.command}").run(options)
    except InputError as error:
        print(f"crosscheck: {visible(str(error))}", file=sys.stderr)
        return 2
    return status
