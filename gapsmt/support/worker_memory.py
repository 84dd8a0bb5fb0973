"""Keeping Dask from counting a mapped model as a worker's memory, and finding paused workers.

Dask pauses a worker at 80% of its memory limit, and its nanny restarts it at 95%. Both measure
resident memory, which includes the pages of mapped files. The system can drop those at will, but
does not while it has room, so a worker that paused because of them would never resume.

These functions run in Dask's processes, and Dask passes the argument by its name.
"""

from functools import partial
from typing import Any, NamedTuple


class Worker(NamedTuple):
    address: str
    threads: int
    has_nanny: bool
    has_tasks: bool
    is_stalled: bool
    """Paused, with no task running whose end might free some memory."""


def list_workers(dask_scheduler: Any) -> list[Worker]:
    return [
        Worker(
            address,
            threads=state.nthreads,
            has_nanny=bool(state.nanny),
            has_tasks=bool(state.processing),
            is_stalled=state.status.name == "paused"
            and not state.metrics.get("task_counts", {}).get("executing"),
        )
        for address, state in sorted(dask_scheduler.workers.items())
    ]


def pause_on_private_memory(dask_worker: Any) -> None:
    monitor = dask_worker.monitor
    monitor.get_process_memory = partial(_private_memory, monitor.proc.pid)


def restart_on_private_memory(dask_worker: Any) -> None:
    """Here Dask's `dask_worker` is the nanny."""
    if check := dask_worker.periodic_callbacks.get("memory_monitor"):
        check.callback = partial(_check_nanny, dask_worker)


def _check_nanny(nanny: Any) -> None:
    manager = nanny.memory_manager
    if _private_memory(nanny.pid) > manager.memory_terminate_fraction * manager.memory_limit:
        manager.memory_monitor(nanny)


def _private_memory(pid: int | None) -> int:
    """Resident bytes that no file backs. Only Linux tells them apart; elsewhere, all resident."""
    import psutil  # Dask depends on it

    try:
        memory = psutil.Process(pid).memory_info()
    except psutil.Error:  # the worker is being restarted
        return 0
    return int(memory.rss - getattr(memory, "shared", 0))
