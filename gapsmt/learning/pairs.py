"""Learnt pairs as users give and see them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from numbers import Integral
from typing import NoReturn

from gapsmt.learning.journal import Entry
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import LINE_LENGTH


@dataclass(frozen=True, kw_only=True, slots=True)
class LearntPair:
    """A pair that a model has learnt."""

    number: int
    """From 1, in the order of learning. An undo changes no other pair's number."""
    source: str
    target: str
    time: datetime
    """The same for all the pairs of one call."""


def learnt_pair(entry: Entry) -> LearntPair:
    time = datetime.fromisoformat(entry.time)
    return LearntPair(number=entry.number, source=entry.source, target=entry.target, time=time)


def checked_pairs(pairs: Iterable[Sequence[str]]) -> list[tuple[str, str]]:
    """The pairs without their line ends, so that two zipped files will do."""
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise GapsmtError(f"Expected pairs, but got {type(pairs).__name__}. Give a list of them.")
    checked = []
    for number, pair in enumerate(pairs, 1):
        match pair:
            case [str(source), str(target)]:
                LINE_LENGTH.check(max(len(source), len(target)), f"Pair {number}")
                checked.append((source.rstrip("\r\n"), target.rstrip("\r\n")))
            case _:
                raise GapsmtError(
                    f"Pair {number} is not two strings. Give [(source, target), ...]."
                )
    return checked


def checked_numbers(numbers: Iterable[int]) -> set[int]:
    if isinstance(numbers, Iterable) and not isinstance(numbers, str | bytes):
        numbers = list(numbers)
        if all(isinstance(number, Integral) for number in numbers):
            return set(map(int, numbers))
    raise GapsmtError("Expected the numbers of learnt pairs. Give a list, such as [3, 4].")


def refuse(index: int, fault: str) -> NoReturn:
    raise GapsmtError(f"Cannot learn pair {index + 1}: {fault}. Nothing was learnt; leave it out.")
