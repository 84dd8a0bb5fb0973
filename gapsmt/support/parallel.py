"""Running shards of work side by side, on this machine or on several.

Results come back in the order of the tasks, and no caller cuts its shards by the number of workers,
so results never depend on that number.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import chain, islice
from pathlib import Path
from threading import Lock
from typing import Protocol, Self, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONTROL_GROUP = Path("/sys/fs/cgroup")
_TASKS_AHEAD = 8
"""For each thread. So many results at most wait in memory for a slower one before them."""


class Machines(Protocol):
    def map(
        self, function: Callable[[Task], Result], tasks: Iterator[Task]
    ) -> Iterator[Result]: ...


_machines: ContextVar[Machines | None] = ContextVar("machines", default=None)


@contextmanager
def spread_over(machines: Machines | None) -> Iterator[None]:
    """Send the tasks of the enclosed code to these machines, or keep them on this one."""
    token = _machines.set(machines)
    try:
        yield
    finally:
        _machines.reset(token)


def ordered_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None
) -> Iterator[Result]:
    """Apply `function` to each task, on `jobs` workers here (None: one for each core).

    Inside `spread_over` the workers are those machines', whatever `jobs` is; so functions and tasks
    must pickle, and what all tasks share belongs in the function. A lone task is always run here.
    """
    tasks = iter(tasks)
    first = list(islice(tasks, 2))
    if len(first) < 2:
        return map(function, first)
    tasks = chain(first, tasks)
    if machines := _machines.get():
        return machines.map(function, tasks)
    if jobs == 1:
        return map(function, tasks)
    return threaded_map(function, tasks, jobs)


def local_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None
) -> Iterator[Result]:
    """As `ordered_map`, but always on this machine: for tasks that share large arrays."""
    with spread_over(None):
        return ordered_map(function, tasks, jobs)


def threaded_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], threads: int | None
) -> Iterator[Result]:
    """Threads will do, since the kernels release the GIL.

    joblib polls for its results, and lets any number of them wait.
    """
    from concurrent.futures import ThreadPoolExecutor  # one worker does without it

    pool = ThreadPoolExecutor(threads := threads or usable_cores())
    try:
        futures = (pool.submit(function, task) for task in tasks)
        pending = deque(islice(futures, _TASKS_AHEAD * threads))
        while pending:
            result = pending.popleft().result()
            pending.extend(islice(futures, 1))
            yield result
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class Turns:
    """Lets one thread at a time through a stretch of Python that a kernel follows.

    Threads that share the GIL by slices leave such a stretch together, and so meet in the next one
    too. In turns they fall out of step, and one's Python runs beside the others' kernels.
    """

    def __init__(self) -> None:
        self.lock = Lock()

    def __reduce__(self) -> tuple[type[Self], tuple[()]]:
        return type(self), ()


def usable_cores() -> int:
    """Those that this process may run on, or fewer if its container has a quota."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    for names in ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]:
        with suppress(OSError, ValueError):  # the quota may be "max"
            texts = ((_CONTROL_GROUP / name).read_text("ascii") for name in names)
            quota, period = map(int, " ".join(texts).split())
            cores = min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores
