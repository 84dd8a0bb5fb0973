"""Doing other work on the cores that a stage leaves idle."""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import TypeVar, cast

from gapsmt.support.progress import Advance, shown_on, step

Result = TypeVar("Result")

# `multiprocessing` would either fork, which is unsafe, or run the caller's script a second time.
_WORKER = """
import gc, os, pickle, sys
gc.disable()
os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path[:], work = pickle.load(sys.stdin.buffer)
pickle.dump(pickle.loads(work)(), sys.stdout.buffer)
sys.stdout.flush()
os._exit(0)
"""


@contextmanager
def in_background(description: str, work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Start `work` on a thread of its own, and give a function that waits for its result.

    Its steps are not shown; the wait is. It never outlives the block: if that is left early, it is
    stopped where it next reports progress.
    """
    is_over = Event()

    def stop_if_over(_units: int) -> None:
        if is_over.is_set():
            raise CancelledError

    @contextmanager
    def hidden_step(_description: str, _total: int | None) -> Iterator[Advance]:
        stop_if_over(0)
        yield stop_if_over

    def result() -> Result:
        with step(description):
            wait([future])
        return future.result()

    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(shown_on(hidden_step)(work))
            yield result
        finally:
            is_over.set()


@contextmanager
def in_another_process(work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """As `in_background`, for work that holds the GIL. It must pickle, and have no side effects.

    If the process cannot start or finish, the work is done here, which also raises its errors.
    """
    if (process := _new_worker()) is None:
        yield work
        return

    def result() -> Result:
        assert process.stdout
        try:
            return cast(Result, pickle.loads(process.stdout.read()))
        except Exception:  # as a cut-off pickle may raise any
            return work()

    with process:
        try:
            assert process.stdin
            with suppress(OSError), process.stdin:
                pickle.dump((sys.path, pickle.dumps(work)), process.stdin)
            yield result
        finally:
            process.kill()


def _new_worker() -> subprocess.Popen[bytes] | None:
    """In a frozen or embedding application, `sys.executable` may be that application."""
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith(
        "python"
    ):
        return None
    command, pipe = [sys.executable, "-P", "-c", _WORKER], subprocess.PIPE
    try:
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        return None
