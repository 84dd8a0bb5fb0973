"""Checks on the arguments of the public API."""

from collections.abc import Iterable, Iterator
from numbers import Integral

from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import BEAM, JOBS, LINE_LENGTH, NBEST_SIZE, RESTARTS

_LIMITS = {"beam": BEAM, "jobs": JOBS, "nbest": NBEST_SIZE, "restarts": RESTARTS}


def check_counts(least: int, **numbers: int | None) -> None:
    """Each named argument must be None, or a whole number from `least` up to its limit, if any."""
    for name, number in numbers.items():
        if number is None:
            continue
        if not (isinstance(number, Integral) and number >= least):
            raise GapsmtError(f"{name} is {number!r}. Give a whole number of {least} or more.")
        if name in _LIMITS:
            _LIMITS[name].check(number, name)


def checked_text(text: object, name: str) -> str:
    if not isinstance(text, str):
        raise GapsmtError(f"{name} is {type(text).__name__}. Give a str.")
    LINE_LENGTH.check(len(text), name)
    return text


def checked_lines(lines: Iterable[str]) -> list[str]:
    """The lines without their ends, so that an open file will do."""
    return list(streamed_lines(lines))


def streamed_lines(lines: Iterable[str]) -> Iterator[str]:
    """`checked_lines`, one line at a time."""
    if isinstance(lines, str | bytes):
        raise GapsmtError("Expected a list of lines, but got one string. Put it in a list.")
    if not isinstance(lines, Iterable):
        raise GapsmtError(f"Expected lines, but got {type(lines).__name__}. Give a list of str.")
    return (_checked(line, number) for number, line in enumerate(lines, 1))


def _checked(line: object, number: int) -> str:
    if not isinstance(line, str):
        raise GapsmtError(f"Line {number} is {type(line).__name__}. Give each line as a str.")
    LINE_LENGTH.check(len(line), f"Line {number}")
    return line.rstrip("\r\n")
