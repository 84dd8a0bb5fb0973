"""Doing other work on the cores that a stage leaves idle."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from typing import TypeVar

from gapsmt.support.progress import Advance, shown_on, step

Result = TypeVar("Result")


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
