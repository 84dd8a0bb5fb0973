"""Running shards of work side by side, on this machine or on several.

Results come back in the order of the tasks, and no caller cuts its shards by the number of workers,
so results never depend on that number.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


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
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    jobs: int | None,
    *,
    brief: bool = False,
) -> Iterator[Result]:
    """Apply `function` to each task, on `jobs` workers here (None: one for each core).

    Inside `spread_over` the workers are those machines', whatever `jobs` is; so functions and tasks
    must pickle, and what all tasks share belongs in the function. A lone task is always run here.

    `brief` is for tasks of milliseconds whose results can all wait in memory.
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
    return (_brief_map if brief else threaded_map)(function, tasks, jobs)


def local_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None
) -> Iterator[Result]:
    """As `ordered_map`, but always on this machine: for tasks that share large arrays."""
    with spread_over(None):
        return ordered_map(function, tasks, jobs)


def in_background(work: Callable[[], Result]) -> Callable[[], Result]:
    """Start `work` on a thread of its own. The function that is returned waits for its result.

    Its steps are not shown. It goes on if the caller fails, so it must not write to a model.
    """
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(1)
    future = pool.submit(work)
    pool.shutdown(wait=False)
    return future.result


def _brief_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], threads: int | None
) -> Iterator[Result]:
    """joblib takes a tenth of a second to import and polls for results; this does neither."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads or usable_cores())
    try:
        yield from pool.map(function, tasks)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def threaded_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], threads: int | None
) -> Iterator[Result]:
    """Threads will do, since the kernels release the GIL."""
    import joblib  # slow to import, and one worker does without it

    run = joblib.Parallel(threads or -1, prefer="threads", return_as="generator", batch_size=1)
    results = run(joblib.delayed(function)(task) for task in tasks)
    try:
        for result in results:  # noqa: UP028 (`yield from` would close it before we can)
            yield result
    finally:
        # joblib would warn of unused results, but a caller that stops early has its own message.
        with warnings.catch_warnings(action="ignore"):
            results.close()
