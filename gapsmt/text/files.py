"""The one place where text files are opened."""

import gzip
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import TextIO

from gapsmt.errors import GapsmtError

StrPath = str | os.PathLike[str]


def read_lines(path: StrPath) -> Iterator[str]:
    """The lines of a UTF-8 file, plain or gzipped, without their ends. `-` is standard input."""
    opener = gzip.open if Path(path).suffix == ".gz" else open
    try:
        with sys.stdin.buffer if path == "-" else opener(path, "rb") as stream:
            for number, line in enumerate(stream, 1):
                try:
                    yield line.decode("utf-8-sig" if number == 1 else "utf-8").rstrip("\r\n")
                except UnicodeDecodeError:
                    raise GapsmtError(
                        f"{path}, line {number}: not UTF-8. Save the file as UTF-8."
                    ) from None
    except OSError as error:
        raise GapsmtError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def read_line_pairs(source: StrPath, target: StrPath) -> Iterator[tuple[str, str]]:
    """The lines of two files side by side. Files of unequal length are an error."""
    for number, pair in enumerate(zip_longest(read_lines(source), read_lines(target)), 1):
        if pair[0] is None or pair[1] is None:
            short, long = (source, target) if pair[0] is None else (target, source)
            raise GapsmtError(
                f"{short} ends after line {number - 1}, but {long} goes on. "
                "The files must have one line for each sentence pair."
            )
        yield pair


@contextmanager
def write_text(path: StrPath) -> Iterator[TextIO]:
    """Open a UTF-8 file that takes its name only once it is whole. `-` is standard output."""
    if path == "-":
        yield sys.stdout
        return
    draft = Path(f"{path}.part")
    with draft.open("w", encoding="utf-8", newline="\n") as stream:
        yield stream
    draft.replace(path)
