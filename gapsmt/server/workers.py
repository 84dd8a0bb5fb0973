"""Sharing the search threads among requests.

A request is cut into short turns and has one turn under way at a time. So however long it is, it
holds one thread at most, and others get their turns between its own. Short turns that wait together
are searched in one batch, which spares most of the cost of a call.
"""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from starlette.exceptions import HTTPException

from gapsmt.server import limits

Result = TypeVar("Result")
Search = Callable[[Sequence[str]], list[Result]]

TURN_WORK = 3_000
"""About 25 sentences."""
_QUICK_CHARACTERS = 20_000


class _Turn(NamedTuple):
    search: Search[Any]
    lines: Sequence[str]
    work: int
    answer: asyncio.Future[list[Any]]


def busy() -> HTTPException:
    return HTTPException(429, "Slowdown: the server is busy. Try again.", {"Retry-After": "1"})


async def aside(characters: int, function: Callable[[], Result]) -> Result:
    """Call a function that goes over a text: in a thread, if it would hold up the event loop."""
    return await asyncio.to_thread(function) if characters > _QUICK_CHARACTERS else function()


class Workers:
    def __init__(self, threads: int) -> None:
        self._turns: deque[_Turn] = deque()
        self._changed = threading.Condition()
        self._is_closed = False
        self._queued_work = 0  # only the event loop touches this
        self._threads = [threading.Thread(target=self._work, daemon=True) for _ in range(threads)]
        for thread in self._threads:
            thread.start()

    async def run(
        self, search: Search[Result], lines: Sequence[str], nbest: int = 1
    ) -> list[Result]:
        """The result for each line, unless too much work is waiting already."""
        work = sum(_work_of(line, nbest) for line in lines)
        if self._queued_work + work > limits.QUEUED_WORK:
            raise busy()
        self._queued_work += work
        try:
            results: list[Result] = []
            for some, their_work in _in_turns(lines, nbest):
                turn = _Turn(search, some, their_work, asyncio.get_running_loop().create_future())
                with self._changed:
                    self._turns.append(turn)
                    self._changed.notify()
                results += await turn.answer
            return results
        finally:
            self._queued_work -= work

    async def call(self, function: Callable[[], Result], text: str) -> Result:
        """Run a function in one turn. Its work is that of translating the text."""
        (result,) = await self.run(lambda _: [function()], [text])
        return result

    def close(self) -> None:
        """Let the searches under way end, and drop those that wait."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def _work(self) -> None:
        while batch := self._next_batch():
            outcomes = _outcomes(batch)
            with suppress(RuntimeError):  # the loop has closed, and nobody is waiting
                batch[0].answer.get_loop().call_soon_threadsafe(_deliver, batch, outcomes)

    def _next_batch(self) -> list[_Turn]:
        with self._changed:
            self._changed.wait_for(lambda: self._turns or self._is_closed)
            if self._is_closed:
                return []
            turns, batch = self._turns, [self._turns.popleft()]
            room = TURN_WORK - batch[0].work
            while turns and turns[0].work <= room and turns[0].search == batch[0].search:
                room -= turns[0].work
                batch.append(turns.popleft())
            return batch


def _work_of(line: str, nbest: int) -> int:
    return (len(line) + 1) * nbest


def _in_turns(lines: Sequence[str], nbest: int) -> Iterator[tuple[Sequence[str], int]]:
    first, work = 0, 0
    for at, line in enumerate(lines):
        if work and work + _work_of(line, nbest) > TURN_WORK:
            yield lines[first:at], work
            first, work = at, 0
        work += _work_of(line, nbest)
    if work:
        yield lines[first:], work


def _outcomes(batch: Sequence[_Turn]) -> list[list[Any] | Exception]:
    try:
        results = iter(batch[0].search([line for turn in batch for line in turn.lines]))
    except Exception as error:
        if len(batch) == 1:
            return [error]
        return [_outcomes([turn])[0] for turn in batch]  # only the request at fault may fail
    return [[next(results) for _ in turn.lines] for turn in batch]


def _deliver(batch: Sequence[_Turn], outcomes: Sequence[list[Any] | Exception]) -> None:
    for turn, outcome in zip(batch, outcomes, strict=True):
        if turn.answer.cancelled():
            continue
        if isinstance(outcome, Exception):
            turn.answer.set_exception(outcome)
        else:
            turn.answer.set_result(outcome)
