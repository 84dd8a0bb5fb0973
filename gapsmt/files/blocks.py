"""The bytes of a file or a pipe, decompressed, as they arrive."""

import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, cast

from gapsmt.support.errors import GapsmtError
from gapsmt.support.limits import check_decompressed_size

StrPath = str | os.PathLike[str]

_BLOCK_SIZE = 1 << 20
_GZIP = b"\x1f\x8b\x08"
_XZ = b"\xfd7zXZ\x00"
# "BZh9" alone could start a line of text, so also require bzip2's start or end of block.
_BZIP2 = tuple(
    b"BZh%d%s" % (level, mark) for level in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P\x90")
)


def name_of(path: StrPath) -> str:
    """What messages call an input file."""
    return "standard input" if path == "-" else os.fspath(path)


def check_one_stdin(*paths: object) -> None:
    """Of all the files that a command reads, at most one may be `-`."""
    if paths.count("-") > 1:
        raise GapsmtError("Standard input can be read only once. Name files for the rest.")


def read_blocks(path: StrPath) -> Iterator[bytes]:
    """Read a file once, in non-empty blocks. From a pipe, do not wait for a block to fill."""
    try:
        with ExitStack() as stack:
            if path == "-" and sys.stdin is None:
                raise GapsmtError("Standard input is closed. Name a file to read.")
            opened = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            stream = cast(io.BufferedIOBase, opened)
            blocks = iter(partial(stream.read1, _BLOCK_SIZE), b"")
            head, blocks = peek(blocks, (_GZIP, _XZ, *_BZIP2))
            if head.startswith((_GZIP, _XZ, *_BZIP2)):
                blocks = _decompress(head, blocks, name_of(path), live=not _is_on_disk(stream))
            yield from blocks
    except OSError as error:
        reason = error.strerror or error
        raise GapsmtError(f"Cannot read {name_of(path)}: {reason}. Check the path.") from None


def peek(blocks: Iterator[bytes], marks: tuple[bytes, ...]) -> tuple[bytes, Iterator[bytes]]:
    """The first block, made long enough to tell if it starts with a mark; and all the blocks."""
    head = b""
    for block in blocks:
        head += block
        if not any(len(head) < len(mark) and mark.startswith(head) for mark in marks):
            break
    return head, chain([head] if head else [], blocks)


def _is_on_disk(stream: io.BufferedIOBase) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _decompress(head: bytes, blocks: Iterator[bytes], name: str, *, live: bool) -> Iterator[bytes]:
    import bz2
    import gzip
    import lzma
    import zlib

    packed = _BlockStream(blocks)
    module: Any = gzip if head.startswith(_GZIP) else lzma if head.startswith(_XZ) else bz2
    size = 0
    try:
        with module.open(packed) as stream:
            while block := (stream.read1 if live else stream.read)(_BLOCK_SIZE):
                size += len(block)
                check_decompressed_size(size, packed.bytes_read, name)
                yield block
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise GapsmtError(
            f"{name} is a compressed file that is cut off or damaged. Copy it again."
        ) from None


class _BlockStream(io.RawIOBase):
    """Blocks as the file object that the decompressors want."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._block = io.BytesIO()
        self.bytes_read = 0

    def readable(self) -> bool:
        return True

    def read(self, size: int = -1, /) -> bytes:
        data = self._block.read(size)
        # gzip reads its two-byte mark in one call, and would report a shorter read as damage.
        while len(data) < min(size, 2) and (block := next(self._blocks, b"")):
            self._block = io.BytesIO(block)
            data += self._block.read(size - len(data))
        self.bytes_read += len(data)
        return data
