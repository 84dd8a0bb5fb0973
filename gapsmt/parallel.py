"""Running shards of work side by side.

Results come back in the order of the tasks, and no caller cuts its shards by the number of workers,
so results never depend on that number.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def ordered_map(
    function: Callable[[Task], Result], tasks: Iterable[Task], jobs: int | None
) -> Iterator[Result]:
    """Apply `function` to each task on `jobs` workers (None: one for each core).

    The workers are threads, since the kernels release the GIL, unless `joblib.parallel_config`
    chooses another back end. For that case, functions and tasks must pickle.
    """
    if jobs == 1:
        return map(function, tasks)
    import joblib  # slow to import, and one worker does without it

    run = joblib.Parallel(n_jobs=jobs or -1, prefer="threads", return_as="generator", batch_size=1)
    results: Iterator[Result] = run(joblib.delayed(function)(task) for task in tasks)
    return results
