"""Progress and notes on standard error: bars on a terminal, plain lines in a log file."""

import logging
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gapsmt.progress import Advance, log, shown_on

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WORTH_A_LINE = 1.0  # seconds


def printable(text: str) -> str:
    """Text with the characters that a terminal would obey spelt out."""
    return _CONTROLS.sub(lambda control: f"\\x{ord(control[0]):02x}", text)


@contextmanager
def terminal_display() -> Iterator[None]:
    handler, level = _Notes(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with shown_on(_step):
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + printable(record.getMessage()), file=sys.stderr)


@contextmanager
def _step(description: str, total: int | None) -> Iterator[Advance]:
    start = time.monotonic()
    if sys.stderr.isatty():
        with _bar(printable(description), total) as advance:
            yield advance
    else:
        yield lambda _units: None
    if (seconds := time.monotonic() - start) >= _WORTH_A_LINE:
        log.info("%s: %.0f s", description, seconds)


@contextmanager
def _bar(description: str, total: int | None) -> Iterator[Advance]:
    from rich import progress
    from rich.console import Console

    with (
        progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        ) as bars,
        shown_on(None),
    ):
        task = bars.add_task(description, total=total)
        yield lambda units: bars.advance(task, units)
