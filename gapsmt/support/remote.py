"""A function that runs on Dask workers, and travels to each of them only once."""

import hashlib
import pickle
import threading
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gapsmt.support.errors import GapsmtError

_SMALL_FUNCTION = 1 << 14  # bytes that may travel with each task
_KEPT_FUNCTIONS = 3


@dataclass(frozen=True)
class _FunctionMissing:
    """A worker's answer when it does not have the function."""

    worker: str


@dataclass(frozen=True)
class _Failed:
    """The task's own exception, kept apart from those of the cluster."""

    error: Exception


class RemoteFunction:
    """Runs a function on the workers. A large one goes once to each worker, when that asks for it.

    So no task depends on data that only a dead worker had, and a new worker is as good as an old.
    """

    def __init__(self, function: Callable[..., Any], call: Callable[..., Any]) -> None:
        """`call` takes the arguments of Dask's `submit`, and waits for the result."""
        self._pickled, self._call = pickle.dumps(function), call
        self._key = hashlib.sha256(self._pickled).hexdigest()
        self._locks: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
        self._deliveries: dict[str, int] = {}

    def __call__(self, task: object) -> Any:
        enclosed = self._pickled if len(self._pickled) <= _SMALL_FUNCTION else None
        pickled_task = pickle.dumps(task)
        while True:
            earlier = self._deliveries.copy()
            outcome = self._call(_run, self._key, enclosed, pickled_task)
            if isinstance(outcome, _Failed):
                raise outcome.error
            if not isinstance(outcome, _FunctionMissing):
                return outcome
            self._deliver(outcome.worker, earlier.get(outcome.worker, 0))

    def _deliver(self, worker: str, deliveries: int) -> None:
        """Send the function, unless another thread has done so since the task was submitted."""
        with self._locks[worker]:
            if self._deliveries.get(worker, 0) == deliveries:
                placement = {"workers": [worker], "allow_other_workers": True, "priority": 1}
                self._call(_keep, self._key, self._pickled, **placement)
                self._deliveries[worker] = deliveries + 1


# What follows runs on the workers.

_functions: dict[str, Any] = {}
"""The latest functions by their keys: pickled until their first use."""
_functions_lock = threading.Lock()


def _keep(key: str, pickled: bytes) -> None:
    with _functions_lock:
        _functions.setdefault(key, pickled)
        for old in list(_functions)[:-_KEPT_FUNCTIONS]:
            del _functions[old]


def _run(key: str, enclosed: bytes | None, task: bytes) -> object:
    from distributed import get_worker

    if enclosed:
        _keep(key, enclosed)
    try:
        with _functions_lock:
            if key not in _functions:
                return _FunctionMissing(get_worker().address)
            if isinstance(function := _functions[key], bytes):
                function = _functions[key] = pickle.loads(function)
        return function(pickle.loads(task))
    except (GapsmtError, OSError, MemoryError) as error:
        return _Failed(error)
