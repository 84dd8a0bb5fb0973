"""Running shards on a Dask cluster; docs/guide/cluster.md is the user's side of it.

Threads take the tasks and keep their order, as on one machine, but each only waits for a Dask
worker. joblib's Dask back end will not do: it sends the function again with each task, and waits
for ever on a task that Dask has given up.
"""

import logging
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from gapsmt import __version__
from gapsmt.support import worker_memory
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import Result, Task, spread_over, threaded_map
from gapsmt.support.progress import log
from gapsmt.support.remote import RemoteFunction
from gapsmt.support.worker_memory import Worker

TIMEOUT = 5.0
"""Seconds to wait for the scheduler, or for a first worker. Tasks wait six times as long."""

_TASKS_IN_FLIGHT = 2  # for each thread of the cluster
_TASKS_IN_WAVE = 16  # likewise; this bounds the results that wait for a slow reader
_SAME_INSTALL = f"Install gapsmt {__version__} for the scheduler and for every worker."
_PAUSED = (
    "Dask has paused the worker at %s, which is near its memory limit. "
    "Restart it with a higher --memory-limit, or with --memory-limit 0 for none."
)


@contextmanager
def on_cluster(address: str | None, shared_file: Path) -> Iterator[None]:
    """Run the enclosed code's shards on the cluster at `address`, if there is one.

    `shared_file` is a file of the model folder. Every worker must find the same bytes at its path.
    """
    if address is None:
        yield
        return
    with closing(Cluster(address)) as cluster, spread_over(cluster):
        cluster.check_workers(shared_file.resolve())
        yield


class Cluster:
    def __init__(self, address: str) -> None:
        self.address = address
        self._client = _connect(address)
        self._lock = threading.Lock()
        self._adjusted: set[str] = set()
        self._warned: set[str] = set()

    def close(self) -> None:
        """Tasks may be under way. Dask would log each that it cuts off, with a traceback."""
        logger = logging.getLogger("distributed")
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            with suppress(OSError):
                self._client.close(timeout=1)
        finally:
            logger.setLevel(level)

    def map(self, function: Callable[[Task], Result], tasks: Iterator[Task]) -> Iterator[Result]:
        remote = RemoteFunction(function, self._call)
        while wave := list(islice(tasks, _TASKS_IN_WAVE * (threads := self._threads()))):
            yield from threaded_map(remote, wave, _TASKS_IN_FLIGHT * threads)

    def check_workers(self, shared_file: Path) -> None:
        threads = self._threads(TIMEOUT)
        with self._failures_explained():
            answers = self._client.run(_version_and_contents, shared_file, on_error="return")
        for worker, answer in sorted(answers.items()):
            if isinstance(answer, Exception) or answer[0] != __version__:
                raise GapsmtError(f"The worker at {worker} lacks this gapsmt. {_SAME_INSTALL}")
            if answer[1] != _contents(shared_file):
                raise GapsmtError(
                    f"The worker at {worker} cannot see {shared_file.parent}. Put the model "
                    "folder on storage that every machine mounts at the same path."
                )
        log.info("The cluster has %d workers, with %d threads in all.", len(answers), threads)

    def _call(self, function: Callable[..., Any], *arguments: object, **placement: object) -> Any:
        """Wait for one task. If its worker dies, Dask runs it on another."""
        with self._failures_explained():
            future = self._client.submit(function, *arguments, pure=False, **placement)
            while True:
                with suppress(TimeoutError):
                    return future.result(timeout=TIMEOUT)
                self._threads()

    def _threads(self, timeout: float | None = None) -> int:
        """How many threads can work. Waits while none can, or while a paused worker holds tasks.

        The default timeout leaves time for a worker to be restarted, or to resume.
        """
        deadline = time.monotonic() + (timeout or 6 * TIMEOUT)
        while True:
            workers = self._workers()
            stalled = [worker for worker in workers if worker.is_stalled]
            threads = sum(worker.threads for worker in workers if not worker.is_stalled)
            blocking = [worker for worker in stalled if worker.has_tasks or not threads]
            if threads and not blocking:
                self._warn_of(stalled)
                return threads
            if time.monotonic() > deadline:
                raise GapsmtError(
                    f"{_PAUSED % blocking[0].address} Then run the command again."
                    if blocking
                    else f"The cluster at {self.address} has no workers. "
                    f"Start some with `dask worker {self.address}`."
                )
            time.sleep(0.2)

    def _workers(self) -> list[Worker]:
        with self._lock, self._failures_explained():
            while True:
                workers: list[Worker] = self._client.run_on_scheduler(worker_memory.list_workers)
                if not (new := [each for each in workers if each.address not in self._adjusted]):
                    return workers
                self._adjust(new)

    def _adjust(self, workers: list[Worker]) -> None:
        """Stop these workers, and their nannies, from counting mapped files as their memory."""
        addresses = [worker.address for worker in workers]
        self._adjusted.update(addresses)
        # A worker may have died, or lack gapsmt: other checks report that.
        run = partial(self._client.run, on_error="ignore")
        with suppress(KeyError):
            nannied = [worker.address for worker in workers if worker.has_nanny]
            run(worker_memory.restart_on_private_memory, workers=nannied, nanny=True)
        run(worker_memory.pause_on_private_memory, workers=addresses)
        if any(worker.is_stalled for worker in workers):
            time.sleep(0.5)  # Dask measures again every tenth of a second, and may resume them

    def _warn_of(self, stalled: list[Worker]) -> None:
        with self._lock:
            for address in sorted({worker.address for worker in stalled} - self._warned):
                log.warning(_PAUSED, address)
                self._warned.add(address)

    @contextmanager
    def _failures_explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise GapsmtError(
                "Several workers died on the same task, most likely for lack of memory. "
                "Give each worker more memory or fewer threads, and run the command again."
            ) from None
        except Exception as error:
            if self._client.status != "running" or isinstance(error, CancelledError | OSError):
                raise GapsmtError(
                    f"Lost the cluster at {self.address}. Start it and run the command again."
                ) from None
            if isinstance(error, ImportError) or "deserializ" in str(error):
                raise GapsmtError(f"The cluster cannot read our tasks. {_SAME_INSTALL}") from None
            raise


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise GapsmtError("--cluster needs Dask. Run: pip install 'gapsmt[cluster]'") from None
    fix = "Start `dask scheduler`, and give --cluster its address, as in tcp://HOST:8786."
    if not address.strip():  # Dask would start a cluster of its own
        raise GapsmtError(f"The address of the cluster is empty. {fix}")
    # Dask advises scattering large arguments, but scattered data dies with its worker.
    warnings.filterwarnings("ignore", "Sending large graph", module="distributed")
    client: Any = distributed.Client
    try:
        return client(address, timeout=TIMEOUT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise GapsmtError(f"No Dask scheduler answers at {address}. {fix}") from None


def _version_and_contents(shared_file: Path) -> tuple[str, bytes | None]:
    return __version__, _contents(shared_file)


def _contents(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None
