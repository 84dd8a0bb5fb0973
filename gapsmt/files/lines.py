"""The one place where text files are opened. docs/guide/corpora.md lists the forms it reads."""

from collections.abc import Iterable, Iterator
from itertools import chain, zip_longest

from gapsmt.files.blocks import StrPath, check_one_stdin, name_of, read_blocks
from gapsmt.files.encodings import decode
from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import LINE_LENGTH


def read_lines(path: StrPath, *, encoding: str | None = None) -> Iterator[str]:
    """The lines of a file, without their ends, each as soon as it is whole. `-` is standard input.

    `encoding` is for a file that is neither Unicode nor Western European text in Windows-1252.
    """
    return chain.from_iterable(_ready_lines(path, encoding))


def read_batches(
    path: StrPath, *, size: int = 1000, encoding: str | None = None
) -> Iterator[list[str]]:
    """The same lines in lists of 1 to `size`, never waiting for input to fill a list."""
    for lines in _ready_lines(path, encoding):
        for first in range(0, len(lines), size):
            yield lines[first : first + size]


def read_line_pairs(
    source: StrPath, target: StrPath, *, encoding: str | None = None
) -> Iterator[tuple[str, str]]:
    """The lines of two files side by side. Only blank lines may be left over in either."""
    check_one_stdin(source, target)
    pairs = zip_longest(
        read_lines(source, encoding=encoding), read_lines(target, encoding=encoding)
    )
    for number, pair in enumerate(pairs):
        if pair[0] is None or pair[1] is None:
            left_over = [bool((one or other or "").strip()) for one, other in chain([pair], pairs)]
            if not any(left_over):
                return
            short, long = (source, target) if pair[0] is None else (target, source)
            raise GapsmtError(
                f"{name_of(short)} ends after line {number}, but {name_of(long)} goes on to line "
                f"{number + len(left_over)}. The files must have one line for each sentence pair."
            )
        yield pair


def split_lines(pieces: Iterable[str], name: str) -> Iterator[list[str]]:
    """The lines that each piece of text completes.

    LF ends a line, with any CRs before it. A lone CR does so only in a text with no LF, and no
    other character ever does. A text with no LF within the limit on line length is taken to end
    its lines with CR, so no more than that limit is ever buffered.
    """
    rest, end, count = "", "\n", 0
    for piece in pieces:
        text = rest + piece
        if end == "\r" and "\n" in piece:
            raise LINE_LENGTH.error(f"{name}, line 1")
        if not count and len(text) > LINE_LENGTH.most and "\n" not in text:
            end = "\r"
        *lines, rest = text.split(end)
        yield _trimmed(lines, text, name, count)
        count += len(lines)
        LINE_LENGTH.check(len(rest), f"{name}, line {count + 1}")
    if rest:
        yield _trimmed([rest] if count else rest.removesuffix("\r").split("\r"), rest, name, count)


def _trimmed(lines: list[str], text: str, name: str, count: int) -> list[str]:
    if "\r" in text or "\ufeff" in text:  # `cat` leaves byte-order marks inside a file
        lines = [line.rstrip("\r").lstrip("\ufeff") for line in lines]
    if len(text) > LINE_LENGTH.most and lines:
        longest = max(lines, key=len)
        LINE_LENGTH.check(len(longest), f"{name}, line {count + lines.index(longest) + 1}")
    return lines


def _ready_lines(path: StrPath, encoding: str | None) -> Iterator[list[str]]:
    name = name_of(path)
    return split_lines(decode(read_blocks(path), name, encoding), name)
