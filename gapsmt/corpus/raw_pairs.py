"""Sentence pairs as they were typed, compressed in blocks so that any one is quick to read."""

import hashlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Self

import numpy as np
import zstandard
from numpy.typing import NDArray

from gapsmt.support.arrays import Int64s
from gapsmt.support.storage import damaged, load_array, save_arrays

TextPair = tuple[str, str]

_BLOCK_PAIRS = 64
_LEVEL = 3  # level 6 saves 7% and takes five times as long
_DICTIONARY_BYTES = 1 << 18
_SEPARATOR = b"\xff"  # UTF-8 never has this byte


class RawPairs:
    """Frames of Zstandard, end to end. The first is the dictionary of the others, the blocks."""

    def __init__(self, frames: NDArray[np.uint8], starts: Int64s) -> None:
        self._frames, self._starts = frames, starts
        self._dictionary: zstandard.ZstdCompressionDict | None = None
        self._dictionary = _dictionary_of(self._frame(0))
        blocks = len(starts) - 2
        self._count = blocks and (blocks - 1) * _BLOCK_PAIRS + len(self._texts(blocks - 1)) // 2

    @classmethod
    def of(cls, pairs: Iterable[TextPair]) -> Self:
        if isinstance(pairs, cls):
            return pairs
        pairs = iter(pairs)
        opening = list(islice(pairs, 32 * _BLOCK_PAIRS))
        sample = _encode(opening)[:_DICTIONARY_BYTES]
        frames = bytearray(zstandard.ZstdCompressor(_LEVEL, write_checksum=True).compress(sample))
        compressor = zstandard.ZstdCompressor(_LEVEL, _dictionary_of(sample), write_checksum=True)
        pairs, starts = chain(opening, pairs), [0, len(frames)]
        while block := list(islice(pairs, _BLOCK_PAIRS)):
            frames += compressor.compress(_encode(block))
            starts.append(len(frames))
        return cls(np.frombuffer(frames, np.uint8), np.array(starts, np.int64))

    @classmethod
    def load(cls, folder: Path) -> Self:
        return cls(load_array(folder, "frames", np.uint8), load_array(folder, "starts", np.int64))

    def save(self, folder: Path) -> None:
        save_arrays(folder, frames=self._frames, starts=self._starts)

    def digest(self) -> str:
        """Of the text, however it is compressed."""
        summary = hashlib.sha256()
        for number in range(1, len(self._starts) - 1):
            summary.update(self._frame(number))
        return summary.hexdigest()[:16]

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), (self._frames, self._starts)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> TextPair:
        block, at = divmod(number, _BLOCK_PAIRS)
        source, target = map(_decode, self._texts(block)[2 * at : 2 * at + 2])
        return source, target

    def __iter__(self) -> Iterator[TextPair]:
        blocks = map(self._texts, range(len(self._starts) - 2))
        texts = map(str, chain.from_iterable(blocks), repeat("utf-8"), repeat("surrogatepass"))
        return zip(texts, texts, strict=True)

    def _texts(self, block: int) -> list[bytes]:
        return self._frame(block + 1).split(_SEPARATOR)

    def _frame(self, number: int) -> bytes:
        reader = zstandard.ZstdDecompressor(self._dictionary).decompressobj()
        try:
            text = reader.decompress(
                self._frames[self._starts[number] : self._starts[number + 1]].data
            )
            if reader.eof:
                return text
        except (zstandard.ZstdError, IndexError):
            pass
        raise damaged("The model", "has a damaged memory")


def _dictionary_of(sample: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(sample, zstandard.DICT_TYPE_RAWCONTENT)


def _encode(pairs: Iterable[TextPair]) -> bytes:
    return _SEPARATOR.join(
        [text.encode("utf-8", "surrogatepass") for pair in pairs for text in pair]
    )


def _decode(text: bytes) -> str:
    return text.decode("utf-8", "surrogatepass")
