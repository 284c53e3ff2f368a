"""Progress of a long run, on standard error. A short run prints nothing."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
QUIET_SECONDS = 1.5


def with_progress(items: Iterable[T], total: int, noun: str, start: int = 0) -> Iterator[T]:
    live = sys.stderr.isatty()
    due, shown = time.monotonic() + QUIET_SECONDS, False
    for done, item in enumerate(items, start):
        if time.monotonic() >= due:
            print(
                f"{done:,} of {total:,} {noun}",
                end="\r" if live else "\n",
                file=sys.stderr,
                flush=True,
            )
            due, shown = time.monotonic() + (0.2 if live else 5), True
        yield item
    if shown:
        print(f"{total:,} of {total:,} {noun}", file=sys.stderr)
