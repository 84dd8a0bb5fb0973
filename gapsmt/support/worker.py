"""A second Python process, for work that would hold the GIL.

`multiprocessing` would either fork, which is unsafe, or run the caller's script a second time.
"""

import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar, cast

if TYPE_CHECKING:
    from subprocess import Popen

Result = TypeVar("Result")

_PROGRAM = """
import gc, importlib, os, pickle, sys
gc.disable()
os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path[:], module = pickle.load(sys.stdin.buffer)
importlib.import_module(module)
while True:
    pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)
    sys.stdout.flush()
"""


class Worker:
    """Does one piece of work at a time. Without a process, it leaves each to the one who waits."""

    def __init__(self, process: "Popen[bytes] | None" = None) -> None:
        self._process = process

    def start(self, work: Callable[[], Result]) -> Callable[[], Result]:
        """Gives a function that waits for the result.

        The work must pickle, and have no side effects: if the process fails, it is done again here,
        which also raises its errors.
        """

        def result() -> Result:
            if self._process and self._process.stdout:
                try:
                    return cast(Result, pickle.load(self._process.stdout))
                except Exception:  # a cut-off pickle may raise any
                    self.stop()
            return work()

        self._send(work)
        return result

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()

    def _send(self, message: object) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.write(pickle.dumps(message))
                self._process.stdin.flush()


NO_WORKER = Worker()


@contextmanager
def new_worker(module: str) -> Iterator[Worker]:
    """It imports this module while the caller gets its work ready."""
    worker = Worker(_new_process())
    try:
        worker._send((sys.path, module))
        yield worker
    finally:
        worker.stop()


def _new_process() -> "Popen[bytes] | None":
    """In a frozen or embedding application, `sys.executable` may be that application."""
    import subprocess  # translating does without it

    name = Path(sys.executable or "").name.lower()
    if getattr(sys, "frozen", False) or not name.startswith("python"):
        return None
    command, pipe = [sys.executable, "-P", "-c", _PROGRAM], subprocess.PIPE
    try:
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        return None
