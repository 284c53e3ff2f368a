"""Long runs: numbered tasks on any executor, with a journal that survives a kill.

A task's result depends on its number alone, and results are taken in order. So the number of
workers changes nothing, and the journal's length says where to go on.
"""

import hashlib
import json
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import closing, contextmanager
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from crosscheck.interrupts import uninterrupted
from crosscheck.output.files import cannot_write
from crosscheck.output.progress import with_progress
from exact import InputError
from exact.errors import quoted

JOURNAL_FORMAT = 1
MAX_EXAMPLES = 100_000_000
_IN_FLIGHT = 256
_MOST_JOBS = 256
# Arb's precision belongs to the whole process, so the threads of an executor take turns.
_ONE_AT_A_TIME = threading.Lock()

Task = Callable[[int], Any]


class _OwnPool(ProcessPoolExecutor):
    """The pool of `--jobs`. Its tasks end with it, and need no cancelling."""


def check_examples(examples: int, place: str = "--examples") -> int:
    if not 1 <= examples <= MAX_EXAMPLES:
        fix = f"Ask for 1 to {MAX_EXAMPLES:,}, which is the limit"
        raise InputError(f"{examples:,} beams were asked for", fix, place)
    return examples


def batches(count: int, size: int) -> int:
    return -(-count // size)


def batch(number: int, count: int, size: int) -> range:
    return range(number * size, min((number + 1) * size, count))


def _perform(task: Task, number: int) -> str:
    with _ONE_AT_A_TIME:
        return json.dumps(task(number), allow_nan=False)


def _in_order(task: Task, numbers: range, executor: Executor | None) -> Generator[str, None, None]:
    if executor is None:
        yield from (_perform(task, number) for number in numbers)
        return
    waiting: deque[Future[str]] = deque()
    try:
        for number in numbers:
            with uninterrupted():  # this may fork a worker, which has yet to ignore Ctrl-C
                waiting.append(executor.submit(_perform, task, number))
            while waiting and (len(waiting) >= _IN_FLIGHT or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenExecutor:
        raise InputError("a worker died", "Run the same command again to go on") from None
    finally:
        # Python 3.11's pool prints a traceback if it loses a worker and holds a cancelled task.
        for future in () if isinstance(executor, _OwnPool) else waiting:
            future.cancel()


def _whole_lines(journal: IO[bytes], header: bytes) -> int:
    """How many results the journal holds. What a kill cut short is dropped."""
    journal.seek(0)
    count, size = -1, 0
    for line in journal:
        try:
            json.loads(line)
        except ValueError:
            break
        if not line.endswith(b"\n") or (count < 0 and line != header):
            break
        count, size = count + 1, size + len(line)
    journal.truncate(size)
    if count < 0:
        journal.write(header)
    return max(count, 0)


def _claim(journal: IO[bytes], path: Path) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            fix = "Wait for it, or choose another --out"
            raise InputError("the same campaign is running already", fix, str(path)) from None


@contextmanager
def campaign(
    task: Task, count: int, settings: Any, stem: Path | None, executor: Executor | None = None
) -> Iterator[Iterator[Any]]:
    """The results of tasks 0 to count − 1, as they come.

    With a `stem` they are kept in a journal beside it, which the same `settings` take up again.
    It is removed once the block has ended well, and so has written what is made of the results.
    """
    if stem is None:
        with closing(_in_order(task, range(count), executor)) as lines:
            yield map(json.loads, with_progress(lines, count, "batches"))
        return
    header = json.dumps({"format": JOURNAL_FORMAT, "settings": settings}, sort_keys=True) + "\n"
    digest = hashlib.sha256(header.encode()).hexdigest()[:10]
    path = stem.with_name(f"{stem.name}.{digest}.unfinished")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a+b") as journal:
            _claim(journal, path)
            done = _whole_lines(journal, header.encode())
            if done:
                print(f"Going on after {done:,} of {count:,} batches", file=sys.stderr)
            with closing(_in_order(task, range(done, count), executor)) as lines:
                for line in with_progress(lines, count, "batches", done):
                    journal.write(line.encode() + b"\n")
                    journal.flush()
            journal.seek(len(header))
            yield map(json.loads, journal)
        path.unlink()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None


def _start_worker() -> None:
    """Ctrl-C is for the parent, and a worker must not outlive it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def open_executor(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    """What `--jobs` or `--scheduler` asks for. One job needs no executor."""
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"{jobs} workers were asked for", f"Ask for 1 to {_MOST_JOBS}", "--jobs")
    if scheduler:
        with _dask_client(scheduler) as client:
            yield client.get_executor(pure=False)
    elif jobs == 1:
        yield None
    else:
        pool = _OwnPool(jobs, initializer=_start_worker)
        others = multiprocessing.active_children()
        try:
            yield pool
        except BaseException:
            # A task may run for minutes, and nobody wants its result now.
            for worker in set(multiprocessing.active_children()).difference(others):
                worker.kill()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _dask_client(address: str) -> Any:
    try:
        client: Any = import_module("distributed").Client
    except ImportError:
        fix = 'Install it with pip install ".[dask]"'
        raise InputError("Dask is not installed", fix, "--scheduler") from None
    try:
        return client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        fix = "Give a running scheduler's address, such as tcp://127.0.0.1:8786"
        raise InputError(f"cannot reach {quoted(address)}", fix, "--scheduler") from None
