"""Checks on the arguments of the public API."""

from collections.abc import Iterable
from numbers import Integral

from gapsmt.errors import GapsmtError
from gapsmt.limits import LINE_LENGTH


def check_at_least(least: int, **numbers: int | None) -> None:
    """Each named argument must be None or a whole number of at least `least`."""
    for name, number in numbers.items():
        if number is not None and not (isinstance(number, Integral) and number >= least):
            raise GapsmtError(f"{name} is {number!r}. Give a whole number of {least} or more.")


def checked_lines(lines: Iterable[str]) -> list[str]:
    """The lines without their ends, so that an open file will do."""
    if isinstance(lines, str | bytes):
        raise GapsmtError("Expected a list of lines, but got one string. Put it in a list.")
    checked = []
    for number, line in enumerate(lines, 1):
        if not isinstance(line, str):
            raise GapsmtError(f"Line {number} is {type(line).__name__}. Give each line as a str.")
        LINE_LENGTH.check(len(line), f"Line {number}")
        checked.append(line.rstrip("\r\n"))
    return checked
