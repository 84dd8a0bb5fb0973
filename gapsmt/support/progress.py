"""How long steps report on themselves. The library is silent until a display is installed."""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Advance = Callable[[int], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]

log = logging.getLogger("gapsmt")
"""Notes (`info`) and warnings for the user."""

_display: ContextVar[Display | None] = ContextVar("display", default=None)


def step(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A step of `total` units of work: `with step("Counting", n) as advance: advance(1)`."""
    display = _display.get()
    return display(description, total) if display else nullcontext(lambda _units: None)


@contextmanager
def shown_on(display: Display | None) -> Iterator[None]:
    """Show the steps of the enclosed code on `display`, or hide them."""
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)
