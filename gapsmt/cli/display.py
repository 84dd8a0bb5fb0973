"""Progress and notes on standard error: bars on a terminal, plain lines in a log file."""

import logging
import re
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from typing import TYPE_CHECKING

from gapsmt.files.output import write_text
from gapsmt.support.progress import Advance, log, shown_on

if TYPE_CHECKING:
    from rich.progress import Progress

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_WORTH_A_LINE = 1.0  # seconds


def printable(text: str) -> str:
    """Text with the characters that a terminal would obey spelt out."""
    return _CONTROLS.sub(lambda control: f"\\x{ord(control[0]):02x}", text)


def show(*lines: str) -> None:
    """Write a result to standard output. Unlike `print`, fail if that is closed."""
    with write_text("-") as output:
        output.writelines(f"{line}\n" for line in lines)


@contextmanager
def terminal_display() -> Iterator[None]:
    handler, level = _Notes(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        with closing(_Steps(timed=True)) as steps, shown_on(steps.step):
            yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def without_times() -> Iterator[None]:
    """Steps get their bars but leave no line: for a command whose result says that it is done."""
    with closing(_Steps(timed=False)) as steps, shown_on(steps.step):
        yield


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        if sys.stderr is not None:  # or `print` would write among the translations
            print(prefix + printable(record.getMessage()), file=sys.stderr)


class _Steps:
    """A bar for each step under way, with a step inside another below it."""

    def __init__(self, *, timed: bool) -> None:
        self._timed = timed
        self._bars: Progress | None = None

    @contextmanager
    def step(self, description: str, total: int | None) -> Iterator[Advance]:
        start = time.monotonic()
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        with self._bar(description, total) if on_terminal else nullcontext(_ignore) as advance:
            yield advance
        if self._timed and (seconds := time.monotonic() - start) >= _WORTH_A_LINE:
            log.info("%s: %.0f s", description, seconds)

    def close(self) -> None:
        """Give the cursor back, even if a failure has left a step hanging in some generator."""
        if self._bars is not None:
            self._bars.stop()
            self._bars = None

    @contextmanager
    def _bar(self, description: str, total: int | None) -> Iterator[Advance]:
        bars = self._bars = self._bars or _new_bars()
        task = bars.add_task("  " * len(bars.tasks) + printable(description), total=total)
        bars.start()
        try:
            yield lambda units: bars.advance(task, units)
        finally:
            if len(bars.tasks) > 1:
                bars.remove_task(task)
            else:
                self.close()


def _ignore(_units: int) -> None:
    pass


def _new_bars() -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description:32}", markup=False),
        progress.BarColumn(bar_width=30),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True, soft_wrap=True, highlight=False),
        transient=True,
        redirect_stdout=False,
    )
